import { z } from 'zod';
import { contractSchema } from '../contract/schema.ts';
import { marketSchema } from '../market/schema.ts';
import { methodSchema } from './method.ts';

export const GREEKS = ['delta', 'gamma', 'vega', 'theta', 'rho', 'dividendRho', 'vanna', 'volga'] as const;
export type Greek = (typeof GREEKS)[number];

export const priceRequestSchema = z
  .strictObject({
    contract: contractSchema,
    market: marketSchema,
    method: methodSchema.default({ type: 'auto' }),
    greeks: z
      .array(z.enum(GREEKS))
      .max(GREEKS.length)
      .default(GREEKS.slice(0, 5))
      .describe('The Greeks wanted. An empty list asks for the price alone.'),
    probabilities: z
      .boolean()
      .optional()
      .describe('For a note: true adds the chance of a call at each observation and of a loss, and the expected life.'),
  })
  .meta({ id: 'PriceRequest', description: 'One contract in one market.' });

/** A request as a caller writes it. */
export type PriceRequestInput = z.input<typeof priceRequestSchema>;
/** A request that passed the schema, with its defaults filled in. */
export type PriceRequest = z.output<typeof priceRequestSchema>;
