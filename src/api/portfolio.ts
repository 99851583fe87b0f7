import { z } from 'zod';
import { currencyCode } from '../input/fields.ts';
import { LIMITS } from '../input/limits.ts';
import { marketSchema } from '../market/schema.ts';
import { BOOK_LIMITS } from './book-limits.ts';
import { priceAnswerSchema } from './answer.ts';
import { quantitySchema, tradeIdSchema } from './batch.ts';
import { priceRequestSchema } from './request.ts';
import { scenariosRequestSchema } from './scenarios.ts';

const { contract, method, greeks } = priceRequestSchema.shape;

const nameError = `A market's name has 1 to ${BOOK_LIMITS.idLength} characters.`;
const marketName = z.string().min(1, nameError).max(BOOK_LIMITS.idLength, nameError);

export const positionSchema = z
  .strictObject({
    id: tradeIdSchema.optional(),
    quantity: quantitySchema.default(1),
    market: z.string({ error: 'Send the name of one of the markets.' }).describe('The name of one of the markets.'),
    contract,
    method,
  })
  .meta({ id: 'Position', description: 'A signed quantity of one contract, on a named market.' });

const spotShiftError = `Must be over -1 and at most ${BOOK_LIMITS.largestSpotShift}, as a decimal: -0.02 means 2% down.`;

const shiftsSchema = z
  .strictObject({
    spotShifts: z
      .array(z.number().gt(-1, spotShiftError).max(BOOK_LIMITS.largestSpotShift, spotShiftError))
      .min(1)
      .max(BOOK_LIMITS.shifts)
      .default([0])
      .describe("Relative moves of every market's spot, as decimals: -0.02 is 2% down."),
    volatilityShifts: scenariosRequestSchema.shape.volatilityShifts,
  })
  .meta({ id: 'PortfolioShifts', description: 'The book is valued at every combination of these.' });

const reportingSchema = z
  .strictObject({
    currency: currencyCode.describe('The currency of the total, as an ISO code.'),
    rates: z
      .record(currencyCode, z.number().positive().max(LIMITS.largestAmount), {
        error: ({ code }) =>
          code === 'invalid_key'
            ? 'Name it by an ISO 4217 code in capitals.'
            : 'Send an object such as {"JPY": 0.0067}.',
      })
      .default({})
      .describe("What one of each market's currency is worth in that of the total, by ISO code."),
  })
  .meta({ id: 'Reporting', description: 'Adds a total over all markets, each of which then needs its currency.' });

const byName = <Market extends z.ZodType>(market: Market) =>
  z
    .record(marketName, market, {
      error: ({ code }) => (code === 'invalid_key' ? nameError : 'Send an object with a market under each name.'),
    })
    .refine((all) => Object.keys(all).length <= BOOK_LIMITS.markets, `Send at most ${BOOK_LIMITS.markets} markets.`);

const portfolioOf = <Market extends z.ZodType, Position extends z.ZodType>(market: Market, position: Position) =>
  z.strictObject({
    markets: byName(market).describe(`Up to ${BOOK_LIMITS.markets} markets, by name.`),
    previousMarkets: byName(market)
      .optional()
      .describe(
        "The same names on an earlier day, which adds pnl. One without a history takes today's, up to its day.",
      ),
    positions: z
      .array(position)
      .describe(
        `Up to ${BOOK_LIMITS.rows} in one call, and ${BOOK_LIMITS.jobPositions} in a job. ` +
          'One that is invalid or cannot be priced fails alone.',
      ),
    greeks,
    buckets: z
      .literal([true, false, 'quotes'], { error: 'Send true, false or "quotes".' })
      .default(false)
      .describe(
        'Whether to split vega by expiry and rho by curve point, which adds both to the Greeks. ' +
          '"quotes" also gives the sensitivity to every quoted number.',
      ),
    scenarios: shiftsSchema.optional(),
    reporting: reportingSchema.optional(),
  });

export const portfolioRequestSchema = portfolioOf(marketSchema, positionSchema).meta({
  id: 'PortfolioRequest',
  description: 'Positions on named markets.',
});

/** Markets and positions are checked one by one. */
export const portfolioEnvelopeSchema = portfolioOf(z.unknown(), z.unknown());

const quoteTime = z
  .union([z.number(), z.string()])
  .optional()
  .describe('As the market writes it. Absent where the market has no term structure, and so one bucket.');

const bucketsSchema = z
  .object({
    vega: z
      .array(z.object({ expiry: quoteTime, value: z.number().describe('Change in value per 1.00 of these quotes.') }))
      .describe('One for each slice or point of the volatility, in its order.'),
    rho: z
      .array(z.object({ time: quoteTime, value: z.number().describe('Change in value per 1.00 of this rate.') }))
      .describe('One for each point of the rate, in its order.'),
    quotes: z
      .array(
        z.object({
          pointer: z
            .string()
            .describe('A JSON pointer within the market, such as /volatility/slices/3/riskReversal25.'),
          value: z.number().describe('Change in value per 1.00 of that number.'),
        }),
      )
      .optional()
      .describe(
        'With buckets "quotes": every quote or parameter of the volatility, point of the two curves, and dividend.',
      ),
  })
  .meta({
    id: 'Buckets',
    description: 'The sensitivity to each quote alone. Those of vega and rho add up to the Greek.',
  });

const bookScenarioSchema = z
  .object({
    spotShift: z.number().describe('The relative move of the spot, as a decimal.'),
    volatilityShift: z.number().describe('What was added to the volatility, as a decimal.'),
    value: z.number().describe('What the positions would be worth, in price units.'),
  })
  .meta({ id: 'PortfolioScenario', description: "The value of a market's positions after a move." });

export const pnlSchema = z
  .object({
    total: z.number().describe('The value, plus what was paid from the earlier day on, less the value on that day.'),
    time: z.number().describe('From changing the date alone.'),
    spot: z.number().describe('From then changing the spot and the history.'),
    rates: z.number().describe('From then changing rates, yields and dividends.'),
    volatility: z.number().describe('From then changing the volatility.'),
  })
  .meta({
    id: 'Pnl',
    description:
      'The profit since previousMarkets, for the quantity held. The parts are full revaluations, and add up to it.',
  });

export const PNL_PARTS = pnlSchema.keyof().options;

export const totalsSchema = z
  .object({
    currency: z.string().optional().describe("The market's, if it gives one."),
    value: z.number().describe('The sum of quantity times price, in price units.'),
    errorEstimate: z
      .number()
      .optional()
      .describe(
        "A bound on the error of value: the sum of the positions' bounds, which are measured, not proved. " +
          "Absent, as is greekErrors, if a position's method gives none.",
      ),
    greeks: priceAnswerSchema.shape.greeks,
    greekErrors: priceAnswerSchema.shape.greekErrors,
    failed: z.int().describe('How many positions on this market have an error, and are left out of every figure.'),
    pnl: pnlSchema.optional(),
    buckets: bucketsSchema.optional(),
    scenarios: z.array(bookScenarioSchema).optional().describe('Every combination, the spot varying fastest.'),
  })
  .meta({ id: 'Totals', description: "Sums over one market's positions, times their quantities." });

export const reportedTotalSchema = z
  .object({
    ...totalsSchema.omit({ buckets: true }).shape,
    currency: z.string().describe('That of reporting.'),
    failed: z.int().describe('How many positions have an error, on any market or on none, and are left out.'),
  })
  .meta({
    id: 'ReportedTotal',
    description:
      "The sum of all markets' totals at the rates of reporting. Delta, gamma and vanna are per unit of one spot, and are left out.",
  });

export type Pnl = z.output<typeof pnlSchema>;
export type Reporting = z.output<typeof reportingSchema>;
export type ReportedTotal = z.output<typeof reportedTotalSchema>;
export type PortfolioRequestInput = z.input<typeof portfolioRequestSchema>;
export type Position = z.output<typeof positionSchema>;
export type PortfolioShifts = z.output<typeof shiftsSchema>;
export type Buckets = z.output<typeof bucketsSchema>;
export type Totals = z.output<typeof totalsSchema>;
