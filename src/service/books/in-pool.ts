import type { Body } from '../../../workers/books.ts';
import type { RunOptions, Signal } from '../pool/call.ts';
import type { Pool } from '../pool/pool.ts';
import { isListing, type Work, type WorkLimits } from './work.ts';

/** Microseconds to read and plan a body: some for any, and more by its length. */
const DIVIDING_COST = 1000;
const BYTE_COST = { csv: 0.5, json: 0.15 };
/** A body that takes longer than this to divide waits its turn with other bulk work. */
const QUICK_DIVIDING = 10_000;

export function divideInPool(pool: Pool, body: Body, limits: WorkLimits, signal?: Signal): Promise<Work> {
  const cost = DIVIDING_COST + body.bytes.length * BYTE_COST[body.holds === 'csv' ? 'csv' : 'json'];
  const priority = cost < QUICK_DIVIDING ? 'quote' : 'bulk';
  return pool.run('divide', { input: { body, limits }, cost }, { priority, signal });
}

/** Turns the outputs of work that is not a listing into its answer. */
export function combineInPool(
  pool: Pool,
  { type, shared }: Pick<Work, 'type' | 'shared'>,
  outputs: readonly Uint8Array[],
  options: RunOptions,
): Promise<Uint8Array> {
  return pool.run('combineChunks', { input: { type, shared, outputs }, cost: 100 + 10 * outputs.length }, options);
}

interface SolveOptions extends RunOptions {
  readonly priority?: 'job';
  readonly csv?: boolean;
}

/** The parts of the answer: a listing's rows by chunk, or any other answer whole. */
export async function solveInPool(pool: Pool, work: Work, { csv, ...options }: SolveOptions): Promise<Uint8Array[]> {
  const { type, shared, chunks } = work;
  const pieces = chunks.map(({ input: chunk, cost }) => ({ input: { type, shared, chunk, csv }, cost }));
  // Work that is one chunk is no more than a quote, and is served like one.
  const outputs =
    pieces.length === 1
      ? [await pool.run('solveChunk', pieces[0], options)]
      : await pool.runAll('solveChunk', pieces, options);
  if (isListing(type)) return outputs;
  return [await combineInPool(pool, work, outputs, { priority: options.priority, signal: options.signal })];
}
