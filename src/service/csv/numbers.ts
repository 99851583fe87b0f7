import { type Dialect, Misread } from './dialect.ts';

type Mark = NonNullable<Dialect['decimal']>;

/** What a number is in: only a `share` may be a percentage, and only `money` may have a currency sign. */
export type Unit = 'share' | 'money' | 'plain';

const MARKS = ['point', 'comma'] as const;
const LONGEST = 64;
const USUAL = /^-?\d+(?:\.(?:\d{1,2}|\d{4,}))?$/;
const PARTS = /^([+-]?)\s*([\d.,\s'’]*[\d.,])(?:e([+-]?\d{1,3}))?\s*(%?)$/i;

/** Whole digits, perhaps in groups of three or in the Indian way, and then a fraction. */
const digitsWith = (mark: string, separator: string) =>
  new RegExp(
    `^(\\d*|[1-9]\\d{0,2}([${separator}\\s'’])(?:\\d{3}\\2)*\\d{3}|[1-9]\\d?(?:[${separator}]\\d\\d)+[${separator}]\\d{3})(?:[${mark}](\\d*))?$`,
  );
const DIGITS: Record<Mark, RegExp> = { point: digitsWith('.', ','), comma: digitsWith(',', '.') };

/** The value under each decimal mark that makes sense of the text. */
function readings(text: string, unit: Unit): Partial<Record<Mark, number>> {
  if (text.length > LONGEST) return {};
  const bare = (unit === 'money' ? text.replace(/\p{Sc}/u, '').trim() : text)
    .replace(/^[−–]/, '-')
    .replace(/^\((.*)\)$|^(.*)-$/, '-$1$2');
  const parts = PARTS.exec(bare);
  if (!parts || !/\d/.test(parts[2]) || (parts[4] && unit !== 'share')) return {};
  const [, sign, digits, , percent] = parts;
  // Shifting the exponent, where dividing by 100 would round, makes 7.3% the very number 0.073.
  const exponent = Number(parts.at(3) ?? 0) - (percent ? 2 : 0);
  const found: Partial<Record<Mark, number>> = {};
  for (const mark of MARKS) {
    const match = DIGITS[mark].exec(digits);
    // Nobody groups the digits of a percentage or a mantissa.
    if (!match || (match[2] && (percent || parts[3]))) continue;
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

  /** Notes what a number shows about the file. All are studied before any is read. */
  study(text: string, unit: Unit): void {
    if (USUAL.test(text) && (!text.includes('.') || (this.marksSeen.has('point') && this.signsSeen.has('.')))) return;
    const { point, comma } = readings(text, unit);
    if ((point === undefined) === (comma === undefined)) return;
    this.marksSeen.add(point === undefined ? 'comma' : 'point');
    for (const sign of '.,') if (text.includes(sign)) this.signsSeen.add(sign);
  }

  read(text: string, unit: Unit): number | Misread {
    if (this.declared !== 'comma' && USUAL.test(text)) return Number(text);
    const found = readings(text, unit);
    const { point, comma } = found;
    const either = point ?? comma;
    if (either === undefined) {
      return new Misread(text, text.endsWith('%') && unit !== 'share' ? 'cannot be a percentage.' : 'is not a number.');
    }
    if (this.declared)
      return found[this.declared] ?? new Misread(text, `is not a number with a decimal ${this.declared}.`);
    if (point === undefined || comma === undefined || point === comma) return either;
    const mark = this.markFor(text.includes(',') ? ',' : '.');
    if (mark) return mark === 'point' ? point : comma;
    const fix = 'Write it without a thousands separator, or set the option decimal to point or comma.';
    return new Misread(text, `is ambiguous: it could be ${point} or ${comma}. ${fix}`);
  }

  private markFor(sign: string): Mark | undefined {
    if (this.marksSeen.size === 1 && this.signsSeen.has(sign)) return this.marksSeen.has('point') ? 'point' : 'comma';
    return sign === '.' && this.commaSeparated && !this.marksSeen.has('comma') ? 'point' : undefined;
  }
}
