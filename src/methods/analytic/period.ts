import type { BarrierOption } from '../../contract/shapes.ts';
import type { ContinuousBarrier } from '../../contract/states.ts';
import type { StateInterval } from '../../contract/timeline.ts';

/**
 * A period of constant parameters, as totals over its length. Log spots in this folder are relative to today's spot,
 * which keeps them small where they must be compared finely.
 */
export interface AnalyticPeriod {
  readonly variance: number;
  readonly deviation: number;
  /** The mean move in log spot. */
  readonly drift: number;
  /** Rate times length: the discount factor is exp(−decay). */
  readonly interest: number;
  /** The barriers at the start, or ∓Infinity. Each moves by its rise over the period. */
  readonly lower: number;
  readonly upper: number;
  readonly lowerRise: number;
  readonly upperRise: number;
}

/** ln(level / spot), without the rounding of the quotient when the two are close. */
export function logRatio(level: number, spot: number): number {
  return level > 0.5 * spot ? Math.log1p((level - spot) / spot) : Math.log(level / spot);
}

const startOf = ({ slope, level }: ContinuousBarrier, from: number, spot: number): number =>
  logRatio(level, spot) + slope * from;

function periodOf(interval: StateInterval, spot: number): AnalyticPeriod {
  const { from, to, volatility, rate, dividendYield, lower, upper } = interval;
  const length = to - from;
  const variance = volatility * volatility * length;
  return {
    variance,
    deviation: Math.sqrt(variance),
    drift: (rate - dividendYield) * length - 0.5 * variance,
    interest: rate * length,
    lower: lower ? startOf(lower, from, spot) : -Infinity,
    upper: upper ? startOf(upper, from, spot) : Infinity,
    lowerRise: lower ? lower.slope * length : 0,
    upperRise: upper ? upper.slope * length : 0,
  };
}

const NO_BARRIERS = { lower: -Infinity, upper: Infinity, lowerRise: 0, upperRise: 0 };

export const NO_TIME: AnalyticPeriod = { variance: 0, deviation: 0, drift: 0, interest: 0, ...NO_BARRIERS };

/** One period after another, with the barriers of both left out. */
export function joined(earlier: AnalyticPeriod, later: AnalyticPeriod): AnalyticPeriod {
  const variance = earlier.variance + later.variance;
  const drift = earlier.drift + later.drift;
  return { ...NO_TIME, variance, deviation: Math.sqrt(variance), drift, interest: earlier.interest + later.interest };
}

export const hasNoBarrier = ({ lower, upper }: AnalyticPeriod): boolean => lower === -Infinity && upper === Infinity;

/** A period for each interval, except that a run of intervals without barriers is one. */
export function periodsOf({ intervals, spot }: BarrierOption): AnalyticPeriod[] {
  const periods: AnalyticPeriod[] = [];
  for (const interval of intervals) {
    const period = periodOf(interval, spot);
    const last = periods.length - 1;
    if (last >= 0 && hasNoBarrier(period) && hasNoBarrier(periods[last])) periods[last] = joined(periods[last], period);
    else periods.push(period);
  }
  return periods;
}

export const endLower = (period: AnalyticPeriod): number => period.lower + period.lowerRise;
export const endUpper = (period: AnalyticPeriod): number => period.upper + period.upperRise;

/**
 * Variance over the product of the corridor's first and last widths; 0 with fewer than two barriers. A bridge survives
 * between any two linear barriers as it does in a flat corridor of width 1 over this time (Anderson 1960).
 */
export function corridorTime(period: AnalyticPeriod): number {
  // Barriers that all but meet can cross by rounding.
  return period.variance / ((period.upper - period.lower) * Math.max(0, endUpper(period) - endLower(period)));
}

/** Beyond this corridor time, under 1e-18 of the bridges between any two points survive. */
export const MAX_CORRIDOR_TIME = 9;
