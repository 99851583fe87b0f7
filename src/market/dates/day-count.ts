import { dayOf, MILLISECONDS_A_DAY, type Moment, momentOf, partsOf } from './calendar.ts';
import type { DayCount } from './schema.ts';

/** The actual days in one year of each count: for 30/360, on average. */
export const DAYS_A_YEAR = { 'ACT/365F': 365, 'ACT/360': 360, '30/360': 365 } as const;

/** The bond basis of the 2006 ISDA definitions. */
function days360(from: number, to: number): number {
  const [start, end] = [partsOf(from), partsOf(to)];
  const startDay = Math.min(start.date, 30);
  const endDay = startDay === 30 ? Math.min(end.date, 30) : end.date;
  return 30 * (end.months - start.months) + endDay - startDay;
}

/** Negative when `to` is earlier. 30/360 counts whole days, as they fall in the zone of `from`. */
export function yearsBetween(from: Moment, to: Moment, dayCount: DayCount): number {
  if (dayCount !== '30/360') return (to.instant - from.instant) / MILLISECONDS_A_DAY / DAYS_A_YEAR[dayCount];
  const [start, end] = [dayOf(from), dayOf({ instant: to.instant, zone: from.zone })];
  // The 30th is no days before the 31st, but must still count as past.
  return (to.instant < from.instant ? -Math.max(1, days360(end, start)) : days360(start, end)) / 360;
}

/** Years from one ISO date or date-time to another. */
export function yearFraction(from: string, to: string, dayCount: DayCount): number {
  const start = momentOf(from);
  return yearsBetween(start, momentOf(to, start), dayCount);
}
