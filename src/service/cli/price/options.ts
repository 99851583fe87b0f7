import { z } from 'zod';
import { GREEKS } from '../../../api/request.ts';
import { currencyCode, date } from '../../../input/fields.ts';
import { fileOptionsSchema } from '../../../sheets/options.ts';

export const UNITS = `Amounts are in each market's currency. Delta is per 1 of the spot, and so in units of the underlying, and gamma
per 1 of it again. Vega and rho are per 1.00, which is 100 points. Theta is per year.`;

export const USAGE = `Usage: corridor price FILE [OPTION]..
FILE is JSON, CSV or an .xlsx workbook, or - for standard input.

  --markets FILE         A JSON file of markets by name. The rows name their markets, and are added up
  --previous FILE        The market file of an earlier day, which adds the profit since then
  --history [NAME=]FILE  A table of date, close, low and high, on which trades are replayed. It may repeat.
                         NAME is its market, unless there is only one or the table has a column market
  --date YYYY-MM-DD      The valuation date, in place of any in the files
  --currency CODE        Adds a total over all markets in this currency
  --rate CODE:WORTH      What one of another currency is worth in that one, as in JPY:0.0067. It may repeat
  --greeks LIST          none, or some of ${GREEKS.join()}
  --output FILE          Where the answer goes, in place of standard output
  --format json|csv|xlsx By default as the output's name ends, or else CSV for a table and JSON for JSON

Reading a table:
  --profile FILE         A desk's own headings and words, as JSON
  --map HEADING:COLUMN   Reads a heading as that column. It may repeat
  --keep HEADING         Passes a column through unread. It may repeat
  --sheet NAME           The one sheet of a workbook to read
  --decimal point|comma, --date-order day-first|month-first, --charset NAME

A book ends with a summary on standard error, if that is a terminal or with --output, --previous or --history.
${UNITS}
A row's price and Greeks are for one unit, and its value and profit for its quantity.`;

export const FORMATS = ['json', 'csv', 'xlsx'] as const;

const greeks = z
  .string()
  .transform((text) => (text === 'none' ? [] : text.split(',').map((greek) => greek.trim())))
  .pipe(z.array(z.enum(GREEKS, `Write none, or some of ${GREEKS.join()}.`)));

const rate = z
  .string()
  .regex(/^[A-Z]{3}[:=]\d*\.?\d+(?:e-?\d+)?$/, 'Write it as CODE:WORTH, as in JPY:0.0067.')
  .transform((text) => [text.slice(0, 3), Number(text.slice(4))] as const);

export const optionsSchema = fileOptionsSchema.extend({
  format: z.enum(FORMATS).optional(),
  charset: z.string().optional(),
  markets: z.string().optional(),
  profile: z.string().optional(),
  previous: z.string().optional(),
  history: z.array(z.string()).optional(),
  date: date.optional(),
  currency: currencyCode.optional(),
  rate: z.array(rate).optional(),
  greeks: greeks.optional(),
  output: z.string().optional(),
});

export type PriceOptions = z.output<typeof optionsSchema>;
