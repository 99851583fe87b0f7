import type { FileOptions } from '../options.ts';
import { Misread } from '../text.ts';
import { monthNamed } from './months.ts';

type Order = NonNullable<FileOptions['dateOrder']>;

const MAX_LENGTH = 60;

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]?\s+/i;
const CLOCK = /(?:T|,?\s+)(\d\d?):(\d\d)(?::(\d\d)(\.\d+)?)?\s*([AP]M)?\s*(Z|UTC|GMT|[+-]\d\d:?\d\d)?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$|^((?:19|20|21)\d\d)(\d\d)(\d\d)$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
const DAY_AND_NAME = /^(\d\d?)(?:st|nd|rd|th|er|º)?(?: de )?[-/.\s]*(\p{L}{3,})\.?(?: de )?[-/.,\s]*(\d{4}|\d\d)$/iu;
const NAME_AND_DAY = /^(\p{L}{3,})[-/.\s]*(\d\d?)(?:st|nd|rd|th)?[-/,\s]+(\d{4})$/iu;
const YEAR_AND_NAME = /^(\d{4})[-/.\s](\p{L}{3,})[-/.\s](\d\d?)$/iu;

function isoDate(year: string, month: string | number, day: string): string | undefined {
  const iso = `${year.padStart(4, '20')}-${String(month).padStart(2, '0')}-${day.padStart(2, '0')}`;
  const time = Date.parse(iso);
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(iso) ? iso : undefined;
}

/** Each date that the text could mean, or undefined where it is written like one and is none. */
function candidates(text: string, order: Order | undefined, pointsTell: boolean): (string | undefined)[] {
  let match = YEAR_FIRST.exec(text);
  if (match) return [match[1] ? isoDate(match[1], match[3], match[4]) : isoDate(match[5], match[6], match[7])];
  if ((match = DAY_AND_NAME.exec(text))) return [isoDate(match[3], monthNamed(match[2]), match[1])];
  if ((match = NAME_AND_DAY.exec(text))) return [isoDate(match[3], monthNamed(match[1]), match[2])];
  if ((match = YEAR_AND_NAME.exec(text))) return [isoDate(match[1], monthNamed(match[2]), match[3])];
  if (!(match = YEAR_LAST.exec(text))) return [];
  const [, first, separator, second, year] = match;
  const [dayFirst, monthFirst] = [isoDate(year, second, first), isoDate(year, first, second)];
  // Those who write dates with points put the day first.
  if (pointsTell && separator === '.' && year.length === 4) return [dayFirst];
  if (order) return [order === 'day-first' ? dayFirst : monthFirst];
  return [dayFirst, monthFirst, year.length === 2 ? isoDate(first.padStart(2, '0'), second, year) : undefined];
}

/** What follows a date in ISO 8601. */
function isoClock(text: string): string {
  const match = CLOCK.exec(text);
  if (!match) return '';
  const [hours, minutes, seconds = '00', fraction = '', half, written = ''] = match.slice(1) as (string | undefined)[];
  const hour = half ? (Number(hours) % 12) + (half.toUpperCase() === 'PM' ? 12 : 0) : Number(hours);
  const zone = written.replace(/^[a-z]+$|^\+00:?00$/i, 'Z').replace(/(\d\d)(\d\d)$/, '$1:$2');
  return `T${String(hour).padStart(2, '0')}:${String(minutes)}:${seconds}${Number(fraction) ? fraction : ''}${zone}`;
}

const dayOf = (text: string): string => text.replace(WEEKDAY, '').replace(CLOCK, '');
const distinct = (dates: (string | undefined)[]) => [...new Set(dates)].filter((date) => date !== undefined);

export const looksLikeDate = (text: string): boolean =>
  text.length <= MAX_LENGTH && candidates(dayOf(text), undefined, false).length > 0;

/** Reads the dates of one file. One such as 03/04/2027 is taken only if the file's others all show one order. */
export class DateReader {
  private readonly ordersSeen = new Set<Order>();
  private pointsTell: boolean;
  /** Exports write midnight UTC after a date that has no time. Only beside other times in a zone is it one too. */
  private zonedTimesSeen = false;

  constructor(private readonly declared: Order | undefined) {
    this.pointsTell = !declared;
  }

  /** Notes what a date shows about the file. All are studied before any is read. */
  study(text: string): void {
    if (text.length <= MAX_LENGTH && /^T(?!00:00:00).*[Z+-]/.test(isoClock(text))) this.zonedTimesSeen = true;
    this.studyOrder(text);
  }

  /** For text that is not read, but may be a date. */
  studyOrder(text: string): void {
    if (text.length < 6 || text.length > MAX_LENGTH) return;
    const day = dayOf(text);
    if (!YEAR_LAST.test(day)) return;
    const found = candidates(day, undefined, false);
    const [dayFirst, monthFirst] = found;
    if (distinct(found).length !== 1 || !dayFirst === !monthFirst) return;
    this.ordersSeen.add(dayFirst ? 'day-first' : 'month-first');
    if (monthFirst && day.includes('.')) this.pointsTell = false;
  }

  /** In ISO 8601, with any time of day and zone; undefined if the text is not written like a date. */
  read(text: string): string | Misread | undefined {
    if (text.length < 6 || text.length > MAX_LENGTH) return undefined;
    const order = this.declared ?? (this.ordersSeen.size === 1 ? [...this.ordersSeen][0] : undefined);
    const found = candidates(dayOf(text), order, this.pointsTell);
    if (found.length === 0) return undefined;
    const dates = distinct(found);
    const clock = isoClock(text);
    const isBare = clock === 'T00:00:00' || (clock === 'T00:00:00Z' && !this.zonedTimesSeen);
    if (dates.length === 1) return isBare ? dates[0] : dates[0] + clock;
    if (dates.length === 0) return new Misread(text, 'is not a date in the calendar.');
    const fix = 'Write it as YYYY-MM-DD, or set the option dateOrder to day-first or month-first.';
    return new Misread(text, `is ambiguous: it could be ${dates.join(' or ')}. ${fix}`);
  }
}

/** The day that a spreadsheet counts its dates from. The usual one allows for its belief in 29 February 1900. */
export const EPOCHS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) } as const;

/** From 1954 to 2119. No contract runs for as many years. */
export const isSerial = (value: number): boolean => value >= 20_000 && value <= 80_000;

/** A spreadsheet's count of days in ISO 8601, to the second and with no zone. */
export const fromSerial = (days: number, epoch: number): string =>
  new Date(epoch + 1000 * Math.round(86_400 * days)).toISOString().replace(/(?:T00:00:00)?\.000Z$/, '');
