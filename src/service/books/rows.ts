import type { Warning } from '../../contract/schemas/answer.ts';
import { Refusal } from '../../input/refusal.ts';
import type { Progress } from '../../methods/method.ts';
import { type CheckedRow, planRow, refusedRow, type RowError, solveRow } from '../../pricing/batch.ts';
import { type BookOptions, type Piece, planEach } from '../../pricing/pieces.ts';
import { problem, refusalProblem } from '../problem.ts';
import { inFileTerms } from '../sheets/faults.ts';
import type { CellError } from '../sheets/trade/row-terms.ts';
import type { Preface } from './preface.ts';
import type { BatchResult } from './schemas.ts';
import { type Body, packChunks, toBytes, type Work, type WorkLimits } from './work.ts';

/** What a row of a file has beside its trade. */
interface FromFile {
  /** The row's number in the file. */
  readonly fileRow?: number;
  readonly sheet?: string;
  readonly kept?: Record<string, string>;
  readonly warnings?: readonly Warning[];
}

export interface BookRow {
  readonly trade: unknown;
  readonly errors: readonly CellError[];
  /** The file's heading for a place in the trade. */
  readonly headingAt?: (pointer: string) => string | undefined;
  readonly file?: FromFile;
}

/** The rows of a book in JSON or in a file, each read only when its turn comes. */
export interface Book<Row> {
  readonly rows: readonly Row[];
  readonly toTrade: (row: Row, index: number) => BookRow;
  readonly kept?: Preface['kept'];
  /** Asked for once every row has been read. */
  readonly warnings?: () => readonly Warning[];
}

interface PlacedRow extends FromFile {
  readonly index: number;
  readonly row: CheckedRow;
}

interface Shared {
  readonly advice?: string;
  readonly preface?: Preface;
}

function placeRow({ trade, errors, headingAt, file }: BookRow, index: number, priceLimit?: number): Piece<PlacedRow> {
  const { input, cost } =
    errors.length > 0 ? refusedRow(trade, { kind: 'invalid', errors }) : planRow(trade, priceLimit);
  if (!headingAt || !('error' in input)) return { input: { index, ...file, row: input }, cost };
  const headed = input.error.errors.map((error) => ({ heading: headingAt(error.pointer), ...error }));
  return { input: { index, ...file, row: { ...input, error: { ...input.error, errors: headed } } }, cost };
}

/** The first piece is null, and stands for the preface. */
export function divideBook<Row>(book: Book<Row>, options: BookOptions & WorkLimits & Pick<Body, 'warnings'>): Work {
  const { warnings = [] } = options;
  let valued = false;
  function* pieces() {
    yield { input: null, cost: 0 };
    yield* planEach(book.rows, options, (row, index) => {
      const piece = placeRow(book.toTrade(row, index), index, options.priceLimit);
      valued ||= 'quantity' in piece.input.row;
      return piece;
    });
  }
  const chunks = packChunks(pieces(), options.chunkCost);
  const preface = { warnings: [...warnings, ...(book.warnings?.() ?? [])], kept: book.kept ?? [], valued };
  const shared: Shared = { advice: options.advice, preface };
  return { type: 'batch', shared: toBytes(JSON.stringify(shared)), chunks, rows: book.rows.length };
}

function rowProblem({ kind, errors }: RowError, { index, fileRow, sheet }: PlacedRow, advice: string | undefined) {
  const details = errors.map((error) => (fileRow === undefined ? error.detail : inFileTerms(error, fileRow, sheet)));
  const placed = errors.map(({ pointer }, at) => ({ pointer: `/requests/${index}${pointer}`, detail: details[at] }));
  // In CSV the detail is all that comes back, so it lists every fault, by row and column.
  const told = fileRow === undefined ? placed : [{ pointer: '', detail: details.join(' ') }];
  return { ...refusalProblem(new Refusal(kind, told), advice), errors: placed };
}

function answerRow(placed: PlacedRow, advice: string | undefined, progress: Progress): BatchResult {
  const { row, kept, warnings = [] } = placed;
  try {
    const result = solveRow(row, progress);
    if ('error' in result) return { id: result.id, error: rowProblem(result.error, placed, advice), kept };
    return { ...result, warnings: [...warnings, ...result.warnings], kept };
  } catch {
    // After a cancellation this throws again. Anything else is a method's fault, which must not fail the other rows.
    progress(1);
    const detail = 'The service failed on this row. Sent alone to POST /v1/price, it leaves the cause in the log.';
    return { id: row.id, error: problem('internal', detail), kept };
  }
}

export const solvePiece = ({ advice, preface }: Shared, piece: PlacedRow | null, progress: Progress) => [
  piece ? answerRow(piece, advice, progress) : { preface },
];
