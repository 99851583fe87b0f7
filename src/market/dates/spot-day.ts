import type { Time } from '../../input/fields.ts';
import { LIMITS } from '../../input/limits.ts';
import {
  addMonths,
  businessDayFrom,
  dayOf,
  isBusinessDay,
  type Moment,
  momentOf,
  OVERNIGHT,
  rolled,
  tenorOf,
} from './calendar.ts';
import { DAYS_A_YEAR } from './day-count.ts';
import type { TimeReader } from './reader.ts';

/** When a spot trade made on another day settles, by the rule that today's `spotDate` shows. */
export function spotDayOn(day: number, spotDate: Time | undefined, today: Moment, reader: TimeReader): number {
  const { holidays, dayCount } = reader;
  if (spotDate === undefined) return day;
  if (typeof spotDate === 'number') return day + Math.round(spotDate * DAYS_A_YEAR[dayCount]);
  if (spotDate === OVERNIGHT) return businessDayFrom(day, 1, holidays);
  const tenor = tenorOf(spotDate);
  if (tenor) return rolled(addMonths(day, tenor.months) + tenor.days, holidays);
  const [first, last] = [dayOf(today), dayOf(momentOf(spotDate, today))];
  if (last - first > LIMITS.spotLagDays) return day + last - first;
  let lag = 0;
  for (let each = first + 1; each <= last; each++) if (isBusinessDay(each, holidays)) lag++;
  return businessDayFrom(day, lag, holidays);
}
