// The days on which the times of a priced request fall.
import type { PriceRequestInput } from '../../src/api/request.ts';
import { asDate, readerAtStart } from '../../src/contract/start.ts';
import type { Time } from '../../src/input/fields.ts';
import { dateOfDay, dayOf } from '../../src/market/dates/calendar.ts';
import { DAYS_A_YEAR } from '../../src/market/dates/day-count.ts';
import { TimeReader } from '../../src/market/dates/reader.ts';
import { today } from '../draft.ts';
import { formatDate } from '../format.ts';

/** Without a valuation date, the calendar starts today. */
function place({ contract: { startDate }, market }: PriceRequestInput, time: Time) {
  const dating = { dayCount: 'ACT/365F' as const, ...market, valuationDate: market.valuationDate ?? today() };
  const reader = new TimeReader({ ...dating, startDate });
  const dated = asDate(readerAtStart(reader, dating), time, 'expiry');
  const first = reader.today ? dayOf(reader.today) : NaN;
  const days = typeof dated === 'number' && Math.round(dated * DAYS_A_YEAR[dating.dayCount]);
  return { years: reader.years(dated, ''), date: days === false ? String(dated) : dateOfDay(first + days), first };
}

export const yearsTo = (request: PriceRequestInput, time: Time): number => place(request, time).years;

export const dateInWords = (request: PriceRequestInput, time: Time): string => formatDate(place(request, time).date);

/** The day of expiry, and the days until then. */
export function expiryOf(request: PriceRequestInput): { date: string; days: number } {
  const { date, first } = place(request, request.contract.maturity);
  return { date, days: Date.parse(date.slice(0, 10)) / 86_400_000 - first };
}
