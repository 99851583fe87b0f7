import type { Contract, Payoff } from './schemas/contract.ts';
import type { RateModel } from '../market/schema.ts';

/** A continuously monitored barrier in log spot: `start + slope·(t − interval.from)`. */
export interface Line {
  readonly start: number;
  readonly slope: number;
  /** The level at time 0 in the spot's units, which holds digits that its logarithm loses. */
  readonly level?: number;
}

/** A discrete check: a log spot on or outside these is a hit. A missing side is ∓Infinity. */
export interface Fixing {
  readonly lower: number;
  readonly upper: number;
}

/** The derivatives of an interval's numbers in a Shift, which moves the market's quotes. */
export interface Gains {
  readonly volatility: number;
  readonly rate: number;
  readonly dividendYield: number;
  /** Of the yield, in a shift of the rate: forward prices that are quoted stay put. */
  readonly yieldByRate: number;
}

/**
 * A stretch of time in which nothing changes. At `to`, in this order: the dividend drops the spot (which this
 * interval's lines still see), the fixing is checked, the holder may exercise, and the next interval's lines apply.
 * An American holder may also exercise an instant before any of these.
 */
export interface Interval {
  readonly from: number;
  readonly to: number;
  readonly volatility: number;
  /** Under a rate model, today's short rate in every interval. */
  readonly rate: number;
  readonly dividendYield: number;
  readonly lower: Line | undefined;
  readonly upper: Line | undefined;
  /** Absent where a Shift simply adds to the volatility, rate and yield, as it always does under a rate model. */
  readonly gains?: Gains | undefined;
  /** At `to` the spot becomes spot·(1 − dividendProportion) − dividend. Both are 0 where there is none. */
  readonly dividend: number;
  readonly dividendProportion: number;
  readonly fixing: Fixing | undefined;
  /** Whether `to` is a Bermudan exercise date before maturity. */
  readonly exercisable: boolean;
}

export interface Rebate {
  readonly amount: number;
  readonly paid: 'at-hit' | 'at-expiry';
}

/**
 * All that a method sees of a request. It has at least one interval, and the spot lies strictly inside the first
 * one's lines. A contract without a barrier is a knock-out with no lines and no fixings. A knock-in whose barrier is
 * all in the past has none either, and is worth its rebate.
 */
export interface Timeline {
  readonly spot: number;
  readonly maturity: number;
  readonly payoff: Payoff;
  readonly exercise: Contract['exercise'];
  readonly knock: 'out' | 'in';
  /** The amount is 0 where there is none. */
  readonly rebate: Rebate;
  readonly intervals: readonly Interval[];
  readonly rateModel: RateModel | undefined;
  /** The size of the contract in price units, which tolerances are a share of. */
  readonly scale: number;
}

/** A parallel move of the market's quotes. Under a rate model, `rate` moves today's short rate. */
export interface Shift {
  readonly volatility: number;
  readonly rate: number;
  readonly dividendYield: number;
}

export const NO_SHIFT: Shift = { volatility: 0, rate: 0, dividendYield: 0 };

export const UNIT_GAINS: Gains = { volatility: 1, rate: 1, dividendYield: 1, yieldByRate: 0 };

export const NO_REBATE: Rebate = { amount: 0, paid: 'at-hit' };

export const lowerAt = ({ lower, from }: Interval, time: number): number =>
  lower ? lower.start + lower.slope * (time - from) : -Infinity;

export const upperAt = ({ upper, from }: Interval, time: number): number =>
  upper ? upper.start + upper.slope * (time - from) : Infinity;

/** When each line passes a log spot. The times may lie outside the interval, and need not be finite. */
export const crossingTimes = ({ from, lower, upper }: Interval, level: number): number[] =>
  [lower, upper].flatMap((line) => (line ? from + (level - line.start) / line.slope : []));

/** Of log spot, a year. */
export const driftOf = ({ rate, dividendYield, volatility }: Interval): number =>
  rate - dividendYield - volatility ** 2 / 2;

/** The variance of log spot at maturity, leaving out what a random rate adds. */
export const totalVariance = ({ intervals }: Timeline): number =>
  intervals.reduce((sum, { from, to, volatility }) => sum + volatility ** 2 * (to - from), 0);

export const hasBarrier = ({ intervals }: Timeline): boolean =>
  intervals.some(({ lower, upper, fixing }) => lower ?? upper ?? fixing);

/** Total variance is quadratic in a shift of implied volatilities, so this is exact, and volga with it. */
const shiftedVolatility = (volatility: number, gain: number, shift: number): number =>
  gain === 1 ? volatility + shift : Math.sqrt(volatility ** 2 + (2 * gain * volatility + shift) * shift);

/** The one place where a Shift becomes market numbers. The intervals stay the same. */
export function shifted(timeline: Timeline, shift: Shift): Timeline {
  const intervals = timeline.intervals.map((interval) => {
    const { volatility, rate, dividendYield, yieldByRate } = interval.gains ?? UNIT_GAINS;
    return {
      ...interval,
      volatility: shiftedVolatility(interval.volatility, volatility, shift.volatility),
      rate: interval.rate + rate * shift.rate,
      dividendYield: interval.dividendYield + dividendYield * shift.dividendYield + yieldByRate * shift.rate,
    };
  });
  return { ...timeline, intervals };
}

/** What a knock-in becomes at the hit, on the same intervals. */
export function withoutBarrier(timeline: Timeline): Timeline {
  const intervals = timeline.intervals.map((interval) => ({
    ...interval,
    lower: undefined,
    upper: undefined,
    fixing: undefined,
  }));
  return { ...timeline, knock: 'out', rebate: NO_REBATE, intervals };
}
