// Turns the text of a cell into its value, by what the whole file shows about its numbers and dates.
import type { FileOptions } from '../options.ts';
import { Misread, uncalculated } from '../text.ts';
import { splitMark } from './currencies.ts';
import { DateReader, fromSerial, isSerial } from './dates.ts';
import { type Content, type Fields, type Keywords, type Kind, Percentage, type Unit } from './kinds.ts';
import { type NumberKind, NumberReader } from './numbers.ts';
import { readTenor, tenorOf } from './tenors.ts';

/** Gives the value of one piece of text, or a Misread. */
type ValueReader = (text: string, kind: Kind) => unknown;

/** Spreadsheets mark a value as text with a leading apostrophe, or as ="text". */
export const unmarked = (text: string): string => (/^['=]/.test(text) ? text.replace(/^'|^="(.*)"$/, '$1') : text);

const NUMBER_KINDS = { level: 'money', time: 'plain', date: 'plain' } as const;

function numberKind(text: string, kind: Exclude<Kind, object | 'text'>, unit: Unit): NumberKind {
  const isPercentage = text.endsWith('%') || (unit.power ?? 0) < 0;
  if (isPercentage && (kind === 'level' || kind === 'payout')) return 'fraction';
  return kind in NUMBER_KINDS ? NUMBER_KINDS[kind as keyof typeof NUMBER_KINDS] : (kind as NumberKind);
}

/** Stands among the marks of a cell, beside its currencies. */
export const PIPS = 'pips';

/** Takes the currency or the word pips off an amount. */
function figureOf(text: string, kind: Kind, marks: string[]): string {
  if (kind !== 'money' && kind !== 'level' && kind !== 'size' && kind !== 'payout') return text;
  const { figure, mark } = /\d\s*pips?$/i.test(text)
    ? { figure: text.replace(/\s*pips?$/i, ''), mark: PIPS }
    : splitMark(text);
  if (mark) marks.push(mark);
  // A second sign must not be dropped as the first was taken.
  return mark && /\p{Sc}/u.test(figure) ? `${figure} ${mark}` : figure;
}

const firstMisread = (values: readonly unknown[]) => values.find((value) => value instanceof Misread);

/** The colons of an ISO date-time at the start of an item do not end a field. */
const FIELD = /(?:^\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)|[^:]*):/g;

function readItem(item: string, fields: Fields, read: ValueReader): unknown {
  const names = Object.keys(fields);
  const needed = names.filter((name) => name !== 'rebate');
  const texts = item.length > 400 ? [] : (`${item}:`.match(FIELD) ?? []).map((text) => text.slice(0, -1).trim());
  if (texts.length < needed.length || texts.length > names.length) {
    return new Misread(item, `is not ${needed.join(':')}.`);
  }
  const values: Record<string, unknown> = {};
  for (const [index, text] of texts.entries()) {
    if (text && text !== '-') values[names[index]] = read(text, fields[names[index]]);
  }
  return firstMisread(Object.values(values)) ?? values;
}

/** More than any list of a request may hold, so that the schema still refuses a longer one. */
const MAX_ITEMS = 20_000;

const holdsList = (text: string, { kind, fields }: Content): boolean =>
  kind === undefined || (fields !== undefined && text.includes(':'));

/** A comma ends an item, unless it is a decimal mark or within a date: Fri, Mar 5, 2027, 10:00. */
function splitAtCommas(text: string, hasFields: boolean): string[] {
  const dated =
    /((?<![\d\p{L}])\p{L}{3,}\.? \d\d?(?:st|nd|rd|th)?|\d \p{L}{3,}),(?=\s*\d{4}(?![-/.\d]))|\b((?:mon|tue|wed|thu|fri|sat|sun)[a-z]*),/giu;
  const pieces = text.replace(dated, '$1$2 ').split(hasFields ? /,\s+/ : /,\s+(?!\d\d?:\d\d)/, MAX_ITEMS);
  const isWhole = (piece: string) => hasFields || /^\d{1,4},\d+\s*[a-z]*$|^\d{5},\d{1,4}$|,\s/i.test(piece);
  return pieces.flatMap((piece) => (isWhole(piece) ? piece : piece.split(',', MAX_ITEMS)));
}

/** A list has `|`, `;`, a line end or else a comma between its items, and `:` between an item's fields. */
function readContent(text: string, content: Content, read: ValueReader): unknown {
  const { kind = 'text', items = 'text', fields } = content;
  if (!holdsList(text, content)) return read(text, kind);
  const separator = typeof items === 'object' ? /[|;,\n]+/ : /[|;\n][|;\s]*/;
  const pieces = unmarked(text).split(separator, MAX_ITEMS);
  const texts = (pieces.length === 1 && text.includes(',') ? splitAtCommas(pieces[0], fields !== undefined) : pieces)
    .map((item) => item.trim())
    .filter((item) => item !== '');
  const values = texts.map((item) => (fields ? readItem(item, fields, read) : read(item, items)));
  return firstMisread(values) ?? values;
}

/** A forward curve's last value runs on, so after times in years its end may be any far number, and is no date. */
function withFarEnd(text: string, curve: unknown): unknown {
  if (!Array.isArray(curve)) return curve;
  const points = curve as { until?: unknown }[];
  const far = Number(/(?:^|[|;\s])(\d{5})\s*:[^:]*$/.exec(text)?.[1]);
  const inYears = points.slice(0, -1).every(({ until }) => typeof until === 'number');
  return far && inYears ? points.with(-1, { ...points.at(-1), until: far }) : points;
}

/** A workbook's own numbers have a decimal point, whatever its text has. */
const STORED_NUMBERS = new NumberReader('point', '');

/** The kinds whose value is the number that is written. */
const AMOUNTS = new Set<Kind>(['fraction', 'money', 'level', 'size', 'payout', 'plain']);

const MAX_REMEMBERED = 1000;
/** Ten years of days. */
const MAX_REMEMBERED_TIMES = 4000;

export class CellReader {
  /** Whether a time of day was read that has no zone. */
  metZonelessTime = false;
  /** A book repeats its few words in every row. */
  private readonly words = new Map<Keywords, Map<string, unknown>>();
  /** And its dates, here by their text. */
  private readonly days = new Map<string, string>();
  /** A text shows nothing new when it comes again in its column. */
  private readonly studied = new Map<string, Content>();
  private readonly dates: DateReader;
  private readonly epoch: number;
  /** A spreadsheet writes lone numbers in its own way and leaves lists as typed, so a list says nothing of them. */
  private readonly lone: NumberReader;
  private readonly listed: NumberReader;

  constructor({ delimiter, epoch }: { delimiter?: string; epoch: number }, { decimal, dateOrder }: FileOptions) {
    this.dates = new DateReader(dateOrder);
    this.epoch = epoch;
    // Text in a workbook was typed for this service, as that of a comma-separated file is.
    [this.lone, this.listed] = [0, 1].map(() => new NumberReader(decimal, delimiter ?? ','));
  }

  /** Notes what a cell shows about the file. All are studied before any is read. */
  study(text: string, content: Content): void {
    const isList = holdsList(text, content);
    if (!isList && (typeof content.kind === 'object' || this.lone.isFamiliar(text))) return;
    if (this.studied.get(text) === content) return;
    if (this.studied.size < MAX_REMEMBERED) this.studied.set(text, content);
    readContent(text, content, (marked, kind) => {
      if (typeof kind === 'object' || kind === 'text') return;
      const piece = figureOf(unmarked(marked), kind, []);
      if (kind === 'time' || kind === 'date') this.dates.study(piece);
      this.listed.study(piece, numberKind(piece, kind, {}));
      if (!isList) this.lone.study(piece, numberKind(piece, kind, {}));
    });
  }

  /** For a cell that is not read, but may be a date. */
  studyDate(text: string): void {
    this.dates.studyOrder(text);
  }

  /**
   * The value of a cell that is not empty, or a Misread. `stored` is true for a number of a workbook.
   * Given `marks`, an amount may have a currency or be in pips, and that is added to them.
   */
  read(text: string, content: Content, unit: Unit = {}, stored = false, marks?: string[]): unknown {
    const fault = uncalculated(text);
    if (fault) return fault;
    const isList = holdsList(text, content);
    const numbers = stored ? STORED_NUMBERS : isList ? this.listed : this.lone;
    const { kind = 'text' } = content;
    if (!isList && typeof kind === 'object') return this.readWords(unmarked(text), kind);
    const usual = !isList && AMOUNTS.has(kind) ? numbers.readUsual(text, kind as string, unit.power) : undefined;
    if (usual !== undefined) return usual;
    const value = readContent(text, content, (piece, kind) =>
      this.readValue(marks && kind !== 'text' ? figureOf(unmarked(piece), kind, marks) : piece, kind, unit, numbers),
    );
    return isList && content.fields?.until && content.kind ? withFarEnd(text, value) : value;
  }

  private readValue(marked: string, kind: Kind, unit: Unit, numbers: NumberReader): unknown {
    if (kind === 'text') return marked;
    const text = unmarked(marked);
    if (typeof kind === 'object') return this.readWords(text, kind);
    if (kind === 'time' || kind === 'date') return this.zoned(this.readTime(text, kind, unit, numbers));
    const readAs = numberKind(text, kind, unit);
    const value = numbers.read(text, readAs, unit.power);
    return typeof value === 'number' && readAs === 'fraction' && kind !== 'fraction'
      ? new Percentage(value, unit.of)
      : value;
  }

  private readWords(text: string, kind: Keywords): unknown {
    const known = this.words.get(kind) ?? new Map<string, unknown>();
    const remembered = known.get(text);
    if (remembered !== undefined) return remembered;
    const value = kind.read(text) ?? new Misread(text, `is not one of: ${kind.expected}.`);
    if (known.size < MAX_REMEMBERED) this.words.set(kind, known.set(text, value));
    return value;
  }

  private remembered(text: string, day: string): string {
    if (this.days.size < MAX_REMEMBERED_TIMES) this.days.set(text, day);
    return day;
  }

  private zoned(time: unknown): unknown {
    if (typeof time !== 'string' || !/T[\d:.]+$/.test(time)) return time;
    this.metZonelessTime = true;
    return `${time}Z`;
  }

  private readTime(text: string, kind: 'time' | 'date', { tenor }: Unit, numbers: NumberReader): unknown {
    const day = this.days.get(text) ?? this.dates.read(text);
    if (typeof day === 'string') return this.remembered(text, day);
    const written = day ?? (kind === 'time' ? readTenor(text) : undefined);
    if (written) return written;
    const count = numbers.read(text, 'plain');
    if (typeof count === 'number' && isSerial(count)) {
      const serial = fromSerial(count, this.epoch);
      // Any other number may be read in another way in a list, or where it is stored.
      return /^\d+$/.test(text) ? this.remembered(text, serial) : serial;
    }
    if (kind === 'date') return new Misread(text, 'is not a date. Write it as YYYY-MM-DD.');
    if (count instanceof Misread) {
      const isNoNumber = count.detail.endsWith('is not a number.');
      return isNoNumber ? new Misread(text, 'is not a number of years, a tenor such as 6M, or a date.') : count;
    }
    if (!tenor || tenor === 'Y') return count;
    return tenorOf(count, tenor) ?? new Misread(text, 'is not a whole number. Give such a time in years.');
  }
}
