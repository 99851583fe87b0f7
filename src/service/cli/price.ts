import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { parseArgs } from 'node:util';
import { z } from 'zod';
import { Refusal } from '../../input/refusal.ts';
import { answerAsCsv, answerAsJson, type Text } from '../books/answer-stream.ts';
import { checkWorkbookRows, divideInPool, solveInPool, workbookInPool } from '../books/in-pool.ts';
import { jobLimits } from '../books/limits.ts';
import { splitPreface } from '../books/preface.ts';
import { type Body, toBytes } from '../books/work.ts';
import { Pool } from '../pool/pool.ts';
import { ServiceError } from '../problem.ts';
import { readSettings, UsageError } from '../settings.ts';
import { decodeText, isZip } from '../sheets/files/decode.ts';
import { type FileOptions, fileOptionsSchema, ignoredOptions } from '../sheets/options.ts';
import { progressBar } from './progress-bar.ts';

const USAGE = `Usage: corridor price FILE [--format json|csv|xlsx] [--map HEADING:COLUMN].. [--keep HEADING].. [--sheet NAME]
  [--decimal point|comma] [--date-order day-first|month-first] [--charset NAME]
FILE is JSON, CSV or an .xlsx workbook, or - for standard input.`;

const optionsSchema = fileOptionsSchema.extend({
  format: z.enum(['json', 'csv', 'xlsx']).optional(),
  charset: z.string().optional(),
});
type Options = z.output<typeof optionsSchema>;

/** How many failed rows are repeated on standard error. */
const FAILURES_SHOWN = 10;

function readArguments(args: string[]): Options & { file: string } {
  const text = { type: 'string' } as const;
  const texts = { type: 'string', multiple: true } as const;
  try {
    const options = {
      format: text,
      decimal: text,
      'date-order': text,
      charset: text,
      sheet: text,
      map: texts,
      keep: texts,
    };
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    const { 'date-order': dateOrder, ...others } = values;
    if (positionals.length !== 1) throw new Error('Give one file.');
    return { file: positionals[0], ...optionsSchema.parse({ dateOrder, ...others }) };
  } catch (error) {
    throw new UsageError(
      `${error instanceof z.ZodError ? error.issues[0].message : (error as Error).message}\n${USAGE}`,
    );
  }
}

/** The content says which it is, since a file's name may not. */
async function readBody(file: string, options: FileOptions): Promise<Body> {
  const bytes = await (file === '-' ? buffer(process.stdin) : readFile(file)).catch((error: unknown) => {
    throw new UsageError(`Cannot read ${file}: ${(error as Error).message}.`);
  });
  if (isZip(bytes)) return { bytes, holds: 'xlsx', file: options };
  const text = decodeText(bytes, options.charset);
  const isList = /^\s*\[\s*[{\]]/.test(text);
  if (!isList && !/^\s*\{/.test(text)) return { bytes, holds: 'csv', file: options };
  const idle = Object.keys(fileOptionsSchema.shape).filter((name) => options[name as keyof FileOptions] !== undefined);
  tell(ignoredOptions(idle).map(({ message }) => message));
  return isList
    ? { bytes: toBytes(`{"requests":${text}}`), holds: 'batch' }
    : { bytes: toBytes(text), holds: 'anything' };
}

async function print(text: Text | Uint8Array[]): Promise<void> {
  await pipeline(text, process.stdout, { end: false }).catch((error: unknown) => {
    // A reader such as head may leave early.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  });
}

async function* asLine(text: Text): Text {
  yield* text;
  yield '\n';
}

function tell(lines: readonly string[]): void {
  // A message may quote the file, which must not be able to steer the terminal.
  for (const line of lines) console.error(`corridor: ${line.replace(/\p{Cc}/gu, ' ')}`);
}

function fail(lines: readonly string[]): void {
  tell(lines);
  process.exitCode = 1;
}

function reportOnBatch(rows: number, parts: readonly Uint8Array[]): void {
  tell(splitPreface(parts.slice(0, 1)).preface.warnings.map(({ message }) => message));
  const failures = parts.flatMap((part) =>
    splitPreface([part]).results.flatMap((row) => ('error' in row ? row.error.detail : [])),
  );
  if (failures.length > 0)
    fail([...failures.slice(0, FAILURES_SHOWN), `${failures.length} of ${rows} rows have no price.`]);
}

export async function run(args: string[]): Promise<void> {
  const { file, format: wanted, ...options } = readArguments(args);
  if (wanted === 'xlsx' && process.stdout.isTTY) throw new UsageError('Send a workbook to a file, with > prices.xlsx.');
  const settings = readSettings();
  const pool = new Pool(settings);
  try {
    const body = await readBody(file, options);
    const work = await divideInPool(pool, body, { ...jobLimits(settings), advice: 'Raise JOB_WORK_LIMIT_SECONDS.' });
    const format = wanted ?? ('file' in body ? 'csv' : 'json');
    if (format !== 'json' && work.type !== 'batch')
      throw new UsageError('Only a book of trades can be written as a table.');
    if (format === 'xlsx') checkWorkbookRows(work.rows);
    const bar = progressBar(process.stderr);
    const parts = await solveInPool(pool, work, { priority: 'job', onProgress: bar.show }).finally(bar.clear);
    if (format === 'xlsx') await print([await workbookInPool(pool, parts, work.rows)]);
    else
      await print(
        format === 'csv' ? answerAsCsv(parts, { fileWarnings: false }) : asLine(answerAsJson(work.type, parts)),
      );
    if (work.type === 'batch') reportOnBatch(work.rows, parts);
  } catch (error) {
    if (error instanceof Refusal)
      fail(error.errors.map(({ pointer, detail }) => (pointer ? `${pointer}: ${detail}` : detail)));
    else if (error instanceof ServiceError) fail([error.message]);
    else throw error;
  } finally {
    await pool.close();
  }
}
