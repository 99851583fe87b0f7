// A contract's lists of dates, in years from today.
import type { Time } from '../input/fields.ts';
import { LIMITS } from '../input/limits.ts';
import type { TimeReader } from '../market/dates/reader.ts';
import { type Schedule, scheduledYears } from '../market/dates/schedule.ts';
import type { Barrier } from './schema.ts';

/** Times closer than this fraction of the maturity differ by rounding alone, and are one date. */
export const SAME_DATE = 1e-12;

/** Reads a rising list of times, none of them after maturity. */
export function readDates(reader: TimeReader, times: readonly Time[], maturity: number, at: string): number[] {
  const years = reader.risingYears(times, (index) => `${at}/${index}`);
  const late = years.findIndex((time) => time - maturity > SAME_DATE * Math.abs(maturity));
  if (late >= 0) reader.reject(`${at}/${late}`, 'This is after maturity.');
  return years;
}

export function generateDates(
  reader: TimeReader,
  schedule: Schedule,
  maturity: number,
  at: string,
  kind: 'fixings' | 'observations',
): number[] {
  if (!reader.today) {
    reader.reject(`${at}/every`, `Generated ${kind} need market.valuationDate.`);
    return [];
  }
  const until = reader.years(schedule.until, `${at}/until`);
  const from = schedule.from === undefined ? -Infinity : reader.years(schedule.from, `${at}/from`);
  if (until - maturity > SAME_DATE * Math.abs(maturity)) reader.reject(`${at}/until`, 'This is after maturity.');
  if (from > until)
    reader.reject(
      `${at}/from`,
      `This is after the last day that can be ${kind === 'fixings' ? 'a fixing' : 'an observation'}.`,
    );
  if (!(from <= until && until <= LIMITS.years)) return [];
  const dates = scheduledYears(reader, reader.today, schedule);
  if (dates.length > LIMITS[kind]) {
    reader.reject(`${at}/every`, `This makes ${dates.length} ${kind}, and the limit is ${LIMITS[kind]}.`);
  }
  return dates;
}

/** `expiry` is the maturity as it was written. Undefined for continuous monitoring. */
export function readFixings(
  reader: TimeReader,
  { monitoring }: Barrier,
  maturity: number,
  expiry: Time,
  at: string,
): number[] | undefined {
  if (!monitoring) return undefined;
  const { times, count, every, from, until } = monitoring;
  if ([times, count, every].filter((given) => given !== undefined).length !== 1) {
    reader.reject(at, 'Give exactly one of times, count and every.');
    return undefined;
  }
  // A maturity that cannot be read has been rejected once already.
  if (every)
    return isNaN(maturity)
      ? []
      : generateDates(reader, { every, from, until: until ?? expiry }, maturity, at, 'fixings');
  for (const key of ['from', 'until'] as const) {
    if (monitoring[key] !== undefined) reader.reject(`${at}/${key}`, 'This goes only with every.');
  }
  const start = reader.startYears;
  if (times) {
    const dates = readDates(reader, times, maturity, `${at}/times`);
    return start > 0 ? dates.filter((time) => time >= start) : dates;
  }
  const life = maturity - start;
  const spaced = Array.from({ length: count ?? 0 }, (_, i) => start + (life * (i + 1)) / (count ?? 0));
  // Rounding must not move today's fixing into the past, or the last one off the maturity.
  return start === 0
    ? spaced
    : spaced.map((time) => (Math.abs(time) <= SAME_DATE * life ? 0 : time)).with(-1, maturity);
}
