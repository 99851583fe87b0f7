import { z } from 'zod';
import { LIMITS } from '../input/limits.ts';
import { BOOK_LIMITS } from './book-limits.ts';
import { priceRequestSchema } from './request.ts';

export const tradeIdSchema = z
  .union([z.string().max(BOOK_LIMITS.idLength), z.int()], { error: 'Expected text or a whole number.' })
  .describe("The caller's own name for the trade, given back unchanged. It need not be unique.");

export const quantitySchema = z
  .number()
  .min(-LIMITS.largestAmount)
  .max(LIMITS.largestAmount)
  .describe('How many units are held; negative if sold.');

export const batchRowSchema = z
  .strictObject({ id: tradeIdSchema.optional(), quantity: quantitySchema.optional(), ...priceRequestSchema.shape })
  .meta({ id: 'BatchRow', description: 'A price request with an optional id and quantity.' });

export const batchRequestSchema = z
  .strictObject({
    requests: z
      .array(batchRowSchema)
      .describe(
        `The trades: up to ${BOOK_LIMITS.rows} in one call, and ${BOOK_LIMITS.jobRows} in a job. ` +
          'A row that is invalid or cannot be priced fails alone.',
      ),
  })
  .meta({ id: 'BatchRequest', description: 'A book of trades, each with its own market and method.' });

/** Rows are checked one by one, so that a bad one cannot fail the others. */
export const batchEnvelopeSchema = z.strictObject({ requests: z.array(z.unknown()) });

export type BatchRequestInput = z.input<typeof batchRequestSchema>;
export type TradeId = z.output<typeof tradeIdSchema>;
