// How a row's market turns its times into years.
import { SAME_DATE } from '../../contract/dates.ts';
import { asDate, readerAtStart } from '../../contract/start.ts';
import { tenorOf } from '../../market/dates/calendar.ts';
import { TimeReader } from '../../market/dates/reader.ts';
import { marketSchema } from '../../market/schema.ts';
import type { CellTime } from './row-terms.ts';

const clockSchema = marketSchema
  .pick({ valuationDate: true, dayCount: true, calendar: true, spotDate: true, tenorsFrom: true })
  .loose();

/** Undefined where the market is at fault, which the schema will say. */
export function clockOf(market: unknown): TimeReader | undefined {
  const { data } = clockSchema.safeParse(market);
  return data && new TimeReader(data);
}

/** A tenor as its date, for a trade whose tenors count from its start. */
export function fromStart(time: CellTime | undefined, start: string | undefined, market: object): CellTime | undefined {
  if (start === undefined || typeof time !== 'string' || !tenorOf(time)) return time;
  const { data } = clockSchema.safeParse(market);
  return data?.valuationDate
    ? asDate(readerAtStart(new TimeReader({ ...data, startDate: start }), data), time, 'expiry')
    : time;
}

export function isBefore(time: CellTime | undefined, maturity: CellTime | undefined, market: unknown): boolean {
  if (time === undefined || maturity === undefined || time === maturity) return false;
  const reader = clockOf(market);
  if (!reader) return false;
  // Under 30/360 two dates in order can be the same number of years away.
  const [first, last] = [time, maturity].map((each) => (typeof each === 'string' ? reader.moment(each) : undefined));
  if (first && last) return first.instant < last.instant;
  return reader.years(time, '') < reader.years(maturity, '') * (1 - SAME_DATE);
}
