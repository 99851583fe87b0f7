// What concerns a whole book. It is the first part of the answer, so that it is stored and sent as the rows are.
import type { Warning } from '../../api/answer.ts';
import type { Totals } from '../../api/portfolio.ts';
import type { BatchResult } from './schemas.ts';
import { readList, toBytes } from './work.ts';

export type Parts = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

export interface Preface {
  readonly warnings: readonly Warning[];
  /** The headings of the columns that pass through. */
  readonly kept: readonly string[];
  /** Whether any row has a quantity. */
  readonly valued: boolean;
  readonly portfolio?: {
    readonly totals: Readonly<Record<string, Totals>>;
    /** For each row, the place of its market among `names`. */
    readonly marketOf: readonly (number | null)[];
    readonly names: readonly string[];
  };
}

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
