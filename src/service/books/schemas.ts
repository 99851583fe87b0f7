import { z } from 'zod';
import { priceAnswerSchema } from '../../api/answer.ts';
import { quantitySchema, tradeIdSchema } from '../../api/batch.ts';
import { pnlSchema, reportedTotalSchema, totalsSchema } from '../../api/portfolio.ts';
import { problemSchema } from '../problem.ts';
import { FORM_TYPE, WORKBOOK_TYPE } from './media-types.ts';

const id = tradeIdSchema.optional();
const kept = z
  .record(z.string(), z.string())
  .optional()
  .describe("From a file: the row's cells that pass through, such as its counterparty, by heading.");
const value = z.number().describe('The quantity times the price. The price and the Greeks are for one unit.');
const position = { quantity: quantitySchema.optional(), value: value.optional() };

const nearestBarrierSchema = z
  .object({
    knock: z.enum(['in', 'out']).describe('What a hit does.'),
    level: z.number().describe("In the spot's units."),
    spot: z.number().describe("Today's."),
    deviations: z
      .number()
      .describe(
        'Standard deviations of the log spot, at the money, until the level is last watched. ' +
          'Negative if the spot is beyond a level that is not watched now.',
      ),
  })
  .meta({ id: 'NearestBarrier', description: 'From a file: the nearest level that can still change the trade.' });

const answer = {
  ...priceAnswerSchema.shape,
  state: z
    .enum([...priceAnswerSchema.shape.state.options, 'closed'])
    .describe("As for one price. It is closed where a file's row says cancelled, terminated or exercised."),
  currency: z
    .string()
    .optional()
    .describe('From a file: that of the price and the value, if the row or its market tells.'),
  readAs: z
    .string()
    .optional()
    .describe('From a file: how the row was read, such as "Buy EUR 5m call 1.10, up-and-out 1.18, 16 Jun 27".'),
  market: z.string().optional().describe('From a file with a market file: the name of the market that it is on.'),
  nearestBarrier: nearestBarrierSchema.optional(),
};

const failedRowSchema = z
  .object({ id, error: problemSchema, kept })
  .meta({ id: 'FailedRow', description: 'A row that has no price, with the problem that it would get alone.' });

const batchResultSchema = z
  .union([
    z.object({ id, ...answer, ...position, kept }).meta({ id: 'PricedRow', description: 'A row with its price.' }),
    failedRowSchema,
  ])
  .meta({ id: 'BatchResult', description: 'The answer for one row: a price, or an error.' });

export const batchAnswerSchema = z
  .object({
    results: z.array(batchResultSchema).describe('One for each row, in the same order.'),
    warnings: priceAnswerSchema.shape.warnings
      .optional()
      .describe(
        'What concerns the whole file or call, such as lines that were skipped. Absent only from a job stored in format version 1.',
      ),
  })
  .meta({ id: 'BatchAnswer', description: 'The prices of a book.' });

const positionResultSchema = z
  .union([
    z
      .object({ id, quantity: quantitySchema, value, pnl: pnlSchema.optional(), ...answer, kept })
      .meta({ id: 'PricedPosition', description: 'A position with its value, and the price answer for one unit.' }),
    failedRowSchema,
  ])
  .meta({ id: 'PositionResult', description: 'The answer for one position: a value, or an error.' });

export const portfolioAnswerSchema = z
  .object({
    positions: z.array(positionResultSchema).describe('One for each position, in the same order.'),
    total: reportedTotalSchema.optional(),
    totals: z
      .record(z.string(), totalsSchema)
      .describe('By market, each in its own currency. With reporting, total adds them up.'),
    leftOut: z
      .int()
      .optional()
      .describe(
        'How many positions are in no total: those that failed, on any market or on none. Absent only from a job that an earlier release finished.',
      ),
    warnings: priceAnswerSchema.shape.warnings.describe('What concerns the whole book or file.'),
  })
  .meta({ id: 'PortfolioAnswer', description: 'The values of a book, with its totals.' });

/** For a route's schema: a body or an answer that may be JSON, or a table in CSV or in a workbook. */
function jsonOrTable(json: z.ZodType, description: string) {
  const workbook = z.string().meta({ format: 'binary', description: `An .xlsx workbook. ${description}` });
  const csv = z.string().describe(description);
  return {
    content: {
      'application/json': { schema: json },
      'text/csv': { schema: csv },
      [WORKBOOK_TYPE]: { schema: workbook },
    },
  };
}

export const jsonOrBook = (json: z.ZodType) =>
  jsonOrTable(
    json,
    'One trade a row, under a header such as id, option, strike, maturity, barrier, level, spot, volatility, rate. ' +
      "A desk's usual headings are read too; docs/reference/books.md lists them.",
  );

const book = z.string().meta({ format: 'binary', description: 'A CSV file or an .xlsx workbook, one trade a row.' });
const profile = z.string().meta({
  format: 'binary',
  description: "JSON, as a file or as text: a desk's own headings and words, as docs/reference/books.md describes.",
});

const bookWithProfileSchema = z
  .object({ book, profile })
  .meta({ id: 'BookWithProfile', description: 'A book file whose rows have their markets, and how to read it.' });

const bookWithMarketsSchema = z
  .object({
    book: book.meta({
      format: 'binary',
      description: 'A CSV file or an .xlsx workbook, one position a row. A column market names the market of each.',
    }),
    markets: z.string().meta({
      format: 'binary',
      description: 'JSON, as a file or as text: the markets by name, or a portfolio request without its positions.',
    }),
    history: z
      .string()
      .meta({
        format: 'binary',
        description: 'A CSV file or a workbook with date and close, and perhaps low, high and market.',
      })
      .optional(),
    profile: profile.optional(),
  })
  .meta({ id: 'BookWithMarkets', description: 'A portfolio as a book file and a market file.' });

/** The content of a body that is a portfolio in two files. */
export const BOOK_WITH_MARKETS = { [FORM_TYPE]: { schema: bookWithMarketsSchema } };

export const BOOK_WITH_PROFILE = { [FORM_TYPE]: { schema: bookWithProfileSchema } };
export const EITHER_FORM = { [FORM_TYPE]: { schema: z.union([bookWithMarketsSchema, bookWithProfileSchema]) } };

export const jsonOrResults = (json: z.ZodType) =>
  jsonOrTable(
    json,
    'A row for each trade: id, price, errorEstimate, standardError, the Greeks, state, method, warnings, error, ' +
      'a bound for each Greek from deltaError to volgaError, and then any quantity and value, ' +
      "a portfolio's market and totals, the columns that pass through, a portfolio's leftOut, and a file's valueCurrency and readAs.",
  );

export type BatchResult = z.output<typeof batchResultSchema>;
