import { BOOK_LIMITS } from '../../src/api/book-limits.ts';
import type { Warning } from '../../src/api/answer.ts';
import type { Totals } from '../../src/api/portfolio.ts';
import type { BatchResult } from '../../src/service/books/schemas.ts';
import { WORKBOOK_TYPE } from '../../src/service/books/media-types.ts';
import type { Problem } from '../../src/service/problem.ts';
import { call, callForJson, Failure } from '../api.ts';
import type { JsonObject } from '../draft.ts';
import { pause } from '../latest.ts';

type Result = { readonly warnings: Warning[] } & (
  { readonly results: BatchResult[] } | { readonly positions: BatchResult[]; readonly totals: Record<string, Totals> }
);

/** What the page reads of GET /v1/jobs/{id}. */
export interface Job {
  readonly id: string;
  readonly status: 'queued' | 'running' | 'done' | 'failed' | 'cancelled';
  readonly progress: number;
  readonly rows: number;
  readonly error?: Problem;
  readonly result?: Result;
}

export interface Book {
  readonly file: File;
  readonly options: URLSearchParams;
  /** The one market of all its rows. Without it, each row has its own. */
  readonly on?: { readonly name: string; readonly market: JsonObject };
}

export interface PricedBook {
  readonly results: readonly BatchResult[];
  readonly warnings: readonly Warning[];
  /** Only of a book on one market. */
  readonly totals?: Totals;
}

const FIRST_POLL = 100;
const LONGEST_POLL = 1000;

/** The file goes as its bytes, so that the service works out its format and encoding. */
function bodyOf({ file, on }: Book, asked: JsonObject): RequestInit {
  if (!on) return { headers: { 'content-type': 'text/csv' }, body: file };
  const body = new FormData();
  body.set('markets', JSON.stringify({ markets: { [on.name]: on.market }, ...asked }));
  body.set('book', file);
  return { body };
}

/** Prices a book as a job. `asked` holds the other fields of a portfolio request. */
export async function runBook(book: Book, asked: JsonObject, signal: AbortSignal, onProgress?: (job: Job) => void) {
  // Not aborted on the way: without its id, a job that was accepted could not be cancelled.
  let job = await callForJson<Job>(`v1/jobs?${book.options.toString()}`, { method: 'POST', ...bodyOf(book, asked) });
  const path = `v1/jobs/${job.id}`;
  try {
    for (let wait = FIRST_POLL; !job.result; wait = Math.min(1.3 * wait, LONGEST_POLL)) {
      signal.throwIfAborted();
      if (job.status === 'failed' || job.status === 'cancelled') {
        throw new Failure(job.error?.detail ?? 'The job was cancelled.', job.error?.errors);
      }
      onProgress?.(job);
      await pause(wait);
      job = await callForJson<Job>(path, { signal });
    }
  } catch (error) {
    // Nobody will read the result, so the workers are freed.
    call(path, { method: 'DELETE' }).catch(() => undefined);
    throw error;
  }
  const { result } = job;
  const priced: PricedBook =
    'results' in result
      ? result
      : { results: result.positions, warnings: result.warnings, totals: Object.values(result.totals).at(0) };
  return { priced, path };
}

/** With the files to download, which are fetched now since the service forgets a job after a while. */
export async function priceBook(book: Book, signal: AbortSignal, onProgress: (job: Job) => void) {
  const { priced, path } = await runBook(book, {}, signal, onProgress);
  const download = async (accept: string) => (await call(`${path}/result`, { headers: { accept }, signal })).blob();
  const fits = priced.results.length <= BOOK_LIMITS.workbookRows;
  const workbook = fits ? download(WORKBOOK_TYPE).catch(() => undefined) : undefined;
  return { priced, csv: await download('text/csv'), xlsx: await workbook };
}
