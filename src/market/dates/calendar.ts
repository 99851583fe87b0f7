// Arithmetic on the calendar. A day is a whole number, counted from 1970-01-01.

export const MILLISECONDS_A_DAY = 86_400_000;

/** An instant, with the offset from UTC of the zone that it was written in. Both in milliseconds. */
export interface Moment {
  readonly instant: number;
  readonly zone: number;
}

export const hasTimeOfDay = (date: string): boolean => date.includes('T');

export const dayOf = ({ instant, zone }: Moment): number => Math.floor((instant + zone) / MILLISECONDS_A_DAY);

export const dayOfDate = (date: string): number => Date.parse(date) / MILLISECONDS_A_DAY;

export const dateOfDay = (day: number): string => new Date(day * MILLISECONDS_A_DAY).toISOString().split('T')[0];

export const isEarlierOnDay = ({ instant }: Moment, now: Moment): boolean =>
  instant < now.instant && dayOf({ instant, zone: now.zone }) === dayOf(now);

/** The same time of day on another day. */
export const onDay = (moment: Moment, day: number): Moment => ({
  instant: moment.instant + (day - dayOf(moment)) * MILLISECONDS_A_DAY,
  zone: moment.zone,
});

/** Reads an ISO date-time, or a bare date at the time of day of `clock`. */
export function momentOf(date: string, clock: Moment = { instant: 0, zone: 0 }): Moment {
  if (!hasTimeOfDay(date)) return onDay(clock, dayOfDate(date));
  const instant = Date.parse(date);
  return { instant, zone: Date.parse(date.replace(/[+-]\d\d:\d\d$/, 'Z')) - instant };
}

/** The months since the year 0, and the day of the month. */
export function partsOf(day: number) {
  const date = new Date(day * MILLISECONDS_A_DAY);
  return { months: 12 * date.getUTCFullYear() + date.getUTCMonth(), date: date.getUTCDate() };
}

/** A month that is too short gives its last day. */
export function addMonths(day: number, count: number): number {
  const { months, date } = partsOf(day);
  const at = (month: number, dayOfMonth: number) => new Date(0).setUTCFullYear(0, month, dayOfMonth);
  return Math.min(at(months + count, date), at(months + count + 1, 0)) / MILLISECONDS_A_DAY;
}

const TENOR_UNITS = {
  D: { days: 1, months: 0 },
  W: { days: 7, months: 0 },
  M: { days: 0, months: 1 },
  Y: { days: 0, months: 12 },
} as const;

/** The tenor of the next business day. */
export const OVERNIGHT = 'ON';

/** The days or months in a tenor such as "6M", before any roll; undefined for a date. */
export function tenorOf(time: string): { days: number; months: number } | undefined {
  if (time === OVERNIGHT) return TENOR_UNITS.D;
  const unit = time[time.length - 1];
  if (!(unit in TENOR_UNITS)) return undefined;
  const { days, months } = TENOR_UNITS[unit as keyof typeof TENOR_UNITS];
  return { days: days * parseInt(time), months: months * parseInt(time) };
}

export function isBusinessDay(day: number, holidays: ReadonlySet<number> | undefined): boolean {
  // Day 2 was a Saturday.
  const sinceSaturday = (((day - 2) % 7) + 7) % 7;
  return sinceSaturday > 1 && !holidays?.has(day);
}

/** So many business days later, or earlier if negative. */
export function businessDayFrom(day: number, count: number, holidays: ReadonlySet<number> | undefined): number {
  let open = day;
  for (let left = Math.abs(count); left > 0;) {
    open += Math.sign(count);
    if (isBusinessDay(open, holidays)) left--;
  }
  return open;
}

/** Modified following: to the next business day, or back if that changes the month. Without a calendar, nowhere. */
export function rolled(day: number, holidays: ReadonlySet<number> | undefined): number {
  if (!holidays || isBusinessDay(day, holidays)) return day;
  const next = businessDayFrom(day, 1, holidays);
  return partsOf(next).months === partsOf(day).months ? next : businessDayFrom(day, -1, holidays);
}
