import type { Time } from '../input/fields.ts';
import type { TimeReader } from '../market/dates/reader.ts';
import { readFixings, SAME_DATE } from './dates.ts';
import { readRebates, type Rebates, SIDES } from './rebates.ts';
import type { Barrier, Contract } from './schema.ts';
import { paysTheSame, type Rebate } from './states.ts';

export interface Period {
  readonly until: number;
  readonly lower?: number;
  readonly upper?: number;
  /** Of a knock-out. */
  readonly rebates: Rebates['byPeriod'][number];
}

type Levels = Omit<Period, 'rebates'>;
type ScheduledBarrier = Extract<Barrier, { periods: unknown }>;
type CurvedBarrier = Extract<Barrier, { type: 'curved' }>;

/** Every barrier type as one shape: levels by period, which grow from time 0, with all times in years. */
export interface BarrierTerms {
  /** Where it stands in the request. */
  readonly pointer: string;
  readonly knock: 'out' | 'in';
  readonly watched: NonNullable<Barrier['watched']>;
  readonly touched: boolean;
  /** If touched, the rebate of that hit. */
  readonly owed: Rebate | undefined;
  readonly strict: boolean;
  /** The largest that is stated. */
  readonly rebate: Rebate;
  readonly periods: readonly Period[];
  readonly lowerGrowth: number;
  readonly upperGrowth: number;
  /** Absent for continuous monitoring. */
  readonly fixings: readonly number[] | undefined;
}

function checkOrder(reader: TimeReader, { lower, upper }: Omit<Levels, 'until'>, pointer: string): void {
  const crossed = lower !== undefined && upper !== undefined && lower >= upper;
  if (crossed) reader.reject(`${pointer}/lower`, `The lower barrier must be below the upper one, ${upper}.`);
}

function readSchedule(reader: TimeReader, barrier: ScheduledBarrier, maturity: number, at: string): Levels[] {
  const endAt = (index: number) => `${at}/periods/${index}/until`;
  const written = barrier.periods.map(({ until }) => until);
  const ends = reader.risingYears(written, endAt);
  barrier.periods.forEach((period, index) => {
    checkOrder(reader, period, `${at}/periods/${index}`);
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

function checkCurves(reader: TimeReader, barrier: CurvedBarrier, maturity: number, at: string): void {
  const { lower, upper, lowerGrowth, upperGrowth } = barrier;
  if (lower === undefined && upper === undefined) reader.reject(at, 'Give lower, upper or both.');
  if (lower === undefined && lowerGrowth !== 0) reader.reject(`${at}/lowerGrowth`, 'There is no lower level to grow.');
  if (upper === undefined && upperGrowth !== 0) reader.reject(`${at}/upperGrowth`, 'There is no upper level to grow.');
  if (lower === undefined || upper === undefined || lower >= upper || lowerGrowth <= upperGrowth) return;
  const meeting = Math.log(upper / lower) / (lowerGrowth - upperGrowth);
  if (meeting <= maturity - reader.startYears) {
    const pointer = `${at}/${lowerGrowth === 0 ? 'upperGrowth' : 'lowerGrowth'}`;
    reader.reject(pointer, `The two barriers meet after ${meeting.toPrecision(4)} years, by maturity.`);
  }
}

function readPeriods(reader: TimeReader, barrier: Barrier, maturity: number, at: string): Levels[] {
  if (barrier.type === 'step' || barrier.type === 'early-ending') return readSchedule(reader, barrier, maturity, at);
  const { lower, upper } = barrier;
  if (barrier.type === 'curved') checkCurves(reader, barrier, maturity, at);
  if (barrier.type === 'single' && (lower === undefined) === (upper === undefined)) {
    reader.reject(at, 'A single barrier takes exactly one of lower and upper. For both, use "double".');
  } else {
    checkOrder(reader, barrier, at);
  }
  if (barrier.type !== 'curved') return [{ until: maturity, lower, upper }];
  const today = (level: number | undefined, growth: number) => level && level * Math.exp(-growth * reader.startYears);
  return [{ until: maturity, lower: today(lower, barrier.lowerGrowth), upper: today(upper, barrier.upperGrowth) }];
}

/** Nothing is watched before a start that is still to come. */
const fromStart = (periods: readonly Period[], start: number): readonly Period[] =>
  start > 0
    ? [{ until: start, rebates: periods[0].rebates }, ...periods.filter(({ until }) => until > start)]
    : periods;

/** The rebate owed for a hit before today, unless that depends on where it was. */
function owedRebate(reader: TimeReader, periods: readonly Period[], largest: Rebate, at: string): Rebate {
  const begun = periods.filter((_, index) => index === 0 || periods[index - 1].until <= 0);
  const rebatesIn = (some: readonly Period[]) =>
    some.flatMap((period) => SIDES.flatMap((side) => (period[side] ? period.rebates[side] : [])));
  const rebates = [rebatesIn(begun), rebatesIn(periods)].find((found) => found.length > 0) ?? [largest];
  if (largest.paid === 'at-expiry' && rebates.some((rebate) => !paysTheSame(rebate, rebates[0]))) {
    const detail =
      'The rebate still owed depends on the side and period of the hit. Send that one alone, as rebate.amount.';
    reader.reject(`${at}/touched`, detail);
  }
  return rebates[0];
}

/** `expiry` is the maturity as it was written. */
export function readBarrier(
  reader: TimeReader,
  barrier: Barrier,
  maturity: number,
  expiry: Time,
  at = '/contract/barrier',
  inUnderlying = false,
): BarrierTerms {
  const curved = barrier.type === 'curved';
  const { largest, byPeriod } = readRebates(reader, barrier, at, inUnderlying);
  const periods = readPeriods(reader, barrier, maturity, at).map(({ until, lower, upper }, index) => ({
    until,
    lower,
    upper,
    rebates: byPeriod[index],
  }));
  return {
    pointer: at,
    knock: barrier.knock,
    watched: barrier.watched ?? 'always',
    touched: barrier.touched ?? false,
    owed: barrier.touched ? owedRebate(reader, periods, largest, at) : undefined,
    strict: barrier.strict ?? false,
    rebate: largest,
    periods: barrier.monitoring ? periods : fromStart(periods, reader.startYears),
    lowerGrowth: curved ? barrier.lowerGrowth : 0,
    upperGrowth: curved ? barrier.upperGrowth : 0,
    fixings: readFixings(reader, barrier, maturity, expiry, `${at}/monitoring`),
  };
}

function checkPair(reader: TimeReader, [knockOut, knockIn]: readonly BarrierTerms[]): void {
  if (knockOut.knock === knockIn.knock) {
    const detail = `Both barriers knock ${knockIn.knock}. One needs "in" and the other "out".`;
    reader.reject(`${knockIn.pointer}/knock`, detail);
  } else if (knockOut.touched && knockOut.watched === 'after-knock-in' && !knockIn.touched) {
    reader.reject(`${knockOut.pointer}/touched`, 'It is watched only after the knock-in, which is not touched.');
  }
}

/** A knock-out comes first, since it wins a tie. */
export function readBarriers(reader: TimeReader, contract: Contract, maturity: number): BarrierTerms[] {
  const { barrier, barriers } = contract;
  const read = (written: Barrier, at: string) => {
    if (written.watched !== undefined && !(barriers && written.knock === 'out')) {
      reader.reject(`${at}/watched`, 'This goes only on a knock-out that stands beside a knock-in, in barriers.');
    }
    return readBarrier(reader, written, maturity, contract.maturity, at, contract.paysIn !== undefined);
  };
  if (!barriers) return barrier ? [read(barrier, '/contract/barrier')] : [];
  if (barrier) reader.reject('/contract/barriers', 'Give barrier or barriers, not both.');
  const pair = barriers.map((written, index) => read(written, `/contract/barriers/${index}`));
  if (pair[0].knock === 'in' && pair[1].knock === 'out') pair.reverse();
  checkPair(reader, pair);
  return pair;
}
