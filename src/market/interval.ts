// The market over a span of time in which none of its numbers changes, and how a bump moves it.
import type { Carry } from './curves/forwards.ts';

/** The derivatives of an interval's numbers in a bump, which moves the market's quotes. */
export interface ShiftJacobian {
  readonly volatility: number;
  readonly rate: number;
  readonly dividendYield: number;
  /** Of the yield, in a shift of the rate: forward prices that are quoted stay put. */
  readonly yieldByRate: number;
}

export interface Interval {
  readonly from: number;
  readonly to: number;
  readonly volatility: number;
  /** Under a rate model, today's short rate in every interval. */
  readonly rate: number;
  readonly dividendYield: number;
  /** Absent where a bump simply adds to the volatility, rate and yield, as it always does under a rate model. */
  readonly jacobian: ShiftJacobian | undefined;
  /** At `to` the spot becomes spot·(1 − dividendProportion) − dividend. Both are 0 where there is none. */
  readonly dividend: number;
  readonly dividendProportion: number;
}

/** A parallel move of the market's quotes. Under a rate model, `rate` moves today's short rate. */
export interface MarketBump {
  readonly volatility: number;
  readonly rate: number;
  readonly dividendYield: number;
}

/** A move of one point of a curve, as the market that results. It has the dates of the market that it moves. */
export interface PointShift extends MarketBump {
  readonly to?: { readonly intervals: readonly Interval[]; readonly carry: Carry };
}

type Dividends = Pick<Interval, 'dividend' | 'dividendProportion'>;

export const NO_BUMP: MarketBump = { volatility: 0, rate: 0, dividendYield: 0 };

export const UNIT_JACOBIAN: ShiftJacobian = { volatility: 1, rate: 1, dividendYield: 1, yieldByRate: 0 };

export const NO_DIVIDEND: Dividends = { dividend: 0, dividendProportion: 0 };

export const paysDividend = ({ dividend, dividendProportion }: Dividends): boolean =>
  dividend > 0 || dividendProportion > 0;

export const exDividend = ({ dividend, dividendProportion }: Dividends, spot: number): number =>
  Math.max(spot * (1 - dividendProportion) - dividend, 0);

/** The spot that the dividend takes to this one. */
export const cumDividend = ({ dividend, dividendProportion }: Dividends, spot: number): number =>
  (spot + dividend) / (1 - dividendProportion);

/** Of log spot, a year. */
export const driftOf = ({ rate, dividendYield, volatility }: Interval): number =>
  rate - dividendYield - volatility ** 2 / 2;

/** The variance of log spot at maturity, leaving out what a random rate adds. */
export const totalVariance = ({ intervals }: { readonly intervals: readonly Interval[] }): number =>
  intervals.reduce((sum, { from, to, volatility }) => sum + volatility ** 2 * (to - from), 0);

/** Total variance is quadratic in a shift of implied volatilities, so this is exact, and volga with it. */
const shiftedVolatility = (volatility: number, gain: number, shift: number): number =>
  gain === 1 ? volatility + shift : Math.sqrt(volatility ** 2 + (2 * gain * volatility + shift) * shift);

/** The one place where a bump becomes market numbers. The dates stay the same. */
export function shifted<Timed extends { readonly intervals: readonly Interval[] }>(
  timed: Timed,
  shift: PointShift,
): Timed {
  if (shift.to) return { ...timed, intervals: shift.to.intervals };
  const intervals = timed.intervals.map((interval) => {
    const { volatility, rate, dividendYield, yieldByRate } = interval.jacobian ?? UNIT_JACOBIAN;
    return {
      ...interval,
      volatility: shiftedVolatility(interval.volatility, volatility, shift.volatility),
      rate: interval.rate + rate * shift.rate,
      dividendYield: interval.dividendYield + dividendYield * shift.dividendYield + yieldByRate * shift.rate,
    };
  });
  return { ...timed, intervals };
}
