// What a CSV file and each sheet of a workbook come down to: numbered rows of text.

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
  /** The first few cells, such as G2, whose formulas have saved values that the workbook itself calls out of date. */
  readonly stale?: readonly string[];
}

/** As in a spreadsheet. */
export const MAX_COLUMNS = 16_384;

/** A spreadsheet's name for a column: A to Z, then AA. */
export const columnLetters = (index: number): string =>
  (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));

export const rowName = (number: number, sheet?: string): string =>
  sheet === undefined ? `Row ${number}` : `Sheet ${JSON.stringify(sheet)}, row ${number}`;

export const STALE_FORMULAS =
  'The workbook asks to be calculated anew, so the values that its formulas saved may be out of date. They were used, as in';

export const staleCells = (sheets: readonly Sheet[]): string[] =>
  sheets.flatMap(({ name, stale = [] }) => stale.map((cell) => `${JSON.stringify(name)}!${cell}`));
