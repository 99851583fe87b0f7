import type { Warning } from '../../src/api/answer.ts';
import type { Pnl, ReportedTotal, Totals } from '../../src/api/portfolio.ts';
import type { BatchResult } from '../../src/service/books/schemas.ts';
import type { Denomination } from '../desk.ts';
import { type Job, runJob } from '../job.ts';
import type { Market } from '../units.ts';
import { denominationIn, type MarketFile } from '../markets.ts';

export type Row = BatchResult & { readonly pnl?: Pnl };
export type PricedRow = Exclude<Row, { error: unknown }>;

export interface Book {
  readonly file: File;
  readonly history?: File | undefined;
  readonly options: URLSearchParams;
  /** Without them, each row has its own market. */
  readonly on?: MarketFile | undefined;
}

export interface PricedBook {
  readonly book: Book;
  readonly results: readonly Row[];
  readonly warnings: readonly Warning[];
  /** Of the named markets that have a priced trade. */
  readonly totals: ReadonlyMap<string, Totals>;
  readonly total?: ReportedTotal | undefined;
}

interface Result {
  readonly warnings: Warning[];
  readonly results?: Row[];
  readonly positions?: Row[];
  readonly totals?: Record<string, Totals>;
  readonly total?: ReportedTotal;
}

export const pricedRows = ({ results }: Pick<PricedBook, 'results'>): PricedRow[] =>
  results.filter((row) => 'price' in row);

/** A named market, which has this type once the service has priced on it, and what its figures are counted in. */
export function marketIn({ book: { on } }: PricedBook, name: string | undefined): [Market | undefined, Denomination] {
  const market = name === undefined ? undefined : on?.markets[name];
  return [market as Market | undefined, market && name !== undefined ? denominationIn(name, market) : {}];
}

/** The file goes as its bytes, so that the service works out its format and encoding. */
function bodyOf({ file, history, on }: Book): RequestInit {
  if (!on) return { headers: { 'content-type': 'text/csv' }, body: file };
  const body = new FormData();
  body.set('markets', JSON.stringify(on));
  body.set('book', file);
  if (history) body.set('history', history);
  return { body };
}

export async function priceBook(book: Book, signal: AbortSignal, onProgress?: (job: Job) => void): Promise<PricedBook> {
  const answer = await runJob<Result>(book.options.toString(), bodyOf(book), signal, onProgress);
  const { positions = [], results = positions, warnings, totals = {}, total } = answer;
  const used = new Map(pricedRows({ results }).map(({ market, currency }) => [market, currency]));
  const held = Object.entries(totals).filter(([name]) => used.has(name));
  // Where a market tells no currency, its rows may.
  const named = held.map(([name, sums]) => [name, { ...sums, currency: sums.currency ?? used.get(name) }] as const);
  return { book, results, warnings, totals: new Map(named), total };
}
