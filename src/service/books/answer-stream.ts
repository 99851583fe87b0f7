import { setImmediate as nextTurn } from 'node:timers/promises';
import { asCsv, headingsOf, rowsOf } from '../sheets/write-results.ts';
import { NO_PREFACE, openBatch, type Parts } from './preface.ts';
import { isListing, readList, type WorkType } from './work.ts';

export type { Parts };
export type Text = AsyncGenerator<Uint8Array | string>;

/** The JSON of an answer, part by part, so that a large one is never copied whole. */
export async function* answerAsJson(type: WorkType, parts: Parts): Text {
  if (!isListing(type)) {
    yield* parts;
    return;
  }
  const batch = type === 'batch' ? await openBatch(parts) : undefined;
  let separator = '';
  yield '{"results":[';
  for await (const part of batch?.rows ?? parts) {
    if (separator) yield separator;
    yield part;
    separator = ',';
  }
  yield batch && batch.preface !== NO_PREFACE ? `],"warnings":${JSON.stringify(batch.preface.warnings)}}` : ']}';
}

/** The CSV of a batch whose parts are JSON. Other callers get a turn after each. */
export async function* answerAsCsv(parts: Parts, { fileWarnings = true } = {}): Text {
  const { preface, rows } = await openBatch(parts);
  const shown = fileWarnings ? preface : { ...preface, warnings: [] };
  let isFirst = true;
  yield asCsv([headingsOf(shown)]);
  for await (const part of rows) {
    yield asCsv(rowsOf(readList(part), shown, isFirst));
    isFirst = false;
    await nextTurn();
  }
}
