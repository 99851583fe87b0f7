import { stringify } from 'csv-stringify/sync';
import { GREEKS } from '../../contract/schemas/request.ts';
import type { BatchResult } from '../books/schemas.ts';

const HEADINGS = ['id', 'price', 'errorEstimate', 'standardError', ...GREEKS, 'state', 'method', 'warnings', 'error'];

export const RESULTS_HEADER = stringify([HEADINGS]);

function cellsOf(result: BatchResult): unknown[] {
  // A negative number as an id is a name too, and gets the apostrophe of one.
  const id = result.id?.toString();
  if ('error' in result) return [id, ...HEADINGS.slice(2).map(() => undefined), result.error.detail];
  const { price, errorEstimate, standardError, greeks, state, method, warnings } = result;
  const figures = [price, errorEstimate, standardError, ...GREEKS.map((greek) => greeks[greek])];
  return [id, ...figures, state, method.type, warnings.map(({ message }) => message).join(' '), undefined];
}

/**
 * One line for each result. Text that a spreadsheet would run as a formula gets a leading apostrophe, and text with
 * a semicolon or a tab is quoted, so that a spreadsheet that splits there cannot find a formula after it.
 */
export const resultsAsCsv = (results: readonly BatchResult[]): string =>
  stringify(results.map(cellsOf), { escape_formulas: true, quoted_match: /[;\t\r]/ });
