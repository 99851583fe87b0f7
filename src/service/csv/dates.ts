import { type Dialect, Misread } from './dialect.ts';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const LONGEST = 40;

const MIDNIGHT = /[T\s]+(?:0?0:00(?::00(?:\.0+)?)?(?:Z|\+00:?00)?|12:00(?::00)?\s*AM)$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$|^((?:19|20|21)\d\d)(\d\d)(\d\d)$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
const DAY_AND_NAME = /^(\d\d?)(?:st|nd|rd|th)?[-/.\s]*([a-z]{3,})[-/.,\s]*(\d{4}|\d\d)$/i;
const NAME_AND_DAY = /^([a-z]{3,})[-/.\s]*(\d\d?)(?:st|nd|rd|th)?[-/,\s]+(\d{4})$/i;

const monthNamed = (name: string): number => MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;

function isoDate(year: string, month: string | number, day: string): string | undefined {
  const iso = `${year.padStart(4, '20')}-${String(month).padStart(2, '0')}-${day.padStart(2, '0')}`;
  const time = Date.parse(iso);
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(iso) ? iso : undefined;
}

/** Each date that the text could mean, or undefined where it is written like one and is none. */
function candidates(text: string, order: Dialect['dateOrder']): (string | undefined)[] {
  let match = YEAR_FIRST.exec(text);
  if (match) return [match[1] ? isoDate(match[1], match[3], match[4]) : isoDate(match[5], match[6], match[7])];
  if ((match = DAY_AND_NAME.exec(text))) return [isoDate(match[3], monthNamed(match[2]), match[1])];
  if ((match = NAME_AND_DAY.exec(text))) return [isoDate(match[3], monthNamed(match[1]), match[2])];
  if (!(match = YEAR_LAST.exec(text))) return [];
  const [, first, separator, second, year] = match;
  const [dayFirst, monthFirst] = [isoDate(year, second, first), isoDate(year, first, second)];
  if (order) return [order === 'day-first' ? dayFirst : monthFirst];
  if (year.length === 2) return [dayFirst, monthFirst, isoDate(first.padStart(2, '0'), second, year)];
  // Those who write dates with points put the day first.
  return separator === '.' ? [dayFirst] : [dayFirst, monthFirst];
}

/** A date as YYYY-MM-DD; undefined if the text is not written like one. */
export function readDate(text: string, order: Dialect['dateOrder']): string | Misread | undefined {
  if (text.length < 6 || text.length > LONGEST) return undefined;
  const found = candidates(text.replace(MIDNIGHT, ''), order);
  if (found.length === 0) return undefined;
  const dates = [...new Set(found)].filter((date) => date !== undefined);
  if (dates.length === 1) return dates[0];
  if (dates.length === 0) return new Misread(text, 'is not a date in the calendar.');
  const fix = 'Write it as YYYY-MM-DD, or set the option dateOrder to day-first or month-first.';
  return new Misread(text, `is ambiguous: it could be ${dates.join(' or ')}. ${fix}`);
}
