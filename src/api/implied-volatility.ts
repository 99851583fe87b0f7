import { z } from 'zod';
import { LIMITS } from '../input/limits.ts';
import { priceAnswerSchema } from './answer.ts';
import { contractSchema } from '../contract/schema.ts';
import { targetPrice, decimal } from '../input/fields.ts';
import { marketSchema } from '../market/schema.ts';

const volatilityPair = z.array(decimal(LIMITS.smallestVolatility, LIMITS.largestVolatility)).length(2);

export const impliedVolatilityRequestSchema = z
  .strictObject({
    contract: contractSchema,
    market: marketSchema
      .omit({ volatility: true })
      .meta({ id: 'MarketWithoutVolatility', description: 'A market whose constant volatility is to be found.' }),
    price: targetPrice,
    range: volatilityPair
      .refine(([lowest, highest]) => lowest < highest, 'The lowest volatility must come first, below the highest.')
      .default([0.005, 2])
      .describe('The lowest and the highest volatility to search, per √year, as decimals.'),
    tolerance: z
      .number()
      .positive()
      .optional()
      .describe('The absolute error allowed in each price near a solution, in price units. By default as for auto.'),
  })
  .meta({ id: 'ImpliedVolatilityRequest', description: 'A contract, its market and its price.' });

export const impliedVolatilityAnswerSchema = z
  .object({
    volatilities: z.array(z.number()).describe('Every solution in the range, rising. Per √year, as decimals.'),
    uncertainties: z
      .array(z.number())
      .describe('For each solution, about how far the error bound of the prices could move it, as a decimal.'),
    warnings: priceAnswerSchema.shape.warnings,
  })
  .meta({
    id: 'ImpliedVolatilityAnswer',
    description: 'The volatilities that give the price. A barrier price is not monotone in volatility.',
  });

export type ImpliedVolatilityRequestInput = z.input<typeof impliedVolatilityRequestSchema>;
export type ImpliedVolatilityRequest = z.output<typeof impliedVolatilityRequestSchema>;
export type ImpliedVolatilityAnswer = z.output<typeof impliedVolatilityAnswerSchema>;
