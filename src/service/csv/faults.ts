import type { FieldError } from '../../input/refusal.ts';
import { columnAt } from './columns.ts';

/** What is said of a JSON request, and what that means for a row of cells. */
const REWORDINGS: readonly (readonly [RegExp, string])[] = [
  [/^Unknown key\.$/, 'This does not apply to a trade of this kind, or to its method. Leave it empty.'],
  // A cell of the wrong kind is caught as it is read, so these can only come from an empty one.
  [/^(?:Invalid (?:input: .*undefined|option|discriminator)|Expected (?:years|a number, or)).*/, 'A value is needed.'],
  [
    /^A single barrier takes exactly one.*/,
    'There is no lower, upper or periods for the barrier columns to apply to, or a single barrier has both levels.',
  ],
  [/market\.valuationDate/, 'a valuationDate'],
];

/** Says a fault of a batch row in the terms of the file that it came from. */
export function inFileTerms({ pointer, detail }: FieldError, row: number): string {
  const column = columnAt(pointer);
  if (!column) return `Row ${row}: ${detail}`;
  const item = /^\/(\d+)/.exec(pointer.slice(column.pointer.length));
  const cause = REWORDINGS.reduce((text, [said, meant]) => text.replace(said, meant), detail);
  return `Row ${row}, column ${column.name}${item ? `, item ${Number(item[1]) + 1}` : ''}: ${cause}`;
}
