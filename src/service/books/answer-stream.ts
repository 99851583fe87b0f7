import { setImmediate as nextTurn } from 'node:timers/promises';
import { RESULTS_HEADER, resultsAsCsv } from '../csv/write-results.ts';
import { isListing, readList, type WorkType } from './work.ts';

export type Parts = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
export type Text = AsyncGenerator<Uint8Array | string>;

/** The JSON of an answer, part by part, so that a large one is never copied whole. */
export async function* answerAsJson(type: WorkType, parts: Parts): Text {
  if (!isListing(type)) {
    yield* parts;
    return;
  }
  let separator = '';
  yield '{"results":[';
  for await (const part of parts) {
    if (separator) yield separator;
    yield part;
    separator = ',';
  }
  yield ']}';
}

/** The CSV of a batch whose parts are JSON. Other callers get a turn after each. */
export async function* answerAsCsv(parts: Parts): Text {
  yield RESULTS_HEADER;
  for await (const part of parts) {
    yield resultsAsCsv(readList(part));
    await nextTurn();
  }
}
