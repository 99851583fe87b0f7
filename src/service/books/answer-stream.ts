import { setImmediate as nextTurn } from 'node:timers/promises';
import { asCsv } from '../../sheets/files/write-csv.ts';
import { asWorkbook, tableOf } from '../../sheets/write-results.ts';
import { NO_PREFACE, openBatch, type Parts } from './preface.ts';
import type { BatchResult } from './schemas.ts';
import { isBook, isListing, readList, type WorkType } from './work.ts';

export type Text = AsyncGenerator<Uint8Array | string>;

/** The JSON of an answer, part by part, so that a large one is never copied whole. */
export async function* answerAsJson(type: WorkType, parts: Parts): Text {
  if (!isListing(type) && !isBook(type)) {
    yield* parts;
    return;
  }
  const batch = isBook(type) ? await openBatch(parts) : undefined;
  let separator = '';
  yield type === 'portfolio' ? '{"positions":[' : '{"results":[';
  for await (const part of batch?.rows ?? parts) {
    if (separator) yield separator;
    yield part;
    separator = ',';
  }
  const { portfolio, warnings } = batch?.preface ?? NO_PREFACE;
  const { total, totals, leftOut } = portfolio ?? {};
  const rest = JSON.stringify({ total, totals, leftOut, warnings }).slice(1);
  yield batch && batch.preface !== NO_PREFACE ? `],${rest}` : ']}';
}

/** The results in each part. Other callers get a turn after each. */
async function* resultsIn(rows: AsyncIterable<Uint8Array>): AsyncGenerator<BatchResult[]> {
  for await (const part of rows) {
    yield readList<BatchResult>(part);
    await nextTurn();
  }
}

/** The CSV of a book whose parts are JSON. */
export async function* answerAsCsv(parts: Parts, { fileWarnings = true } = {}): Text {
  const { preface, rows } = await openBatch(parts);
  const shown = fileWarnings ? preface : { ...preface, warnings: [] };
  const table = tableOf(shown, { totals: true });
  yield asCsv([table.headings]);
  for await (const results of resultsIn(rows)) yield asCsv(results.map(table.nextRow));
}

export async function* answerAsWorkbook(parts: Parts): Text {
  const { preface, rows } = await openBatch(parts);
  yield* asWorkbook(resultsIn(rows), preface);
}
