// What a CSV file and each sheet of a workbook come down to: numbered rows of text.
import { type BookOptions, checkRows } from '../../pricing/work-items.ts';
import { tooMany } from '../text.ts';

export interface SheetRow {
  /** As a spreadsheet numbers it: from 1, with titles, the header and empty rows counted. */
  readonly number: number;
  /** Trimmed. */
  readonly cells: readonly string[];
  /** True for each cell that a workbook stores as a number. */
  readonly stored?: readonly boolean[];
  /** What the format of such a cell writes beside it, such as a currency. */
  readonly formats?: readonly (string | undefined)[];
  readonly hidden?: boolean;
}

/** Opens the text of a cell whose formula has no value. */
export const NOT_CALCULATED = '#NOT CALCULATED!';

export interface Sheet {
  /** In a workbook. */
  readonly name?: string;
  readonly hidden?: boolean;
  /** Of a CSV file. */
  readonly delimiter?: string;
  /** The day that its serial dates count from, in milliseconds. */
  readonly epoch: number;
  /** Those that are not empty. */
  readonly rows: readonly SheetRow[];
}

/** Each cell takes memory even when empty. A spreadsheet's million rows of a dozen columns fit. */
export const MAX_CELLS = 16_000_000;
const MAX_FILLED_CELLS = 5_000_000;

/** Gives a function that is shown each row as it is read, and refuses a file that grows too large to hold. */
export function sizeGuard(options: BookOptions): (cells: readonly string[]) => void {
  let [rows, filled] = [0, 0];
  return (cells) => {
    options.progress?.(0);
    const count = cells.filter((cell) => cell !== '').length;
    if ((filled += count) > MAX_FILLED_CELLS) throw tooMany(MAX_FILLED_CELLS, 'values');
    // Which rows are trades is not known yet, so each may come with a line of headings or totals.
    if (count > 0) checkRows(++rows / 2, options, '');
  };
}

/** A spreadsheet's name for a column: A to Z, then AA. */
export const columnLetters = (index: number): string =>
  (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));

export const rowName = (number: number, sheet?: string): string =>
  sheet === undefined ? `Row ${number}` : `Sheet ${JSON.stringify(sheet)}, row ${number}`;
