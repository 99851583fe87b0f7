// Generates dates at a regular frequency.
import type { Time } from '../../input/fields.ts';
import { LIMITS } from '../../input/limits.ts';
import {
  addMonths,
  dayOf,
  isBusinessDay,
  isEarlierOnDay,
  MILLISECONDS_A_DAY,
  type Moment,
  onDay,
  rolled,
} from './calendar.ts';
import { DAYS_A_YEAR, yearsBetween } from './day-count.ts';
import type { TimeReader } from './reader.ts';

export interface Schedule {
  readonly every: 'business-day' | 'week' | 'month';
  readonly from: Time | undefined;
  readonly until: Time;
}

/** Years typed to six decimals still name their day. */
const DAY_ROUNDING = 1e-3;

/** The last moment that is no more than `years` away: with `wholeDays`, at today's time of day. */
function momentAfter(today: Moment, years: number, { dayCount }: TimeReader, wholeDays: boolean): Moment {
  const days = years * DAYS_A_YEAR[dayCount];
  if (dayCount === '30/360') {
    let day = dayOf(today) + Math.ceil(days * 1.001) + 5;
    while (360 * (yearsBetween(today, onDay(today, day), dayCount) - years) > DAY_ROUNDING) day--;
    return onDay(today, day);
  }
  const whole = Math.floor(days + DAY_ROUNDING);
  const counted = wholeDays || days - whole < DAY_ROUNDING ? whole : days;
  return { instant: today.instant + counted * MILLISECONDS_A_DAY, zone: today.zone };
}

/** Where a time that has been read falls. */
export function momentAt(reader: TimeReader, today: Moment, years: number): Moment {
  const instant = reader.instantReadAs(years);
  return instant === undefined ? momentAfter(today, years, reader, false) : { instant, zone: today.zone };
}

/** The days from `first` to `last`, falling. `last` itself was written by the caller, so it does not roll. */
function daysBack(every: Schedule['every'], first: number, last: number, holidays: TimeReader['holidays']): number[] {
  const days: number[] = [];
  for (let count = 0; ; count++) {
    const due = every === 'month' ? addMonths(last, -count) : last - count * (every === 'week' ? 7 : 1);
    const day = every === 'business-day' || count === 0 ? due : rolled(due, holidays);
    if (Math.max(due, day) < first) return days;
    const open = every !== 'business-day' || isBusinessDay(day, holidays);
    if (open && day >= first && day < (days.at(-1) ?? Infinity)) days.push(day);
  }
}

/** The years to each date from the contract's start, or else from today, rising. All are at the time of day of `until`. */
export function scheduledYears(reader: TimeReader, today: Moment, { every, from, until }: Schedule): number[] {
  const { start = today } = reader;
  const place = (time: Time) =>
    typeof time === 'string'
      ? (reader.moment(time) ?? today)
      : momentAfter(today, Math.max(time, reader.start ? -LIMITS.years - 1 : -1), reader, every === 'business-day');
  const end = place(until);
  const dayAtEnd = ({ instant }: Moment) => dayOf({ instant, zone: end.zone });
  const first = Math.max(dayAtEnd(start), from === undefined ? -Infinity : dayAtEnd(place(from)));
  const years = daysBack(every, first, dayOf(end), reader.holidays)
    .map((day) => onDay(end, day))
    .filter((moment) => {
      if (reader.start) return from !== undefined || dayOf(moment) > first;
      return from === undefined ? moment.instant > today.instant : moment.instant >= today.instant;
    })
    .map((moment) => {
      if (!isEarlierOnDay(moment, today)) return reader.yearsTo(moment);
      reader.warnOfEarlierToday();
      return 0;
    });
  return (typeof until === 'number' ? years.map((time) => Math.min(time, until)) : years).reverse();
}
