// A book's preface is the first part of the answer, so that it is stored and sent as the rows are.
import type { Preface } from '../../sheets/book.ts';
import type { BatchResult } from './schemas.ts';
import { readList, toBytes } from './work.ts';

export type Parts = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** A job that was stored in format version 1 has none. */
export const NO_PREFACE: Preface = { warnings: [], kept: [], valued: false };

/** The results that some outputs list, and the preface if it is among them. */
export function splitPreface(outputs: readonly Uint8Array[]): { preface: Preface; results: BatchResult[] } {
  const items = outputs.flatMap((output) => readList<BatchResult | { preface: Preface }>(output));
  const preface = items.find((item) => 'preface' in item)?.preface ?? NO_PREFACE;
  return { preface, results: items.filter((item): item is BatchResult => !('preface' in item)) };
}

/** Takes the preface off the parts of a batch's answer. */
export async function openBatch(parts: Parts): Promise<{ preface: Preface; rows: AsyncIterable<Uint8Array> }> {
  const all = (async function* () {
    yield* parts;
  })();
  const first = await all.next();
  const { preface, results } = splitPreface(first.done ? [] : [first.value]);
  const rows = (async function* () {
    if (results.length > 0) yield toBytes(JSON.stringify(results).slice(1, -1));
    yield* all;
  })();
  return { preface, rows };
}
