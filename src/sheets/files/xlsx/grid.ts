// The filled cells of a sheet, put in their places as they are read.
import { NOT_CALCULATED, tooMany } from '../../text.ts';
import { MAX_COLUMNS, type SheetRow } from '../sheet.ts';
import type { SizeGuard } from '../size-guard.ts';
import { damaged } from './directory.ts';

export interface Cell {
  readonly text: string;
  /** Whether it is stored as a number, and what its format writes beside that. */
  readonly stored?: boolean;
  readonly beside?: string | undefined;
}

/** A row's number is from 1, and a column's index from 0. */
export interface Address {
  readonly row: number;
  readonly column: number;
}

export interface CellRange {
  readonly first: Address;
  readonly last: Address;
}

const MAX_SPANNED_CELLS = 1_000_000;
const [LETTER_A, LOWER_CASE] = [65, 32];

export function addressOf(name: string): Address {
  let [at, column] = [0, 0];
  for (; name.charCodeAt(at) >= LETTER_A; at++)
    column = 26 * column + (name.charCodeAt(at) & ~LOWER_CASE) - LETTER_A + 1;
  const row = Number(name.slice(at));
  if (column < 1 || column > MAX_COLUMNS || !Number.isSafeInteger(row) || row < 1) throw damaged();
  return { row, column: column - 1 };
}

export function rangeOf(name: string): CellRange {
  const [first, last = first] = name.replaceAll('$', '').split(':', 2).map(addressOf);
  return { first, last };
}

const isSame = <Item>(list: readonly Item[], other: readonly Item[] | undefined): other is readonly Item[] =>
  list.length === other?.length && list.every((item, at) => item === other[at]);

const cellsOf = (row: SheetRow | undefined): (Cell | undefined)[] =>
  row?.cells.map((text, at) => (text ? { text, stored: row.stored?.[at], beside: row.formats?.[at] } : undefined)) ??
  [];

export class Grid {
  readonly guard: SizeGuard;
  private readonly byNumber = new Map<number, SheetRow>();
  private last: SheetRow | undefined;
  private spanned = 0;

  constructor(guard: SizeGuard) {
    this.guard = guard;
  }

  get size(): number {
    return this.byNumber.size;
  }

  get rows(): SheetRow[] {
    return [...this.byNumber.values()].sort((a, b) => a.number - b.number);
  }

  /** A row may come in several pieces and in any order, but no cell twice. */
  add(number: number, cells: (Cell | undefined)[], hidden: boolean): void {
    const earlier = this.byNumber.get(number);
    for (const [at, cell] of cellsOf(earlier).entries()) {
      if (cell && cells[at]) throw damaged();
      cells[at] ??= cell;
    }
    this.put(number, cells, hidden || earlier?.hidden);
  }

  /** Counts the cells of a range that is to be walked. */
  span(range: CellRange): CellRange {
    const { first, last } = range;
    this.spanned += (Math.abs(last.row - first.row) + 1) * (Math.abs(last.column - first.column) + 1);
    if (this.spanned > MAX_SPANNED_CELLS) throw tooMany(MAX_SPANNED_CELLS, 'merged or linked cells');
    return range;
  }

  /** A merged cell holds its value all over its range, unless it is alone in its row, as a title is. */
  merge(range: CellRange): void {
    const top = cellsOf(this.byNumber.get(range.first.row));
    if (top.filter(Boolean).length > 1) this.change(range, () => top[range.first.column]);
  }

  /** Marks the cells of a formula's range that `isUncalculated` picks. */
  markUncalculated(range: CellRange, formula: string, isUncalculated: (cell: Cell | undefined) => boolean): void {
    const mark = { text: `${NOT_CALCULATED} =${formula}` };
    this.change(range, (cell) => (isUncalculated(cell) ? mark : cell));
  }

  /** Rows that hold nothing of their own are the lower part of one tall row, and no further trades. */
  private change({ first, last }: CellRange, changed: (cell: Cell | undefined) => Cell | undefined): void {
    for (let number = first.row; number <= last.row; number++) {
      const row = this.byNumber.get(number);
      if (!row) continue;
      const cells = cellsOf(row);
      for (let column = first.column; column <= last.column; column++) cells[column] = changed(cells[column]);
      this.put(number, cells, row.hidden);
    }
  }

  private put(number: number, given: readonly (Cell | undefined)[], hidden: boolean | undefined): void {
    const dense = [...given];
    const cells = dense.map((cell) => cell?.text ?? '');
    const stored = dense.map((cell) => cell?.stored === true);
    const formats = dense.some((cell) => cell?.beside) ? dense.map((cell) => cell?.beside) : undefined;
    this.guard.addRow(cells, this.byNumber.get(number)?.cells);
    // The rows of a table are mostly alike in these two, and then share them.
    const { last } = this;
    this.last = {
      number,
      cells,
      stored: isSame(stored, last?.stored) ? last.stored : stored,
      formats: formats && isSame(formats, last?.formats) ? last.formats : formats,
      hidden,
    };
    if (cells.some(Boolean)) this.byNumber.set(number, this.last);
    else this.byNumber.delete(number);
  }
}
