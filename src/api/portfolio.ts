import { z } from 'zod';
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

const portfolioOf = <Market extends z.ZodType, Position extends z.ZodType>(market: Market, position: Position) =>
  z.strictObject({
    markets: z
      .record(marketName, market, {
        error: ({ code }) => (code === 'invalid_key' ? nameError : 'Send an object with a market under each name.'),
      })
      .refine((all) => Object.keys(all).length <= BOOK_LIMITS.markets, `Send at most ${BOOK_LIMITS.markets} markets.`)
      .describe(`Up to ${BOOK_LIMITS.markets} markets, by name.`),
    positions: z
      .array(position)
      .describe(
        `Up to ${BOOK_LIMITS.rows} in one call, and ${BOOK_LIMITS.jobPositions} in a job. ` +
          'One that is invalid or cannot be priced fails alone.',
      ),
    greeks,
    buckets: z
      .boolean()
      .default(false)
      .describe('Whether to split vega by expiry and rho by curve point. It adds both to the Greeks.'),
    scenarios: shiftsSchema.optional(),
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
  })
  .meta({ id: 'Buckets', description: 'The sensitivity to each quote alone. They add up to the parallel Greek.' });

const bookScenarioSchema = z
  .object({
    spotShift: z.number().describe('The relative move of the spot, as a decimal.'),
    volatilityShift: z.number().describe('What was added to the volatility, as a decimal.'),
    value: z.number().describe('What the positions would be worth, in price units.'),
  })
  .meta({ id: 'PortfolioScenario', description: "The value of a market's positions after a move." });

export const totalsSchema = z
  .object({
    currency: z.string().optional().describe("The market's, if it gives one."),
    value: z.number().describe('The sum of quantity times price, in price units.'),
    errorEstimate: z
      .number()
      .optional()
      .describe("A bound on the error of value. Absent, as is greekErrors, if a position's method gives none."),
    greeks: priceAnswerSchema.shape.greeks,
    greekErrors: priceAnswerSchema.shape.greekErrors,
    failed: z.int().describe('How many positions on this market have an error, and are left out of every figure.'),
    buckets: bucketsSchema.optional(),
    scenarios: z.array(bookScenarioSchema).optional().describe('Every combination, the spot varying fastest.'),
  })
  .meta({ id: 'Totals', description: "Sums over one market's positions, times their quantities." });

export type PortfolioRequestInput = z.input<typeof portfolioRequestSchema>;
export type Position = z.output<typeof positionSchema>;
export type PortfolioShifts = z.output<typeof shiftsSchema>;
export type Buckets = z.output<typeof bucketsSchema>;
export type Totals = z.output<typeof totalsSchema>;
