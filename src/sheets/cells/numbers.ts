import type { FileOptions } from '../options.ts';
import { Misread } from '../text.ts';

type Mark = NonNullable<FileOptions['decimal']>;

/** What a number is. A `size` (a quantity or a notional) and a `payout` are often large and round. */
export type NumberKind = 'fraction' | 'money' | 'size' | 'payout' | 'plain';

const MULTIPLES = new Map(
  Object.entries({ k: 3, m: 6, mm: 6, mn: 6, mio: 6, mln: 6, mil: 6, million: 6, bn: 9, bln: 9, mrd: 9, billion: 9 }),
);

/** What may follow a number of each kind, with the power of ten that it stands for. */
export const SUFFIXES: Record<NumberKind, ReadonlyMap<string, number>> = {
  fraction: new Map(Object.entries({ '%': -2, bp: -4, bps: -4 })),
  size: MULTIPLES,
  payout: MULTIPLES,
  money: new Map(),
  plain: new Map(),
};

const MARKS = ['point', 'comma'] as const;
const MAX_LENGTH = 64;
/** Numbers whose point cannot separate thousands. Most are such, and need no more than Number. */
const USUAL = /^-?(?:\d+(?:\.(?:\d{1,2}|\d{4,}))?|0\.\d+)$/;
const USUAL_PERCENTAGE = /^-?\d+(?:\.\d+)?%$/;
const ONE_POINT = /^-?\d+\.\d+%?$/;
const WHOLE = /^-?\d+$/;
const PARTS = /^([+-]?)\s*([\d.,\s'’]*[\d.,])(?:e([+-]?\d{1,3}))?\s*(%|[a-z]*)(?:(?<=mio|mrd)\.)?$/i;

/** Whole digits, perhaps in groups of three or in the Indian way, and then a fraction. */
const digitsWith = (mark: string, separator: string) =>
  new RegExp(
    `^(\\d*|[1-9]\\d{0,2}([${separator}\\s'’])(?:\\d{3}\\2)*\\d{3}|[1-9]\\d?(?:[${separator}]\\d\\d)+[${separator}]\\d{3})(?:[${mark}](\\d*))?$`,
  );
const DIGITS: Record<Mark, RegExp> = { point: digitsWith('.', ','), comma: digitsWith(',', '.') };

/** The value under each decimal mark that makes sense of the text. */
function interpretations(text: string, kind: NumberKind, power = 0): Partial<Record<Mark, number>> {
  if (text.length > MAX_LENGTH) return {};
  const bare = (kind !== 'fraction' && kind !== 'plain' ? text.replace(/\p{Sc}/u, '').trim() : text)
    .replace(/^[−–]/, '-')
    .replace(/^\((.*)\)$|^(.*)-$/, '-$1$2');
  const parts = PARTS.exec(bare);
  if (!parts || !/\d/.test(parts[2])) return {};
  const [, sign, digits, , suffix] = parts;
  const shift = suffix ? SUFFIXES[kind].get(suffix.toLowerCase()) : power;
  if (shift === undefined) return {};
  // Shifting the exponent, where dividing by 100 would round, makes 7.3% the very number 0.073.
  const exponent = Number(parts.at(3) ?? 0) + shift;
  const found: Partial<Record<Mark, number>> = {};
  for (const mark of MARKS) {
    const match = DIGITS[mark].exec(digits);
    // Nobody groups the digits of a percentage or a mantissa.
    if (!match || (match[2] && (suffix === '%' || parts[3]))) continue;
    found[mark] = Number(`${sign}0${match[1].replace(/\D/g, '')}.${match.at(3) ?? ''}e${exponent}`);
  }
  return found;
}

/**
 * Reads the numbers of one file. One such as 1,234 or 1.234 can be read in two ways, and is taken only if the file's
 * other numbers all use one decimal mark, and one of them shows what this very sign is used for.
 */
export class NumberReader {
  private readonly declared: Mark | undefined;
  private readonly commaSeparated: boolean;
  private readonly marksSeen = new Set<Mark>();
  private readonly signsSeen = new Set<string>();

  constructor(declared: Mark | undefined, delimiter: string) {
    this.declared = declared;
    this.commaSeparated = delimiter === ',';
  }

  /** Whether this is a number that can show nothing new about the file. */
  isFamiliar(text: string): boolean {
    return WHOLE.test(text) || (ONE_POINT.test(text) && this.marksSeen.has('point') && this.signsSeen.has('.'));
  }

  /** Notes what a number shows about the file. All are studied before any is read. */
  study(text: string, kind: NumberKind): void {
    if (this.isFamiliar(text)) return;
    const { point, comma } = interpretations(text, kind);
    if ((point === undefined) === (comma === undefined)) return;
    this.marksSeen.add(point === undefined ? 'comma' : 'point');
    for (const sign of '.,') if (text.includes(sign)) this.signsSeen.add(sign);
  }

  /** The value of a number in one of the usual forms, or undefined. */
  readUsual(text: string, kind: string, power = 0): number | undefined {
    if (this.declared === 'comma') return undefined;
    if (power === 0 && USUAL.test(text)) return Number(text);
    if (kind !== 'fraction' || text.length > MAX_LENGTH) return undefined;
    if (USUAL_PERCENTAGE.test(text)) return Number(`${text.slice(0, -1)}e-2`);
    return USUAL.test(text) ? Number(`${text}e${power}`) : undefined;
  }

  /** `power` is the power of ten that a heading's unit stands for. A number's own suffix takes its place. */
  read(text: string, kind: NumberKind, power = 0): number | Misread {
    const usual = this.readUsual(text, kind, power);
    if (usual !== undefined) return usual;
    const found = interpretations(text, kind, power);
    const { point, comma } = found;
    const either = point ?? comma;
    if (either === undefined) {
      const isPercentage = text.endsWith('%') && kind !== 'fraction';
      return new Misread(text, isPercentage ? 'cannot be a percentage.' : 'is not a number.');
    }
    if (this.declared)
      return found[this.declared] ?? new Misread(text, `is not a number with a decimal ${this.declared}.`);
    if (point === undefined || comma === undefined || point === comma) return either;
    const sign = text.includes(',') ? ',' : '.';
    const mark = this.markFor(sign, kind === 'size' || kind === 'payout');
    // A quantity of 25,000 among decimal commas is more likely to be from another source than to be 25.
    const isOdd = kind === 'size' && power === 0 && /\d\)?-?$/.test(text) && (mark === 'comma') === (sign === ',');
    if (mark && !isOdd) return mark === 'point' ? point : comma;
    const fix = 'Write it without a thousands separator, or set the option decimal to point or comma.';
    return new Misread(text, `is ambiguous: it could be ${point} or ${comma}. ${fix}`);
  }

  /** A size such as 500,000 needs only the file's decimal mark, since nobody writes a size with three decimals. */
  private markFor(sign: string, isSize: boolean): Mark | undefined {
    const { marksSeen } = this;
    if (marksSeen.size === 1 && (isSize || this.signsSeen.has(sign))) return marksSeen.has('point') ? 'point' : 'comma';
    return (isSize || sign === '.') && this.commaSeparated && !marksSeen.has('comma') ? 'point' : undefined;
  }
}

/** Drops the noise of a product. A short number has none, and toPrecision is slow. */
export const tidy = (value: number, digits = 12): number =>
  value !== 0 && String(value).length <= digits ? value : Number(value.toPrecision(digits));
