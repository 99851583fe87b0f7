import { z } from 'zod';
import { HESTON_FIELDS, stochasticSchema } from '../market/heston/schema.ts';
import { marketSchema } from '../market/schema.ts';
import { priceAnswerSchema } from './answer.ts';

export const calibrationRequestSchema = z
  .strictObject({ market: marketSchema })
  .meta({ id: 'CalibrationRequest', description: 'A market whose volatility is a surface.' });

const expiry = z.number().describe('In years from today.');
const forward = z.number().describe('The forward price for this expiry.');

const quoteSchema = z
  .object({
    pointer: z.string().describe('The field of the request that it comes from, as a JSON Pointer.'),
    label: z.string().optional().describe('For fx-quotes: "at the money", "25-delta put" and so on.'),
    expiry,
    forward,
    strike: z.number().describe("In the spot's units."),
    volatility: z.number().describe("Black's volatility, as it is quoted or follows from the quotes."),
    fitted: z.number().describe('That of the surface which is priced on.'),
    error: z.number().describe('Fitted less quoted.'),
    hestonError: z.number().describe("The fitted Heston model's volatility less the quoted one."),
  })
  .meta({ id: 'FittedQuote', description: 'One quote, or one sample of an svi slice, beside the surface.' });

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
    quotes: z.array(quoteSchema).describe('By expiry and strike.'),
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
