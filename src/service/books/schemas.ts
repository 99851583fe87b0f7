import { z } from 'zod';
import { priceAnswerSchema } from '../../contract/schemas/answer.ts';
import { tradeIdSchema } from '../../contract/schemas/batch.ts';
import { problemSchema } from '../problem.ts';

const id = tradeIdSchema.optional();

const batchResultSchema = z
  .union([
    z.object({ id, ...priceAnswerSchema.shape }).meta({ id: 'PricedRow', description: 'A row with its price.' }),
    z
      .object({ id, error: problemSchema })
      .meta({ id: 'FailedRow', description: 'A row that has no price, with the problem that it would get alone.' }),
  ])
  .meta({ id: 'BatchResult', description: 'The answer for one row: a price, or an error.' });

export const batchAnswerSchema = z
  .object({ results: z.array(batchResultSchema).describe('One for each row, in the same order.') })
  .meta({ id: 'BatchAnswer', description: 'The prices of a book.' });

export const csvBookSchema = z
  .string()
  .describe(
    'One trade a row, under a header. The plain columns are id, payoff, option, strike, maturity, exercise, knock, ' +
      'lower, upper, rebate, spot, volatility, rate and dividendYield; docs/books.md has the others.',
  );

export const csvResultsSchema = z
  .string()
  .describe(
    'A row for each trade: id, price, errorEstimate, standardError, the Greeks, state, method, warnings, error.',
  );

export type BatchResult = z.output<typeof batchResultSchema>;
