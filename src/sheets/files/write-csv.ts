import { stringify } from 'csv-stringify/sync';

/**
 * Text that a spreadsheet would run as a formula gets a leading apostrophe, and text with a semicolon or a tab is
 * quoted, so that a spreadsheet that splits there cannot find a formula after it.
 */
export const asCsv = (rows: (string | number | undefined)[][]): string =>
  stringify(rows, { escape_formulas: true, quoted_match: /[;\t\r]/ });
