// How a file's text is compared, and how it is quoted when it cannot be read.
import { Refusal } from '../input/refusal.ts';

export const quoted = (text: string, max = 40): string =>
  JSON.stringify(text.length > max ? `${text.slice(0, max)}…` : text);

/** A name or keyword without what people vary: letter case, accents, spaces and punctuation. */
export const plain = (text: string): string =>
  text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\s_.,:/()[\]*'’"\p{Pd}\p{M}\u200b\ufeff]+/gu, '');

/** Why a cell cannot be read. Cheaper than an Error, as a book may have one in every row. */
export class Misread {
  readonly detail: string;

  /** `fault` continues a sentence that opens with the cell's text. */
  constructor(text: string, fault: string) {
    this.detail = `${quoted(text)} ${fault}`;
  }
}

/** Opens the text of a cell whose formula has no value. */
export const NOT_CALCULATED = '#NOT CALCULATED!';

export const uncalculated = (text: string): Misread | undefined =>
  text.startsWith(NOT_CALCULATED)
    ? new Misread(text, 'is a formula with no saved value. Open the workbook in a spreadsheet, and save it.')
    : undefined;

/** Refuses a whole file. */
export const unreadable = (...details: string[]): Refusal =>
  new Refusal(
    'invalid',
    details.map((detail) => ({ pointer: '', detail })),
  );

export const tooMany = (max: number, what: string): Refusal =>
  new Refusal('too-much-work', [{ pointer: '', detail: `The file has over ${max} ${what}.` }]);

const MAX_LISTED = 8;

export const listed = (items: readonly string[]): string =>
  items.slice(0, MAX_LISTED).join(', ') + (items.length > MAX_LISTED ? ` and ${items.length - MAX_LISTED} more` : '');
