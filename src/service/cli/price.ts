import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { parseArgs } from 'node:util';
import { z } from 'zod';
import type { Body } from '../../../workers/books.ts';
import { Refusal } from '../../input/refusal.ts';
import { answerAsCsv, answerAsJson, type Text } from '../books/answer-stream.ts';
import { divideInPool, solveInPool } from '../books/in-pool.ts';
import { jobLimits } from '../books/limits.ts';
import type { BatchResult } from '../books/schemas.ts';
import { readList, toBytes, type Work } from '../books/work.ts';
import { decodeText } from '../csv/decode.ts';
import { dialectSchema } from '../csv/dialect.ts';
import { Pool } from '../pool/pool.ts';
import { ServiceError } from '../problem.ts';
import { readSettings, UsageError } from '../settings.ts';
import { progressBar } from './progress-bar.ts';

const USAGE =
  'Usage: corridor price FILE [--format json|csv] [--decimal point|comma] ' +
  '[--date-order day-first|month-first] [--charset NAME]\nFILE is JSON or CSV, or - for standard input.';

const optionsSchema = dialectSchema.extend({
  format: z.enum(['json', 'csv']).optional(),
  charset: z.string().optional(),
});
type Options = z.output<typeof optionsSchema>;

/** How many failed rows are repeated on standard error. */
const FAILURES_SHOWN = 10;

function readArguments(args: string[]): Options & { file: string } {
  const text = { type: 'string' } as const;
  try {
    const options = { format: text, decimal: text, 'date-order': text, charset: text };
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
async function readBody(file: string, dialect: Options): Promise<Body> {
  const bytes = await (file === '-' ? buffer(process.stdin) : readFile(file)).catch((error: unknown) => {
    throw new UsageError(`Cannot read ${file}: ${(error as Error).message}.`);
  });
  const text = decodeText(bytes, dialect.charset);
  if (/^\s*\[\s*[{\]]/.test(text)) return { bytes: toBytes(`{"requests":${text}}`), holds: 'batch' };
  return /^\s*\{/.test(text) ? { bytes: toBytes(text), holds: 'anything' } : { bytes, holds: 'csv', dialect };
}

async function print(text: Text): Promise<void> {
  await pipeline(text, process.stdout, { end: false }).catch((error: unknown) => {
    // A reader such as head may leave early.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  });
}

async function* asLine(text: Text): Text {
  yield* text;
  yield '\n';
}

function fail(lines: readonly string[]): void {
  // A message may quote the file, which must not be able to steer the terminal.
  for (const line of lines) console.error(`corridor: ${line.replace(/\p{Cc}/gu, ' ')}`);
  process.exitCode = 1;
}

function reportFailedRows({ rows }: Work, parts: readonly Uint8Array[]): void {
  const failures = parts.flatMap((part) =>
    readList<BatchResult>(part).flatMap((row) => ('error' in row ? row.error.detail : [])),
  );
  if (failures.length > 0)
    fail([...failures.slice(0, FAILURES_SHOWN), `${failures.length} of ${rows} rows have no price.`]);
}

export async function run(args: string[]): Promise<void> {
  const { file, ...options } = readArguments(args);
  const settings = readSettings();
  const pool = new Pool(settings);
  try {
    const body = await readBody(file, options);
    const work = await divideInPool(pool, body, { ...jobLimits(settings), advice: 'Raise JOB_WORK_LIMIT_SECONDS.' });
    const csv = (options.format ?? body.holds) === 'csv';
    if (csv && work.type !== 'batch') throw new UsageError('Only a book of trades can be written as CSV.');
    const bar = progressBar(process.stderr);
    const parts = await solveInPool(pool, work, { priority: 'job', onProgress: bar.show }).finally(bar.clear);
    await print(csv ? answerAsCsv(parts) : asLine(answerAsJson(work.type, parts)));
    if (work.type === 'batch') reportFailedRows(work, parts);
  } catch (error) {
    if (error instanceof Refusal)
      fail(error.errors.map(({ pointer, detail }) => (pointer ? `${pointer}: ${detail}` : detail)));
    else if (error instanceof ServiceError) fail([error.message]);
    else throw error;
  } finally {
    await pool.close();
  }
}
