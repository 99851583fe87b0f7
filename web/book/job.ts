import { BOOK_LIMITS } from '../../src/contract/book-limits.ts';
import type { Warning } from '../../src/contract/schemas/answer.ts';
import type { BatchResult } from '../../src/service/books/schemas.ts';
import { WORKBOOK_TYPE } from '../../src/service/books/workbook-type.ts';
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
  readonly result?: { readonly results: BatchResult[]; readonly warnings: Warning[] };
}

export interface PricedBook {
  readonly results: readonly BatchResult[];
  readonly warnings: readonly Warning[];
  readonly csv: Blob;
  /** Absent for a book that is too long for one. */
  readonly workbook?: Blob;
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
  const download = async (accept: string) => (await call(`${path}/result`, { headers: { accept }, signal })).blob();
  const workbook = job.rows <= BOOK_LIMITS.workbookRows ? download(WORKBOOK_TYPE).catch(() => undefined) : undefined;
  return { ...job.result, csv: await download('text/csv'), workbook: await workbook };
}

/** Prices a file as a job. It goes as its bytes, so that the service works out its format and encoding. */
export async function priceBook(
  file: Blob,
  options: URLSearchParams,
  signal: AbortSignal,
  onProgress: (job: Job) => void,
): Promise<PricedBook> {
  // Not aborted on the way: without its id, a job that was accepted could not be cancelled.
  const init = { method: 'POST', headers: { 'content-type': 'text/csv' }, body: file };
  const job = await callForJson<Job>(`v1/jobs?${options.toString()}`, init);
  try {
    return await follow(job, signal, onProgress);
  } catch (error) {
    // Nobody will read the result, so the workers are freed.
    call(`v1/jobs/${job.id}`, { method: 'DELETE' }).catch(() => undefined);
    throw error;
  }
}
