// What the two job queues, embedded and Redis, have in common.
import { randomUUID } from 'node:crypto';
import type { BaseLogger } from 'pino';
import { Refusal } from '../../input/refusal.ts';
import { JOB_ADVICE } from '../books/limits.ts';
import type { Parts } from '../books/preface.ts';
import type { Work } from '../books/work.ts';
import type { WaitingChunks } from '../metrics.ts';
import { type Problem, problemOf, refusalProblem } from '../problem.ts';
import type { Idempotency } from './idempotency.ts';
import type { JobState } from './schemas.ts';

/** All the names under which one caller's jobs may be stored. */
export type Owners = readonly string[];

/** The unfinished jobs, and the failures so far. */
export interface Backlog extends WaitingChunks {
  readonly queued: number;
  readonly running: number;
  readonly oldestCreatedAt: string | undefined;
  readonly failed: number;
}

/** A job is known only to its owner: for anyone else, as for an id that is unknown or expired, there is none. */
export interface Jobs {
  /**
   * A repeat gives the job that the first submission made. Throws `overloaded` when there is no room. Any method throws
   * `unavailable` while the store cannot be used.
   */
  submit(owner: string, work: Work, idempotency?: Idempotency): Promise<JobState>;
  find(owners: Owners, id: string): Promise<JobState | undefined>;
  /** Up to `count` jobs, newest first, from those whose position is before the given one. */
  list(owners: Owners, count: number, before?: string): Promise<JobState[]>;
  /** Stops a job and frees what it holds. One that has finished stays as it is. */
  cancel(owners: Owners, id: string): Promise<JobState | undefined>;
  /** The parts of the answer of a job that `find` gave as done. */
  parts(id: string): Parts;
  backlog(): Promise<Backlog>;
  close(): Promise<void>;
}

export type Log = Pick<BaseLogger, 'debug' | 'info' | 'warn' | 'error'>;

let lastCreation = 0;

export function newJob({ type, rows }: Work): JobState {
  // No two of a process share a millisecond, so that they are listed in the order in which they came.
  lastCreation = Math.max(Date.now(), lastCreation + 1);
  const createdAt = new Date(lastCreation).toISOString();
  return { id: randomUUID(), type, status: 'queued', progress: 0, rows, createdAt };
}

/** Text that sorts jobs by age, and keeps its meaning as a cursor after its job has expired. */
export const positionOf = ({ createdAt, id }: Pick<JobState, 'createdAt' | 'id'>): string =>
  `${Date.parse(createdAt)}_${id}`;

export const newestFirst = (jobs: readonly JobState[], count: number): JobState[] =>
  jobs
    .map((job) => ({ job, position: positionOf(job) }))
    .sort((a, b) => (a.position < b.position ? 1 : -1))
    .slice(0, count)
    .map(({ job }) => job);

export const isFinished = ({ status }: Pick<JobState, 'status'>): boolean =>
  status !== 'queued' && status !== 'running';

/** The most that a job shows before it is done. */
export const NEARLY_DONE = 0.999;

export function finishingTimes(keptSeconds: number) {
  const now = Date.now();
  return { finishedAt: new Date(now).toISOString(), expiresAt: new Date(now + 1000 * keptSeconds).toISOString() };
}

/** What the owner of a job is told of its failure. */
export function failureOf(error: unknown, id: string, log: Log): Problem {
  if (error instanceof Refusal) return refusalProblem(error, JOB_ADVICE);
  log.error({ err: error, job: id }, 'job failed');
  return problemOf(error);
}
