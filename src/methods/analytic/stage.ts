import type { BarrierOption } from '../../contract/shapes.ts';
import type { ContinuousBarrier } from '../../contract/states.ts';
import type { StateInterval } from '../../contract/timeline.ts';

/**
 * A stretch of the timeline as the formulas see it: totals over its length, with no time left in them. Positions are
 * logarithms of spot over today's spot, which keeps them small where they must be compared finely.
 */
export interface Stage {
  readonly variance: number;
  readonly deviation: number;
  /** The mean move in log spot. */
  readonly drift: number;
  /** Rate times length: the discount factor is exp(−decay). */
  readonly decay: number;
  /** The barriers at the start, or ∓Infinity. Each moves by its rise over the stage. */
  readonly lower: number;
  readonly upper: number;
  readonly lowerRise: number;
  readonly upperRise: number;
}

/** ln(level / spot), without the rounding of the quotient when the two are close. */
export function positionOf(level: number, spot: number): number {
  return level > 0.5 * spot ? Math.log1p((level - spot) / spot) : Math.log(level / spot);
}

const startOf = ({ slope, level }: ContinuousBarrier, from: number, spot: number): number =>
  positionOf(level, spot) + slope * from;

function stageOf({ from, to, volatility, rate, dividendYield, lower, upper }: StateInterval, spot: number): Stage {
  const length = to - from;
  const variance = volatility * volatility * length;
  return {
    variance,
    deviation: Math.sqrt(variance),
    drift: (rate - dividendYield) * length - 0.5 * variance,
    decay: rate * length,
    lower: lower ? startOf(lower, from, spot) : -Infinity,
    upper: upper ? startOf(upper, from, spot) : Infinity,
    lowerRise: lower ? lower.slope * length : 0,
    upperRise: upper ? upper.slope * length : 0,
  };
}

export const NO_TIME: Stage = {
  variance: 0,
  deviation: 0,
  drift: 0,
  decay: 0,
  lower: -Infinity,
  upper: Infinity,
  lowerRise: 0,
  upperRise: 0,
};

/** One stage after another, with the barriers of both left out. */
export function joined(earlier: Stage, later: Stage): Stage {
  const variance = earlier.variance + later.variance;
  return {
    variance,
    deviation: Math.sqrt(variance),
    drift: earlier.drift + later.drift,
    decay: earlier.decay + later.decay,
    lower: -Infinity,
    upper: Infinity,
    lowerRise: 0,
    upperRise: 0,
  };
}

export const isOpen = ({ lower, upper }: Stage): boolean => lower === -Infinity && upper === Infinity;

/** A stage for each interval, except that a run of intervals without barriers is one. */
export function stagesOf({ intervals, spot }: BarrierOption): Stage[] {
  const stages: Stage[] = [];
  for (const interval of intervals) {
    const stage = stageOf(interval, spot);
    const last = stages.length - 1;
    if (last >= 0 && isOpen(stage) && isOpen(stages[last])) stages[last] = joined(stages[last], stage);
    else stages.push(stage);
  }
  return stages;
}

export const endLower = (stage: Stage): number => stage.lower + stage.lowerRise;
export const endUpper = (stage: Stage): number => stage.upper + stage.upperRise;

/**
 * Variance over the product of the corridor's first and last widths; 0 with fewer than two barriers. A bridge survives
 * between any two lines as it does in a flat corridor of width 1 over this time (Anderson 1960).
 */
export function corridorTime(stage: Stage): number {
  // Lines that all but meet can cross by rounding.
  return stage.variance / ((stage.upper - stage.lower) * Math.max(0, endUpper(stage) - endLower(stage)));
}

/** Beyond this corridor time, under 1e-18 of the bridges between any two points survive. */
export const LONGEST_CORRIDOR_TIME = 9;
