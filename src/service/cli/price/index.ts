import { extname } from 'node:path';
import { Refusal } from '../../../input/refusal.ts';
import { answerAsCsv, answerAsJson, answerAsWorkbook, type Text } from '../../books/answer-stream.ts';
import { jobLimits } from '../../books/limits.ts';
import { splitPreface } from '../../books/preface.ts';
import { isBook, type Work } from '../../books/work.ts';
import { divideInPool, solveInPool } from '../../pool/books.ts';
import { Pool } from '../../pool/pool.ts';
import { ServiceError } from '../../problem.ts';
import { readSettings, UsageError } from '../../settings.ts';
import { progressBar } from '../progress-bar.ts';
import { fail, linesOf, print, readArguments, tell } from '../terminal.ts';
import { pnlTable, totalsTable } from '../totals.ts';
import { eventsOf, outcomeOf } from './events.ts';
import { FORMATS, optionsSchema, UNITS, USAGE } from './options.ts';
import { bodyOf } from './request.ts';

export { USAGE };

/** How many failed rows are repeated on standard error. */
const FAILURES_SHOWN = 10;

async function* asLine(text: Text): Text {
  yield* text;
  yield '\n';
}

function reportOnBook(work: Work, parts: readonly Uint8Array[], withSummary: boolean): void {
  const { warnings, portfolio } = splitPreface(parts.slice(0, 1)).preface;
  tell(warnings.map(({ message }) => message));
  const results = parts.flatMap((part) => splitPreface([part]).results.map(outcomeOf));
  const failures = results.flatMap((row) => ('error' in row ? row.error : []));
  if (withSummary) {
    const byName = { ...portfolio?.totals, ...(portfolio?.total && { 'all markets': portfolio.total }) };
    const tables = portfolio ? [totalsTable(byName), UNITS, pnlTable(byName)] : [];
    const events = [...eventsOf(work, results), `Failed:${failures.length > 0 ? '' : ' none'}`];
    console.error([...tables, events.join('\n')].filter(Boolean).join('\n\n'));
  }
  if (failures.length > 0)
    fail([...failures.slice(0, FAILURES_SHOWN), `${failures.length} of ${work.rows} rows have no price.`]);
}

export async function run(args: string[]): Promise<void> {
  const { file, ...options } = readArguments(args, optionsSchema, USAGE);
  const { output, previous, history, markets, profile } = options;
  if (output !== undefined && [file, markets, previous, profile, ...(history ?? [])].includes(output))
    throw new UsageError(`--output would write over ${output}, which is read.`);
  const wanted = options.format ?? FORMATS.find((each) => extname(output ?? '').toLowerCase() === `.${each}`);
  if (wanted === 'xlsx' && output === undefined && process.stdout.isTTY)
    throw new UsageError('Send a workbook to a file, with --output prices.xlsx.');
  const settings = readSettings();
  const pool = new Pool(settings);
  try {
    const body = await bodyOf(file, options);
    const work = await divideInPool(pool, body, { ...jobLimits(settings), advice: 'Raise JOB_WORK_LIMIT_SECONDS.' });
    const format = wanted ?? ('file' in body ? 'csv' : 'json');
    if (format !== 'json' && !isBook(work.type))
      throw new UsageError('Only a book of trades can be written as a table.');
    const bar = progressBar(process.stderr);
    const parts = await solveInPool(pool, work, { priority: 'job', onProgress: bar.show }).finally(bar.clear);
    if (format === 'xlsx') await print(answerAsWorkbook(parts), output);
    else if (format === 'csv') await print(answerAsCsv(parts, { fileWarnings: false }), output);
    else await print(asLine(answerAsJson(work.type, parts)), output);
    if (isBook(work.type))
      reportOnBook(work, parts, (output ?? previous ?? history) !== undefined || process.stderr.isTTY);
  } catch (error) {
    if (error instanceof Refusal) fail(linesOf(error));
    else if (error instanceof ServiceError) fail([error.message]);
    else throw error;
  } finally {
    await pool.close();
  }
}
