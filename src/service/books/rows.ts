import type { PriceRequest } from '../../api/request.ts';
import { readTerms } from '../../contract/terms.ts';
import { Refusal } from '../../input/refusal.ts';
import { withoutPaths } from '../../input/wording.ts';
import type { Progress } from '../../methods/method.ts';
import {
  type CheckedRow,
  type FailedRow,
  planRow,
  refusedRow,
  type RowError,
  type RowResult,
  solveRow,
} from '../../pricing/batch.ts';
import { nearestBarrier } from '../../pricing/distance.ts';
import { type BookOptions, type WorkItem, planEach } from '../../pricing/work-items.ts';
import { problem, refusalProblem } from '../problem.ts';
import { inFileTerms } from '../../sheets/faults.ts';
import type { Book, BookRow, FromFile, Preface } from '../../sheets/book.ts';
import type { BatchResult } from './schemas.ts';
import { attach, SMALL_ATTACHMENT } from '../attachments.ts';
import { type BookHeading, type PlannedRows, workOfBook } from './planned-rows.ts';
import { type Body, packChunks, pastBytes, type Piece, type Work, type WorkLimits } from './work.ts';
import { Overrun } from '../../numerics/work-meter.ts';

export interface PlacedRow<Checked = CheckedRow> extends FromFile {
  readonly index: number;
  readonly row: Checked | FailedRow;
}

export type DividingOptions = BookOptions & WorkLimits & Pick<Body, 'warnings'>;

interface BatchShared {
  readonly advice?: string;
  /** Absent from job format 1. */
  readonly preface?: Preface;
  readonly priceLimit?: number;
}

export function placeRow<Checked extends object>(
  { trade, errors, headingAt, file }: BookRow,
  index: number,
  plan: (trade: unknown) => WorkItem<Checked | FailedRow>,
): WorkItem<PlacedRow<Checked>> {
  const { input, cost } = errors.length > 0 ? refusedRow(trade, { kind: 'invalid', errors }) : plan(trade);
  if (!headingAt || !('error' in input)) return { input: { index, ...file, row: input }, cost };
  const headed = input.error.errors.map((error) => ({ heading: headingAt(error.pointer), ...error }));
  return { input: { index, ...file, row: { ...input, error: { ...input.error, errors: headed } } }, cost };
}

/** Once every row has been read. */
export const prefaceOf = <Row>(book: Book<Row>, valued: boolean, { warnings = [] }: DividingOptions): Preface => ({
  warnings: [...warnings, ...(book.warnings?.() ?? [])],
  kept: book.kept ?? [],
  valued,
  ...(book.kept && { read: true }),
});

/** Rows that repeat a large market share one copy. A market of plain numbers is not worth a look. */
function detachMarket(piece: WorkItem<PlacedRow>, markets: Record<string, Uint8Array>): Piece {
  const { input: placed, cost } = piece;
  if (!('request' in placed.row)) return piece;
  const { request } = placed.row;
  const json = Object.values(request.market).some((field) => field instanceof Object) && JSON.stringify(request.market);
  if (!json || json.length <= SMALL_ATTACHMENT) return piece;
  const row = { ...placed.row, request: { ...request, market: undefined } };
  return { input: { ...placed, row }, cost, market: attach(markets, json) };
}

/** The first piece of a book is null, and stands for the preface. */
export function planRows(
  indices: readonly number[],
  rowAt: (index: number) => BookRow,
  options: DividingOptions,
): PlannedRows {
  let [valued, ofPasts] = [false, 0];
  const markets = {};
  function* pieces(): Generator<Piece> {
    if ((indices.at(0) ?? 0) === 0) yield { input: null, cost: 0 };
    yield* planEach(indices, options, (index) => {
      const piece = placeRow(rowAt(index), index, (trade) => planRow(trade, options.priceLimit));
      const checked = piece.input.row;
      valued ||= 'quantity' in checked;
      if ('request' in checked) ofPasts += pastBytes(checked.request.contract, checked.request.market);
      return detachMarket(piece, markets);
    });
  }
  const chunks = packChunks(pieces(), options.chunkCost, markets);
  return { chunks, markets, extraBytes: ofPasts, valued, started: ofPasts > 0 };
}

export function batchHeading<Row>(book: Book<Row>, options: DividingOptions): BookHeading {
  const { advice, priceLimit, workLimit } = options;
  const shared = { advice, priceLimit, preface: prefaceOf(book, false, options) } satisfies BatchShared;
  return { type: 'batch', shared, markets: {}, rows: book.rows.length, workLimit };
}

export function divideBook<Row>(book: Book<Row>, options: DividingOptions): Work {
  const planned = planRows([...book.rows.keys()], (index) => book.toTrade(book.rows[index], index), options);
  return workOfBook(batchHeading(book, options), [planned]);
}

interface Answering extends Pick<BatchShared, 'advice'> {
  /** The place in the whole request of one in the row. */
  readonly pointerOf: (pointer: string) => string;
  readonly progress: Progress;
  /** What the row is priced as, unless it has failed. */
  readonly trade?: Pick<PriceRequest, 'contract' | 'market'> | undefined;
  /** In a portfolio, the name of its market. */
  readonly market?: string | undefined;
}

/** A file's reader has no request to look these up in, nor any use for the paths of one. */
function forFile({ state, warnings }: Exclude<RowResult, FailedRow>, { trade, market }: Answering) {
  const isWatched =
    (state === 'alive' || state === 'knocked-in') && (trade?.contract.barrier ?? trade?.contract.barriers);
  return {
    warnings: warnings.map(({ code, message }) => ({ code, message: withoutPaths(message) })),
    market,
    nearestBarrier: trade && isWatched ? nearestBarrier(readTerms(trade.contract, trade.market)) : undefined,
  };
}

function rowProblem({ kind, errors }: RowError, { fileRow, sheet }: FromFile, { advice, pointerOf }: Answering) {
  const placed = errors.map((error) => {
    const pointer = pointerOf(error.pointer);
    return { pointer, detail: fileRow === undefined ? error.detail : inFileTerms(error, fileRow, sheet, pointer) };
  });
  // In CSV the detail is all that comes back, so it lists every fault, by row and column.
  const told = fileRow === undefined ? placed : [{ pointer: '', detail: placed.map(({ detail }) => detail).join(' ') }];
  return { ...refusalProblem(new Refusal(kind, told), advice), errors: placed };
}

export function answerRow(
  placed: PlacedRow<Pick<FailedRow, 'id'>>,
  solve: () => RowResult,
  answering: Answering,
): BatchResult {
  const { row, kept, readAs, currency, state, warnings = [] } = placed;
  try {
    const result = solve();
    if ('error' in result) return { id: result.id, error: rowProblem(result.error, placed, answering), kept };
    const told = placed.fileRow === undefined ? result : { ...result, ...forFile(result, answering) };
    return { ...told, ...(state && { state }), warnings: [...warnings, ...told.warnings], currency, readAs, kept };
  } catch (error) {
    if (error instanceof Overrun) throw error;
    // After a cancellation this throws again. Anything else is a method's fault, which must not fail the other rows.
    answering.progress(1);
    const detail = 'The service failed on this row. Sent alone to POST /v1/price, it leaves the cause in the log.';
    return { id: row.id, error: problem('internal', detail), kept };
  }
}

export function solvePiece({ advice, preface, priceLimit }: BatchShared, piece: PlacedRow | null, progress: Progress) {
  if (!piece) return [{ preface }];
  const pointerOf = (pointer: string) => `/requests/${piece.index}${pointer}`;
  const trade = 'request' in piece.row ? piece.row.request : undefined;
  return [answerRow(piece, () => solveRow(piece.row, progress, priceLimit), { advice, pointerOf, progress, trade })];
}
