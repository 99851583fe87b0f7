import { BOOK_LIMITS } from '../../api/book-limits.ts';
import { type Settings, workLimitOf } from '../settings.ts';
import type { WorkLimits } from './work.ts';

/** A call of many prices may keep every worker busy for this many times the limit of one price. */
const MANY_PRICES = 3;

export function callLimits(settings: Settings): WorkLimits {
  const priceLimit = workLimitOf(settings);
  const workLimit = MANY_PRICES * settings.WORKERS * priceLimit;
  return { rowLimit: BOOK_LIMITS.rows, workLimit, priceLimit, chunkCost: 25_000 };
}

export const JOB_ADVICE = 'Ask for less, or split it into several jobs.';

/** A job's chunks are larger than a call's, since each may cost several exchanges with Redis. */
export function jobLimits({ JOB_WORK_LIMIT_SECONDS }: Settings): WorkLimits {
  const workLimit = 1e6 * JOB_WORK_LIMIT_SECONDS;
  return { rowLimit: BOOK_LIMITS.jobRows, workLimit, priceLimit: workLimit, chunkCost: 100_000, advice: JOB_ADVICE };
}
