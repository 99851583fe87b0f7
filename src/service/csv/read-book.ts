import type { FieldError } from '../../input/refusal.ts';
import { yearFraction } from '../../market/day-count.ts';
import { SAME_DATE } from '../../contract/barrier-terms.ts';
import { marketSchema } from '../../market/schema.ts';
import type { BookOptions } from '../../pricing/pieces.ts';
import { cellReader, type CellReader } from './cells.ts';
import { decodeText } from './decode.ts';
import { type Dialect, Misread, quoted } from './dialect.ts';
import { columnLetters, readTable, type Table, type TableRow } from './table.ts';

/** A batch row under construction. The schema checks it afterwards, as it does one from JSON. */
interface Draft {
  contract: {
    payoff: { type?: unknown; cash?: unknown; amount?: unknown };
    maturity?: unknown;
    barrier?: BarrierDraft;
  };
  market: { valuationDate?: unknown; dayCount?: unknown; rateModel?: { type?: string } };
  method?: { type?: unknown };
  greeks?: unknown[];
}

interface BarrierDraft {
  [field: string]: unknown;
  periods?: { until?: unknown }[];
  rebate?: { amount?: unknown; paid?: unknown };
}

function place(draft: Draft, path: readonly string[], value: unknown): void {
  let parent = draft as unknown as Record<string, unknown>;
  for (const key of path.slice(0, -1)) parent = (parent[key] ??= {}) as Record<string, unknown>;
  parent[path[path.length - 1]] = value;
}

function endsEarly({ contract, market }: Draft, lastEnd: unknown): boolean {
  const dayCount = marketSchema.shape.dayCount.parse(market.dayCount);
  const years = (time: unknown) =>
    typeof time === 'string' ? yearFraction(String(market.valuationDate), time, dayCount) : Number(time);
  return years(lastEnd) < years(contract.maturity) * (1 - SAME_DATE);
}

function barrierType(draft: Draft, { periods, lower, upper, lowerGrowth, upperGrowth }: BarrierDraft): string {
  if (periods) return endsEarly(draft, periods.at(-1)?.until) ? 'early-ending' : 'step';
  if (lowerGrowth !== undefined || upperGrowth !== undefined) return 'curved';
  return lower !== undefined && upper !== undefined ? 'double' : 'single';
}

/** A column that is filled down a whole book holds 0 or false in the rows that it does not apply to. */
function completeBarrier(draft: Draft, barrier: BarrierDraft): void {
  if (barrier.rebate && !barrier.rebate.amount) delete barrier.rebate;
  if (barrier.lowerGrowth === 0) delete barrier.lowerGrowth;
  if (barrier.upperGrowth === 0) delete barrier.upperGrowth;
  if (barrier.touched === false) delete barrier.touched;
  if (Object.keys(barrier).length === 0) delete draft.contract.barrier;
  else barrier.type ??= barrierType(draft, barrier);
}

/** Fills in what a row implies without a column of its own. */
function complete(draft: Draft): void {
  const { contract, market, method, greeks } = draft;
  const { payoff, barrier } = contract;
  if (barrier) completeBarrier(draft, barrier);
  if (payoff.type === 'cash' && payoff.amount === undefined && payoff.cash !== undefined) {
    payoff.amount = payoff.cash;
    delete payoff.cash;
  }
  if (market.rateModel) market.rateModel.type = 'cir';
  if (method) method.type ??= 'auto';
  if (greeks?.length === 1 && greeks[0] === 'none') draft.greeks = [];
}

/** A fault in the row's shape. Cells past the header, even empty ones, may mean that a stray delimiter moved the rest. */
function shapeFault({ cells }: TableRow, { columns, delimiter }: Table, paddedWidth: number): string | undefined {
  if (cells.some((cell) => /[\r\n]/.test(cell) && cell.split(delimiter).length >= columns.length / 2)) {
    return 'A quotation mark that is not closed has drawn the rows after it into one cell.';
  }
  const stray = cells.findIndex((cell, index) => cell !== '' && !columns[index]);
  if (cells.length > columns.length && (stray >= 0 || cells.length !== paddedWidth)) {
    const fix = `A value that holds ${quoted(delimiter)} needs quotation marks.`;
    return `There are ${cells.length} cells, and the header has ${columns.length}. ${fix}`;
  }
  return stray < 0 ? undefined : `Column ${columnLetters(stray)} has no heading, but holds ${quoted(cells[stray])}.`;
}

function readRow({ cells }: TableRow, { columns }: Table, read: CellReader) {
  const draft: Draft = { contract: { payoff: {} }, market: {} };
  const errors: FieldError[] = [];
  columns.forEach((column, index) => {
    if (!column || !cells[index]) return;
    const value = read(cells[index], column);
    if (value instanceof Misread) errors.push({ pointer: column.pointer, detail: value.detail });
    else place(draft, column.path, value);
  });
  return { draft, errors };
}

/** The rows of a CSV book, and a function that turns one into a batch row or says which cells it cannot read. */
export function readBook(bytes: Uint8Array, dialect: Dialect, options: BookOptions) {
  const table = readTable(decodeText(bytes, dialect.charset), options);
  const { rows } = table;
  const read = cellReader(table, dialect, options.progress);
  const paddedWidth = rows.every(({ cells }) => cells.length === rows[0].cells.length) ? rows.at(0)?.cells.length : 0;
  const toTrade = (row: TableRow): { trade: unknown; errors: FieldError[] } => {
    const { draft, errors } = readRow(row, table, read);
    const fault = shapeFault(row, table, paddedWidth ?? 0);
    if (fault) return { trade: draft, errors: [{ pointer: '', detail: fault }] };
    if (errors.length === 0) complete(draft);
    return { trade: draft, errors };
  };
  return { rows, toTrade };
}
