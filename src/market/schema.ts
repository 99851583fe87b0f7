import { z } from 'zod';
import { LIMITS } from '../input/limits.ts';
import { amount, currencyCode, level, time } from '../input/fields.ts';
import { impliedSchema, rateSchema, volatilitySchema, yieldSchema } from './curves/schema.ts';
import { datingFields, dayWeightsSchema } from './dates/schema.ts';
import { hestonSchema } from './heston/schema.ts';
import { historySchema } from './history.ts';
import { rateModelSchema } from './models/cir.ts';
import { surfaceSchemas } from './smile/schema.ts';

const dividendSchema = z
  .strictObject({
    time: time('When the spot drops.'),
    amount: amount('The drop.').optional(),
    proportion: z
      .number()
      .min(0)
      .lt(1, 'Must be under 1, as a decimal: 0.02 means 2%.')
      .optional()
      .describe('The drop as a share of the spot, as a decimal: 0.02 means 2%.'),
  })
  .meta({
    id: 'Dividend',
    description: 'The spot drops by exactly one of amount and proportion, not below zero. The barrier sees the drop.',
  });

const volatilityQuotes = z
  .discriminatedUnion('type', [impliedSchema, ...surfaceSchemas, hestonSchema])
  .meta({ id: 'VolatilityQuotes', description: 'Volatilities as they are quoted, or a model.' });

export const marketSchema = z
  .strictObject({
    spot: level("Today's price of the underlying."),
    currency: currencyCode
      .optional()
      .describe("That of the spot, and so of every price, as an ISO code. A portfolio's totals repeat it."),
    volatility: volatilitySchema(volatilityQuotes),
    rate: rateSchema,
    dividendYield: yieldSchema.default(0),
    dividends: z
      .array(dividendSchema)
      .max(LIMITS.dividends)
      .optional()
      .describe('Discrete dividends. Those up to and including today, and those after maturity, are ignored.'),
    rateModel: rateModelSchema.optional(),
    ...datingFields,
    dayWeights: dayWeightsSchema.optional(),
    history: historySchema.optional(),
  })
  .meta({ id: 'Market', description: 'Black-Scholes dynamics, with a deterministic or a CIR short rate.' });

export type Market = z.output<typeof marketSchema>;
