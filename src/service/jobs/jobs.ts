import { randomUUID } from 'node:crypto';
import type { BaseLogger } from 'pino';
import { Refusal } from '../../input/refusal.ts';
import type { Parts } from '../books/answer-stream.ts';
import { JOB_ADVICE } from '../books/limits.ts';
import type { Work } from '../books/work.ts';
import { type Problem, problemOf, refusalProblem, ServiceError } from '../problem.ts';
import type { JobState } from './schemas.ts';

/** A job is known only to its `owner`: for anyone else, as for an id that is unknown or expired, there is none. */
export interface Jobs {
  /** Throws `overloaded` when there is no room. Any method throws `unavailable` while the store cannot be reached. */
  submit(owner: string, work: Work): Promise<JobState>;
  find(owner: string, id: string): Promise<JobState | undefined>;
  /** Stops a job and frees what it holds. One that has finished stays as it is. */
  cancel(owner: string, id: string): Promise<JobState | undefined>;
  /** The parts of the answer of a job that `find` gave as done. */
  parts(id: string): Parts;
  close(): Promise<void>;
}

export type Log = Pick<BaseLogger, 'debug' | 'info' | 'warn' | 'error'>;

export function newJob({ type, rows }: Work): JobState {
  return { id: randomUUID(), type, status: 'queued', progress: 0, rows, createdAt: new Date().toISOString() };
}

export const isFinished = ({ status }: Pick<JobState, 'status'>): boolean =>
  status !== 'queued' && status !== 'running';

/** The most that a job shows before it is done. */
export const NEARLY_DONE = 0.999;

export function finishingTimes(keptSeconds: number) {
  const now = Date.now();
  return { finishedAt: new Date(now).toISOString(), expiresAt: new Date(now + 1000 * keptSeconds).toISOString() };
}

const JOB_BYTES = 4096;
const RESULT_ROW_BYTES = 500;

export const bytesOf = (parts: readonly Uint8Array[]): number =>
  parts.reduce((sum, { length }) => sum + length, JOB_BYTES);

/** About the most that a job holds at once: its request and its result. */
export const footprintOf = ({ shared, chunks, rows }: Work): number =>
  bytesOf([shared, ...chunks.map(({ input }) => input)]) + RESULT_ROW_BYTES * rows;

export const noRoom = (reason: string): ServiceError =>
  new ServiceError('overloaded', `${reason} Try again later.`, { retryAfter: 10 });

export const tooManyJobs = (limit: number): ServiceError =>
  noRoom(`There are ${limit} unfinished jobs, which is the limit.`);

/** Throws unless a job fits beside the `held` bytes in a store of `capacity` bytes. */
export function checkRoom(work: Work, held: number, capacity: number): void {
  const needed = footprintOf(work);
  if (needed > capacity) {
    const [has, needs] = [capacity, needed].map((bytes) => Math.ceil(bytes / 2 ** 20));
    throw new ServiceError('too-large', `This job needs about ${needs} MB, and all jobs together have ${has} MB.`);
  }
  if (held + needed > capacity) throw noRoom('The memory for jobs and their results is full.');
}

/** What the owner of a job is told of its failure. */
export function failureOf(error: unknown, id: string, log: Log): Problem {
  if (error instanceof Refusal) return refusalProblem(error, JOB_ADVICE);
  log.error({ err: error, job: id }, 'job failed');
  return problemOf(error);
}
