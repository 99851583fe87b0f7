import { z } from 'zod';
import type { Warning } from '../api/answer.ts';
import { listed, quoted } from './text.ts';

const MAX_REPEATS = 200;

/** A query parameter is a string when given once, and a list when repeated. */
const repeatable = (value: z.ZodString) => z.union([value, z.array(value).max(MAX_REPEATS)]).optional();

/** What a file cannot always say about itself. */
export const fileOptionsSchema = z.strictObject({
  decimal: z
    .enum(['point', 'comma'])
    .optional()
    .describe('For a file: the decimal mark. Needed only where the file leaves a number such as 1,234 ambiguous.'),
  dateOrder: z
    .enum(['day-first', 'month-first'])
    .optional()
    .describe('For a file: how to read a date such as 03/04/2027, where no other date in it shows the order.'),
  map: repeatable(z.string().regex(/.:[^:]+$/s, 'Write it as HEADING:COLUMN, as in Floor:lower.')).describe(
    'For a file: HEADING:COLUMN reads a heading as that column. It may repeat.',
  ),
  keep: repeatable(z.string().min(1, 'Name the heading to keep.')).describe(
    'For a file: a heading whose cells are not read, but passed through to the answer as text. It may repeat.',
  ),
  sheet: z.string().optional().describe('For a workbook: the one sheet to read. By default, all that show trades.'),
});

/** `profile` is the JSON of a saved one. `date` and `greeks` are for every row, in place of its own. */
export type FileOptions = z.output<typeof fileOptionsSchema> & {
  readonly charset?: string;
  readonly profile?: string;
  readonly date?: string;
  readonly greeks?: readonly string[];
};

export const givenOptions = (options: object): string[] =>
  [...Object.keys(fileOptionsSchema.shape), 'profile'].filter((name) => Reflect.get(options, name) !== undefined);

export function ignoredOptions(names: readonly string[], reason = 'they do nothing with JSON'): Warning[] {
  const message = `These options were ignored, since ${reason}: ${listed(names.map((name) => quoted(name)))}.`;
  return names.length > 0 ? [{ code: 'ignored-parameter', message }] : [];
}
