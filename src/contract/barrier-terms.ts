import type { Time } from '../input/fields.ts';
import { LIMITS } from '../input/limits.ts';
import type { Reader } from '../market/reader.ts';
import { type Schedule, scheduledYears } from '../market/schedule.ts';
import type { Barrier } from './schemas/contract.ts';
import type { Rebate } from './states.ts';

export interface Period {
  readonly until: number;
  readonly lower?: number;
  readonly upper?: number;
}

/** Every barrier type as one shape: levels by period, which grow from time 0, with all times in years. */
export interface BarrierTerms {
  readonly knock: 'out' | 'in';
  readonly touched: boolean;
  readonly strict: boolean;
  readonly rebate: Rebate;
  readonly periods: readonly Period[];
  readonly lowerGrowth: number;
  readonly upperGrowth: number;
  /** Absent for continuous monitoring. */
  readonly fixings: readonly number[] | undefined;
}

/** Times closer than this share of the maturity differ by rounding alone, and are one date. */
export const SAME_DATE = 1e-12;

const AT = '/contract/barrier';

function checkOrder(reader: Reader, { lower, upper }: Omit<Period, 'until'>, pointer: string): void {
  const crossed = lower !== undefined && upper !== undefined && lower >= upper;
  if (crossed) reader.reject(`${pointer}/lower`, `The lower barrier must be below the upper one, ${upper}.`);
}

function readSchedule(reader: Reader, barrier: Extract<Barrier, { periods: unknown }>, maturity: number): Period[] {
  const endAt = (index: number) => `${AT}/periods/${index}/until`;
  const ends = reader.risingYears(
    barrier.periods.map(({ until }) => until),
    endAt,
  );
  barrier.periods.forEach((period, index) => {
    checkOrder(reader, period, `${AT}/periods/${index}`);
  });
  const last = ends.length - 1;
  const shortfall = maturity - ends[last];
  const slack = SAME_DATE * Math.abs(maturity);
  if (shortfall < -slack) {
    reader.reject(endAt(last), 'The last period ends after maturity.');
  } else if (barrier.type === 'step' && shortfall > slack) {
    reader.reject(endAt(last), 'A step barrier must run to maturity. For one that ends before, use "early-ending".');
  } else if (barrier.type === 'early-ending' && shortfall <= slack) {
    reader.reject(endAt(last), 'An early-ending barrier must end before maturity. For one that does not, use "step".');
  }
  return barrier.periods.map(({ lower, upper }, index) => ({ until: ends[index], lower, upper }));
}

function checkCurves(reader: Reader, barrier: Extract<Barrier, { type: 'curved' }>, maturity: number): void {
  const { lower, upper, lowerGrowth, upperGrowth } = barrier;
  if (lower === undefined && upper === undefined) reader.reject(AT, 'Give lower, upper or both.');
  if (lower === undefined && lowerGrowth !== 0) reader.reject(`${AT}/lowerGrowth`, 'There is no lower level to grow.');
  if (upper === undefined && upperGrowth !== 0) reader.reject(`${AT}/upperGrowth`, 'There is no upper level to grow.');
  if (lower === undefined || upper === undefined || lower >= upper || lowerGrowth <= upperGrowth) return;
  const meeting = Math.log(upper / lower) / (lowerGrowth - upperGrowth);
  if (meeting <= maturity) {
    const pointer = `${AT}/${lowerGrowth === 0 ? 'upperGrowth' : 'lowerGrowth'}`;
    reader.reject(pointer, `The two barriers meet after ${meeting.toPrecision(4)} years, by maturity.`);
  }
}

function readPeriods(reader: Reader, barrier: Barrier, maturity: number): Period[] {
  if (barrier.type === 'step' || barrier.type === 'early-ending') return readSchedule(reader, barrier, maturity);
  const { lower, upper } = barrier;
  if (barrier.type === 'curved') checkCurves(reader, barrier, maturity);
  if (barrier.type === 'single' && (lower === undefined) === (upper === undefined)) {
    reader.reject(AT, 'A single barrier takes exactly one of lower and upper. For both, use "double".');
  } else {
    checkOrder(reader, barrier, AT);
  }
  return [{ until: maturity, lower, upper }];
}

/** Reads a rising list of times, none of them after maturity. */
export function readDates(reader: Reader, times: readonly Time[], maturity: number, at: string): number[] {
  const years = reader.risingYears(times, (index) => `${at}/${index}`);
  const late = years.findIndex((time) => time - maturity > SAME_DATE * Math.abs(maturity));
  if (late >= 0) reader.reject(`${at}/${late}`, 'This is after maturity.');
  return years;
}

function generateFixings(reader: Reader, schedule: Schedule, maturity: number): number[] {
  const at = `${AT}/monitoring`;
  if (!reader.today) {
    reader.reject(`${at}/every`, 'Generated fixings need market.valuationDate.');
    return [];
  }
  const until = reader.years(schedule.until, `${at}/until`);
  const from = schedule.from === undefined ? -Infinity : reader.years(schedule.from, `${at}/from`);
  if (until - maturity > SAME_DATE * Math.abs(maturity)) reader.reject(`${at}/until`, 'This is after maturity.');
  if (from > until) reader.reject(`${at}/from`, 'This is after the last day that can be a fixing.');
  if (!(from <= until && until <= LIMITS.years)) return [];
  const fixings = scheduledYears(reader, reader.today, schedule);
  if (fixings.length > LIMITS.fixings) {
    reader.reject(`${at}/every`, `This makes ${fixings.length} fixings, and the limit is ${LIMITS.fixings}.`);
  }
  return fixings;
}

function readFixings(reader: Reader, { monitoring }: Barrier, maturity: number, expiry: Time): number[] | undefined {
  if (!monitoring) return undefined;
  const { times, count, every, from, until } = monitoring;
  if ([times, count, every].filter((given) => given !== undefined).length !== 1) {
    reader.reject(`${AT}/monitoring`, 'Give exactly one of times, count and every.');
    return undefined;
  }
  // A maturity that cannot be read has been rejected once already.
  if (every) return isNaN(maturity) ? [] : generateFixings(reader, { every, from, until: until ?? expiry }, maturity);
  for (const key of ['from', 'until'] as const) {
    if (monitoring[key] !== undefined) reader.reject(`${AT}/monitoring/${key}`, 'This goes only with every.');
  }
  if (times) return readDates(reader, times, maturity, `${AT}/monitoring/times`);
  return Array.from({ length: count ?? 0 }, (_, i) => (maturity * (i + 1)) / (count ?? 0));
}

function readRebate(reader: Reader, { knock, rebate }: Barrier): Rebate {
  if (knock === 'in' && rebate?.paid === 'at-hit') {
    reader.reject(`${AT}/rebate/paid`, 'A knock-in pays its rebate at expiry, if it never knocked in.');
  }
  return { amount: rebate?.amount ?? 0, paid: rebate?.paid ?? (knock === 'in' ? 'at-expiry' : 'at-hit') };
}

/** `expiry` is the maturity as it was written. */
export function readBarrier(reader: Reader, barrier: Barrier, maturity: number, expiry: Time): BarrierTerms {
  const curved = barrier.type === 'curved';
  return {
    knock: barrier.knock,
    touched: barrier.touched,
    strict: barrier.strict ?? false,
    rebate: readRebate(reader, barrier),
    periods: readPeriods(reader, barrier, maturity),
    lowerGrowth: curved ? barrier.lowerGrowth : 0,
    upperGrowth: curved ? barrier.upperGrowth : 0,
    fixings: readFixings(reader, barrier, maturity, expiry),
  };
}
