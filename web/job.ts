// Work that may take long runs as a job, which is asked after until it ends.
import type { Problem } from '../src/service/problem.ts';
import { call, callForJson, Failure } from './api.ts';
import { pause } from './latest.ts';

/** What the page reads of GET /v1/jobs/{id}. */
export interface Job<Result = unknown> {
  readonly id: string;
  readonly status: 'queued' | 'running' | 'done' | 'failed' | 'cancelled';
  readonly progress: number;
  readonly rows: number;
  readonly error?: Problem;
  readonly result?: Result;
}

const FIRST_POLL = 100;
const LONGEST_POLL = 1000;

export async function runJob<Result>(
  query: string,
  sent: RequestInit,
  signal: AbortSignal,
  onProgress?: (job: Job) => void,
): Promise<Result> {
  // Not aborted on the way: without its id, a job that was accepted could not be cancelled.
  let job = await callForJson<Job<Result>>(`v1/jobs?${query}`, { method: 'POST', ...sent });
  const path = `v1/jobs/${job.id}`;
  try {
    for (let wait = FIRST_POLL; !job.result; wait = Math.min(1.3 * wait, LONGEST_POLL)) {
      signal.throwIfAborted();
      if (job.status === 'failed' || job.status === 'cancelled') {
        throw new Failure(job.error?.detail ?? 'The job was cancelled.', job.error?.errors);
      }
      onProgress?.(job);
      await pause(wait);
      job = await callForJson<Job<Result>>(path, { signal });
    }
  } catch (error) {
    // Nobody will read the result, so the workers are freed.
    call(path, { method: 'DELETE' }).catch(() => undefined);
    throw error;
  }
  return job.result;
}
