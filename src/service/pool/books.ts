import type { SolvedChunk } from '../../../workers/chunks.ts';
import type { RunOptions, Signal } from './call.ts';
import type { Pool } from './pool.ts';
import { type Body, isListing, type Work, type WorkLimits } from '../books/work.ts';
import { keyOf, pick } from '../attachments.ts';
import { planInPool } from './sections.ts';

/** Microseconds to read and plan a body: some for any, and more by its length. */
const DIVIDING_COST = 1000;
export const BYTE_COST = { csv: 1, xlsx: 10, json: 0.15 };
const OUTPUT_BYTE_COST = 0.02;
/** A body that takes longer than this to divide waits its turn with other bulk work. */
const QUICK_DIVIDING = 10_000;

export async function divideInPool(pool: Pool, body: Body, limits: WorkLimits, signal?: Signal): Promise<Work> {
  const reading = body.bytes.length * BYTE_COST['file' in body ? body.holds : 'json'];
  const cost =
    DIVIDING_COST +
    reading +
    (body.markets?.length ?? 0) * BYTE_COST.json +
    (body.history?.length ?? 0) * BYTE_COST.csv;
  const priority = cost < QUICK_DIVIDING ? 'quote' : 'bulk';
  const divided = await pool.run('divide', { input: { body, limits, inSections: true }, cost }, { priority, signal });
  return 'sections' in divided ? planInPool(pool, body.bytes, divided, { limits, signal }) : divided;
}

/** Turns the outputs of work that is not a listing into the parts of its answer. */
export function combineInPool(
  pool: Pool,
  { type, shared }: Pick<Work, 'type' | 'shared'>,
  outputs: readonly Uint8Array[],
  options: RunOptions,
): Promise<Uint8Array[]> {
  const cost = outputs.reduce((sum, { length }) => sum + 10 + OUTPUT_BYTE_COST * length, 100);
  return pool.run('combineChunks', { input: { type, shared, outputs }, cost }, options);
}

/** The parts of the answer: rows, some at a time, or any other answer whole. */
export async function solveInPool(
  pool: Pool,
  work: Work,
  options: RunOptions & { priority?: 'job' },
): Promise<Uint8Array[]> {
  const { type, shared, markets, chunks, workLimit } = work;
  const sharedKey = keyOf(shared);
  let doneBefore = 0;
  const pieces = chunks.map(({ input: chunk, cost, markets: keys }) => ({
    get input() {
      return { type, chunk, sharedKey, workLimit, doneBefore };
    },
    attachments: { [sharedKey]: shared, ...pick(markets, keys) },
    cost,
  }));
  const keep = (chunk: SolvedChunk) => {
    doneBefore += chunk.work;
    return chunk;
  };
  // Work that is one chunk is no more than a quote, and is served like one.
  const solved =
    pieces.length === 1
      ? [await pool.run('solveChunk', pieces[0], options)]
      : await pool.runAll('solveChunk', pieces, { ...options, keep });
  const outputs = solved.map(({ output }) => output);
  if (isListing(type)) return outputs;
  return combineInPool(pool, work, outputs, { priority: options.priority, signal: options.signal });
}
