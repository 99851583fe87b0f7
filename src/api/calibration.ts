import { z } from 'zod';
import { amount, level, time } from '../input/fields.ts';
import { LIMITS } from '../input/limits.ts';
import { HESTON_FIELDS, stochasticSchema } from '../market/heston/schema.ts';
import { marketSchema } from '../market/schema.ts';
import { priceAnswerSchema } from './answer.ts';

export const listedQuoteSchema = z
  .strictObject({
    expiry: time('The expiry.'),
    strike: level('The strike.'),
    option: z.enum(['call', 'put']).describe('The kind of option.'),
    bid: amount('The bid for one unit of the underlying. 0 or absent where there is none.').optional(),
    ask: amount('The ask for one unit of the underlying. 0 or absent where there is none.').optional(),
    price: amount('In place of a bid and an ask: a mid or a settlement price.').optional(),
  })
  .meta({ id: 'ListedQuote', description: 'One listed option, with its bid and ask or with one price.' });

const chainSchema = z
  .strictObject({
    exercise: z.enum(['european', 'american']).describe('That of every option in the chain.'),
    quotes: z.array(listedQuoteSchema).min(1).max(LIMITS.chainQuotes).describe('In any order, as they are published.'),
  })
  .meta({ id: 'Chain', description: `The listed options on one underlying, with up to ${LIMITS.slices} expiries.` });

export const calibrationRequestSchema = z
  .strictObject({
    market: marketSchema
      .partial({ volatility: true })
      .meta({ id: 'CalibrationMarket', description: 'A market with a surface, or beside a chain with no volatility.' }),
    chain: chainSchema.optional(),
  })
  .meta({
    id: 'CalibrationRequest',
    description: 'A market whose volatility is a surface, or a chain to make one of.',
  });

const expiry = z.number().describe('In years from today.');
const forward = z.number().describe('The forward price for this expiry.');

const quoteSchema = z
  .object({
    pointer: z.string().describe('The field of the request that it comes from, as a JSON Pointer.'),
    label: z.string().optional().describe('For fx-quotes: "at the money", "25-delta put" and so on.'),
    expiry,
    forward,
    strike: z.number().describe("In the spot's units."),
    option: z.enum(['call', 'put']).optional().describe('In a chain: the kind of option.'),
    volatility: z.number().describe("Black's volatility, as it is quoted or follows from the quotes."),
    fitted: z.number().describe('That of the surface which is priced on.'),
    error: z.number().describe('Fitted less quoted.'),
    hestonError: z.number().describe("The fitted Heston model's volatility less the quoted one."),
    price: z.number().optional().describe("In a chain: the option's price on the answer's market."),
    halfSpread: z.number().optional().describe("With a bid under an ask: half the ask's volatility less the bid's."),
    inside: z.boolean().optional().describe('With a bid under an ask: whether the price lies between them.'),
  })
  .meta({ id: 'FittedQuote', description: 'One quote, or one sample of an svi slice, beside the surface.' });

const droppedSchema = z
  .object({
    pointer: z.string().describe('The quote in the request, as a JSON Pointer.'),
    reason: z.string().describe('In words.'),
  })
  .meta({ id: 'DroppedQuote', description: 'A quote that was left out of the fit.' });

const smileSchema = z
  .object({
    expiry,
    forward,
    atTheMoney: z.number().describe('The implied volatility at the forward.'),
    strikes: z.array(z.number()).describe('Rising. They cover the quotes and 3 standard deviations.'),
    impliedVolatilities: z.array(z.number()).describe('At each strike.'),
    localVolatilities: z.array(z.number()).describe('With the spot at each strike, just before the expiry.'),
  })
  .meta({ id: 'Smile', description: 'The surface at one quoted expiry, to plot.' });

const hestonFitSchema = z
  .object({
    ...HESTON_FIELDS,
    errors: z
      .object({
        rootMeanSquare: z.number().describe('As a decimal: 0.005 is half a volatility point.'),
        largest: z.number().describe('Whatever its sign.'),
        sumOfSquares: z.number().describe('Times 10,000, it is in volatility points squared.'),
      })
      .describe("Of all the quotes' hestonError."),
  })
  .meta({
    id: 'HestonFit',
    description:
      "The Heston parameters that fit the quotes' volatilities best by least squares. Quotes " +
      'fade out of the fit between 3.5 and 4.5 standard deviations. A stochastic has a steadier fit of its own.',
  });

export const calibrationAnswerSchema = z
  .object({
    market: marketSchema.optional().describe('For a chain: a market that every route takes, with forwards and a grid.'),
    quotes: z.array(quoteSchema).describe('By expiry and strike.'),
    dropped: z.array(droppedSchema).describe('Each quote of a chain is either here or among the quotes.'),
    heston: hestonFitSchema,
    stochastic: stochasticSchema
      .optional()
      .describe('For a surface that has one: all that pricing uses, with any fitted parameters. It can be sent back.'),
    smiles: z.array(smileSchema).describe('One for each expiry that is still to come.'),
    warnings: priceAnswerSchema.shape.warnings,
  })
  .meta({ id: 'CalibrationAnswer', description: 'How a surface fits its quotes, and what it looks like.' });

export type CalibrationRequest = z.output<typeof calibrationRequestSchema>;
export type CalibrationRequestInput = z.input<typeof calibrationRequestSchema>;
export type CalibrationAnswer = z.output<typeof calibrationAnswerSchema>;
export type Chain = z.output<typeof chainSchema>;
export type DroppedQuote = z.output<typeof droppedSchema>;
