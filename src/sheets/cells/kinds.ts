// What a cell can hold.
import { plain } from '../text.ts';
import type { NumberKind } from './numbers.ts';
import type { TenorUnit } from './tenors.ts';

export interface Keywords {
  /** Undefined for a word that is not one of them. */
  readonly read: (text: string) => unknown;
  readonly expected: string;
}

/** A `time` is years, a tenor or a date. A `level` is money that may be a Percentage, as a `payout` may. */
export type Kind = NumberKind | 'level' | 'time' | 'date' | 'text' | Keywords;

export type Fields = Readonly<Record<string, Kind>>;

export interface Content {
  /** Of a cell that holds one value. */
  readonly kind?: Kind;
  /** Of a cell that holds a list of values. */
  readonly items?: Kind;
  /** Of a cell that holds a list of items with these fields. A last field called `rebate` may be left out. */
  readonly fields?: Fields;
}

/** A fraction of something that the rest of the row must name. */
export class Percentage {
  constructor(
    readonly fraction: number,
    readonly of?: Unit['of'],
  ) {}
}

export const CURRENCIES: ReadonlySet<string> = new Set([...Intl.supportedValuesOf('currency'), 'CNH', 'XAU', 'XAG']);

/** What a heading says of the numbers below it. */
export interface Unit {
  /** They are to be multiplied by this power of ten: -2 for percentages. */
  readonly power?: number;
  readonly of?: 'spot' | 'initialLevel' | 'strike';
  readonly tenor?: TenorUnit;
  /** A code or a sign. */
  readonly currency?: string;
  readonly pips?: true;
  /** What a sum is paid for. */
  readonly per?: 'unit' | 'trade';
}

/** `others` gives further spellings of a word, with spaces between them. */
export function oneOf(words: readonly string[], others: Readonly<Record<string, string>> = {}): Keywords {
  const spellings = words.flatMap((word) =>
    [word, ...(word in others ? others[word].split(' ') : [])].map((spelling) => [plain(spelling), word] as const),
  );
  const values = new Map(spellings);
  return { read: (text) => values.get(plain(text)), expected: words.join(', ') };
}
