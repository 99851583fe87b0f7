import { withoutPaths } from '../input/wording.ts';
import { rowName } from './files/sheet.ts';
import { columnAt, columnWithin } from './columns.ts';
import type { CellError } from './trade/row-terms.ts';

/** What is said of a JSON request, and what that means for a row of cells. */
const REWORDINGS: readonly (readonly [RegExp, string])[] = [
  [/^Unknown key\..*/, 'This does not apply to a trade of this kind, or to its method. Leave it empty.'],
  [/^This is required\..*/, 'A value is needed.'],
  [/^A single barrier takes exactly one.*/, 'A single barrier takes exactly one level.'],
  [/market\.valuationDate/, 'a valuationDate'],
];

/** Says a fault of a row in the terms of the file that it came from. `whole` is its pointer in the whole request. */
export function inFileTerms(
  { pointer, detail, heading }: CellError,
  row: number,
  sheet: string | undefined,
  whole: string,
): string {
  if (whole.startsWith('/markets/')) return `${rowName(row, sheet)}, ${whole}: ${detail}`;
  const name = heading ?? (columnAt(pointer) ?? columnWithin(pointer))?.name;
  const item = /\/(\d+)/.exec(pointer.replace(/\/barriers\/\d/, ''));
  const cause = withoutPaths(REWORDINGS.reduce((text, [said, meant]) => text.replace(said, meant), detail));
  return `${rowName(row, sheet)}${name ? `, column ${name}` : ''}${item ? `, item ${Number(item[1]) + 1}` : ''}: ${cause}`;
}
