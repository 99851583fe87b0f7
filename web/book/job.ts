import type { BatchResult } from '../../src/service/books/schemas.ts';
import type { Problem } from '../../src/service/problem.ts';
import { call, callForJson, Failure } from '../api.ts';
import { pause } from '../latest.ts';

/** What the page reads of GET /v1/jobs/{id}. */
export interface Job {
  readonly id: string;
  readonly status: 'queued' | 'running' | 'done' | 'failed' | 'cancelled';
  readonly progress: number;
  readonly rows: number;
  readonly error?: Problem;
  readonly result?: { readonly results: BatchResult[] };
}

export interface PricedBook {
  readonly results: readonly BatchResult[];
  readonly csv: Blob;
}

const FIRST_POLL = 100;
const LONGEST_POLL = 1000;

async function follow(submitted: Job, signal: AbortSignal, onProgress: (job: Job) => void): Promise<PricedBook> {
  const path = `v1/jobs/${submitted.id}`;
  let job = submitted;
  for (let wait = FIRST_POLL; !job.result; wait = Math.min(1.3 * wait, LONGEST_POLL)) {
    signal.throwIfAborted();
    if (job.status === 'failed' || job.status === 'cancelled') {
      throw new Failure(job.error?.detail ?? 'The job was cancelled.');
    }
    onProgress(job);
    await pause(wait);
    job = await callForJson<Job>(path, { signal });
  }
  // Fetched now, since the service forgets a job after a while.
  const csv = await call(`${path}/result`, { headers: { accept: 'text/csv' }, signal });
  return { results: job.result.results, csv: await csv.blob() };
}

/** Prices a CSV file as a job. The file goes as its bytes, so that the service works out its encoding. */
export async function priceBook(
  file: Blob,
  dialect: URLSearchParams,
  signal: AbortSignal,
  onProgress: (job: Job) => void,
): Promise<PricedBook> {
  // Not aborted on the way: without its id, a job that was accepted could not be cancelled.
  const init = { method: 'POST', headers: { 'content-type': 'text/csv' }, body: file };
  const job = await callForJson<Job>(`v1/jobs?${dialect.toString()}`, init);
  try {
    return await follow(job, signal, onProgress);
  } catch (error) {
    // Nobody will read the result, so the workers are freed.
    call(`v1/jobs/${job.id}`, { method: 'DELETE' }).catch(() => undefined);
    throw error;
  }
}
