import { z } from 'zod';
import { Refusal } from '../../input/refusal.ts';
import { answerAsCsv, answerAsJson, type Text } from '../books/answer-stream.ts';
import { checkWorkbookRows, divideInPool, solveInPool, workbookInPool } from '../pool/books.ts';
import { jobLimits } from '../books/limits.ts';
import { splitPreface } from '../books/preface.ts';
import { type Body, isBook, toBytes } from '../books/work.ts';
import { Pool } from '../pool/pool.ts';
import { ServiceError } from '../problem.ts';
import { readSettings, UsageError } from '../settings.ts';
import { decodeText, isZip } from '../../sheets/files/decode.ts';
import { type FileOptions, fileOptionsSchema, givenOptions, ignoredOptions } from '../../sheets/options.ts';
import { progressBar } from './progress-bar.ts';
import { bytesOf, fail, linesOf, print, readArguments, tell } from './terminal.ts';
import { totalsTable } from './totals.ts';

const USAGE = `Usage: corridor price FILE [--markets FILE] [--format json|csv|xlsx] [--map HEADING:COLUMN]..
  [--keep HEADING].. [--sheet NAME] [--decimal point|comma] [--date-order day-first|month-first] [--charset NAME]
  [--profile FILE]
FILE is JSON, CSV or an .xlsx workbook, or - for standard input.
With --markets, a JSON file of markets by name, its rows name their markets and are added up.`;

const optionsSchema = fileOptionsSchema.extend({
  format: z.enum(['json', 'csv', 'xlsx']).optional(),
  charset: z.string().optional(),
  markets: z.string().optional(),
  profile: z.string().optional(),
});

/** How many failed rows are repeated on standard error. */
const FAILURES_SHOWN = 10;

/** The content says which it is, since a file's name may not. `list` is what a bare JSON list holds. */
function bodyOf(bytes: Uint8Array, options: FileOptions, list: 'requests' | 'positions'): Body {
  if (isZip(bytes)) return { bytes, holds: 'xlsx', file: options };
  const text = decodeText(bytes, options.charset);
  const isList = /^\s*\[\s*[{\]]/.test(text);
  if (!isList && !/^\s*\{/.test(text)) return { bytes, holds: 'csv', file: options };
  tell(ignoredOptions(givenOptions(options)).map(({ message }) => message));
  return { bytes: toBytes(isList ? `{"${list}":${text}}` : text), holds: 'anything' };
}

async function* asLine(text: Text): Text {
  yield* text;
  yield '\n';
}

function reportOnBook(rows: number, parts: readonly Uint8Array[]): void {
  const { warnings, portfolio } = splitPreface(parts.slice(0, 1)).preface;
  if (portfolio && process.stderr.isTTY) console.error(totalsTable(portfolio.totals));
  tell(warnings.map(({ message }) => message));
  const failures = parts.flatMap((part) =>
    splitPreface([part]).results.flatMap((row) => ('error' in row ? row.error.detail : [])),
  );
  if (failures.length > 0)
    fail([...failures.slice(0, FAILURES_SHOWN), `${failures.length} of ${rows} rows have no price.`]);
}

export async function run(args: string[]): Promise<void> {
  const { file, format: wanted, markets: marketFile, ...options } = readArguments(args, optionsSchema, USAGE);
  if (wanted === 'xlsx' && process.stdout.isTTY) throw new UsageError('Send a workbook to a file, with > prices.xlsx.');
  const settings = readSettings();
  const pool = new Pool(settings);
  try {
    const markets = marketFile === undefined ? undefined : decodeText(await bytesOf(marketFile), undefined);
    const profile = options.profile === undefined ? undefined : decodeText(await bytesOf(options.profile), undefined);
    const body = {
      ...bodyOf(await bytesOf(file), { ...options, profile }, markets === undefined ? 'requests' : 'positions'),
      markets,
    };
    const work = await divideInPool(pool, body, { ...jobLimits(settings), advice: 'Raise JOB_WORK_LIMIT_SECONDS.' });
    const format = wanted ?? ('file' in body ? 'csv' : 'json');
    if (format !== 'json' && !isBook(work.type))
      throw new UsageError('Only a book of trades can be written as a table.');
    if (format === 'xlsx') checkWorkbookRows(work.rows);
    const bar = progressBar(process.stderr);
    const parts = await solveInPool(pool, work, { priority: 'job', onProgress: bar.show }).finally(bar.clear);
    if (format === 'xlsx') await print([await workbookInPool(pool, parts, work.rows)]);
    else if (format === 'csv') await print(answerAsCsv(parts, { fileWarnings: false }));
    else await print(asLine(answerAsJson(work.type, parts)));
    if (isBook(work.type)) reportOnBook(work.rows, parts);
  } catch (error) {
    if (error instanceof Refusal) fail(linesOf(error));
    else if (error instanceof ServiceError) fail([error.message]);
    else throw error;
  } finally {
    await pool.close();
  }
}
