import { type FieldError, Refusal } from '../../input/refusal.ts';
import type { Progress } from '../../methods/method.ts';
import { type CheckedRow, planRow, refusedRow, type RowError, solveRow } from '../../pricing/batch.ts';
import { type BookOptions, type Piece, planEach } from '../../pricing/pieces.ts';
import { inFileTerms } from '../csv/faults.ts';
import { problem, refusalProblem } from '../problem.ts';
import type { BatchResult } from './schemas.ts';

/** The rows of a JSON or a CSV book, each read only when its turn comes. */
export interface Book<Row> {
  readonly rows: readonly Row[];
  readonly toTrade: (row: Row, index: number) => { trade: unknown; errors: readonly FieldError[] };
  /** For CSV: the row's number in the file. */
  readonly numberOf?: (row: Row) => number;
}

export interface PlacedRow {
  readonly index: number;
  readonly fileRow?: number;
  readonly row: CheckedRow;
}

export function planBook<Row>(
  { rows, toTrade, numberOf }: Book<Row>,
  options: BookOptions,
): Iterable<Piece<PlacedRow>> {
  return planEach(rows, options, (row, index) => {
    const { trade, errors } = toTrade(row, index);
    const { input, cost } =
      errors.length > 0 ? refusedRow(trade, { kind: 'invalid', errors }) : planRow(trade, options.priceLimit);
    return { input: { index, fileRow: numberOf?.(row), row: input }, cost };
  });
}

function rowProblem({ kind, errors }: RowError, { index, fileRow }: PlacedRow, advice: string | undefined) {
  const details = errors.map((error) => (fileRow === undefined ? error.detail : inFileTerms(error, fileRow)));
  const placed = errors.map(({ pointer }, at) => ({ pointer: `/requests/${index}${pointer}`, detail: details[at] }));
  // In CSV the detail is all that comes back, so it lists every fault, by row and column.
  const told = fileRow === undefined ? placed : [{ pointer: '', detail: details.join(' ') }];
  return { ...refusalProblem(new Refusal(kind, told), advice), errors: placed };
}

export function answerRow(placed: PlacedRow, advice: string | undefined, progress: Progress): BatchResult {
  try {
    const result = solveRow(placed.row, progress);
    return 'error' in result ? { id: result.id, error: rowProblem(result.error, placed, advice) } : result;
  } catch {
    // After a cancellation this throws again. Anything else is a method's fault, which must not fail the other rows.
    progress(1);
    const detail = 'The service failed on this row. Sent alone to POST /v1/price, it leaves the cause in the log.';
    return { id: placed.row.id, error: problem('internal', detail) };
  }
}
