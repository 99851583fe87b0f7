// Refuses a file as soon as what has been read of it is too much to hold.
import { BOOK_LIMITS } from '../../api/book-limits.ts';
import { mebibytes } from '../../api/body-limits.ts';
import { Refusal } from '../../input/refusal.ts';
import { type BookOptions, checkRows } from '../../pricing/work-items.ts';
import { tooMany } from '../text.ts';

export interface ReadingOptions extends BookOptions {
  /** The most bytes that the rows of a file may take in memory. No limit by default. */
  readonly cellBytesLimit?: number;
}

/** Each cell takes memory even when empty. A spreadsheet's million rows of a dozen columns fit. */
export const MAX_CELLS = 16_000_000;
const MAX_FILLED_CELLS = 5_000_000;

/** What V8 takes for a row with its entries in the lists of rows, for a place in a row, and for a string besides its text. */
const BYTES = { row: 250, cell: 8, string: 20 };

/** Which rows are trades is not known yet, so each may come with a line of headings or totals. */
export const maxLines = ({ rowLimit = Infinity }: BookOptions): number => 2 * rowLimit;

export function checkLines(lines: number, options: BookOptions): void {
  if (lines > maxLines(options)) checkRows(lines, options, '');
}

export class SizeGuard {
  private readonly options: ReadingOptions;
  private cells = 0;
  private filled = 0;
  private characters = 0;
  private bytes = 0;

  constructor(options: ReadingOptions) {
    this.options = options;
  }

  /** `replaced` is the row's earlier form, which was counted already. */
  addRow(cells: readonly string[], replaced?: readonly string[]): void {
    this.options.progress?.(0);
    if (replaced) this.count(replaced, -1);
    this.count(cells, 1);
    if (this.cells > MAX_CELLS) throw tooMany(MAX_CELLS, 'cells, counting the empty ones');
    if (this.filled > MAX_FILLED_CELLS) throw tooMany(MAX_FILLED_CELLS, 'values');
    this.checkMemory();
  }

  /** Text that is held outside any row, with `extraBytes` of objects. */
  addString(text: string, extraBytes = 0): void {
    this.bytes += BYTES.cell + BYTES.string + text.length + extraBytes;
    this.checkMemory();
  }

  private count(cells: readonly string[], sign: 1 | -1): void {
    let [filled, characters] = [0, 0];
    for (const { length } of cells) {
      if (length > 0) filled++;
      characters += length;
    }
    this.cells += sign * cells.length;
    this.filled += sign * filled;
    this.characters += sign * characters;
    if (filled > 0) this.bytes += sign * (BYTES.row + BYTES.cell * cells.length + BYTES.string * filled + characters);
  }

  /** A workbook stores a repeated text once, so its size does not bound that of its rows. */
  checkCharacters(): void {
    if (this.characters > BOOK_LIMITS.unpackedBytes) throw tooMany(BOOK_LIMITS.unpackedBytes, 'characters');
  }

  private checkMemory(): void {
    const { cellBytesLimit = Infinity } = this.options;
    if (this.bytes <= cellBytesLimit) return;
    const detail = `The cells of this file take over ${mebibytes(cellBytesLimit)}, which is all that the limit on memory leaves for them. Split the book, or leave out sheets and columns that are not needed.`;
    throw new Refusal('too-much-work', [{ pointer: '', detail }]);
  }
}
