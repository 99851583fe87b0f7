import { MEBIBYTE } from '../../api/body-limits.ts';
import { BOOK_LIMITS } from '../../api/book-limits.ts';
import { type Settings, workLimitOf } from '../settings.ts';
import type { WorkLimits } from './work.ts';

/** A call of many prices may keep every worker busy for this many times the limit of one price. */
const MANY_PRICES = 3;

/** A little over what is measured with the threads loaded and idle. There is one more of them than WORKERS. */
const RESTING_MEGABYTES = { process: 110, thread: 50 };
/** Of what the limit leaves beyond that. The cells are garbage by the time that the results come, but may not be freed. */
const FRACTIONS = { cells: 0.35, book: 0.55 };

/** Whether a second pool of threads would leave half of the memory to work in. */
export const fitsSecondPool = ({ MEMORY_LIMIT_MB: limit = Infinity, WORKERS }: Settings): boolean =>
  RESTING_MEGABYTES.process + 2 * RESTING_MEGABYTES.thread * (WORKERS + 1) <= limit / 2;

function memoryLimits({ MEMORY_LIMIT_MB: limit, WORKERS }: Settings): Partial<WorkLimits> {
  if (limit === undefined) return {};
  const resting = RESTING_MEGABYTES.process + RESTING_MEGABYTES.thread * (WORKERS + 1);
  const free = Math.max(limit - resting, limit / 4);
  const bytes = (fraction: number) => Math.floor(fraction * free) * MEBIBYTE;
  return { cellBytesLimit: bytes(FRACTIONS.cells), bookBytesLimit: bytes(FRACTIONS.book) };
}

export function callLimits(settings: Settings): WorkLimits {
  const priceLimit = workLimitOf(settings);
  const workLimit = MANY_PRICES * settings.WORKERS * priceLimit;
  return { rowLimit: BOOK_LIMITS.rows, workLimit, priceLimit, chunkCost: 25_000, ...memoryLimits(settings) };
}

export const JOB_ADVICE = 'Ask for less, or split it into several jobs.';

/** A job's chunks are larger than a call's, since each may cost several exchanges with Redis. */
export function jobLimits(settings: Settings): WorkLimits {
  const workLimit = 1e6 * settings.JOB_WORK_LIMIT_SECONDS;
  return {
    rowLimit: BOOK_LIMITS.jobRows,
    workLimit,
    priceLimit: workLimit,
    chunkCost: 100_000,
    advice: JOB_ADVICE,
    ...memoryLimits(settings),
  };
}

/** Without Redis, a job that is submitted must also fit in the memory that all jobs share. */
export function submissionLimits(settings: Settings): WorkLimits {
  const limits = jobLimits(settings);
  if (settings.REDIS_URL !== undefined) return limits;
  return { ...limits, bookBytesLimit: Math.min(limits.bookBytesLimit ?? Infinity, settings.JOB_MEMORY_MB * MEBIBYTE) };
}
