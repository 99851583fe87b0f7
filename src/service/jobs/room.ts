// How much memory a job is given when it is accepted, and the refusals for lack of it.
import { RESULT_ROW_BYTES, type Work } from '../books/work.ts';
import { ServiceError } from '../problem.ts';

const JOB_BYTES = 4096;
/** For a chunk's place in a queue. */
const CHUNK_BYTES = 512;
const KEY_BYTES = 25;

export const bytesOf = (parts: readonly Uint8Array[]): number =>
  parts.reduce((sum, { length }) => sum + length, JOB_BYTES);

/** About the most that a job holds at once: its request and its result. */
export const footprintOf = ({ shared, markets, chunks, rows, extraBytes = 0 }: Work): number =>
  bytesOf([shared, ...Object.values(markets), ...chunks.map(({ input }) => input)]) +
  chunks.reduce((sum, chunk) => sum + CHUNK_BYTES + KEY_BYTES * chunk.markets.length, 0) +
  RESULT_ROW_BYTES * rows +
  extraBytes;

const noRoom = (reason: string) => new ServiceError('overloaded', `${reason} Try again later.`, { retryAfter: 10 });

export const tooManyJobs = (limit: number): ServiceError =>
  noRoom(`There are ${limit} unfinished jobs, which is the limit.`);

export const memoryFull = (): ServiceError => noRoom('The memory for jobs and their results is full.');

/** Why a job that does not fit is refused: for now, or for good if it needs more than all `capacity` bytes. */
export function doesNotFit(needed: number, capacity: number): ServiceError {
  if (needed <= capacity) return memoryFull();
  const [has, needs] = [capacity, needed].map((bytes) => Math.ceil(bytes / 2 ** 20));
  return new ServiceError('too-large', `This job needs about ${needs} MB, and all jobs together have ${has} MB.`);
}
