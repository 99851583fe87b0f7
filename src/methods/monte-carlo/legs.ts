import { type Interval, lowerAt, type Timeline, upperAt } from '../../contract/timeline.ts';

/** An interval of the timeline cut into equal steps. Levels are in log spot, and a missing one is ∓Infinity. */
export interface Leg {
  /** Its steps are those from `first` up to but not including `end`. */
  readonly first: number;
  readonly end: number;
  /** The length, variance and drift of one step. The drift leaves out the interest. */
  readonly years: number;
  readonly variance: number;
  readonly drift: number;
  readonly rate: number;
  /** The lines at the start, and how far each rises in a step. */
  readonly lower: number;
  readonly upper: number;
  readonly lowerRise: number;
  readonly upperRise: number;
  readonly dividend: number;
  /** The tightest of all that watches the spot at the leg's end, after the dividend. */
  readonly lowerGate: number;
  readonly upperGate: number;
  /** Whether a path can be hit at the end without having touched a line, so that its value jumps there. */
  readonly abrupt: boolean;
}

/** Shares out the steps by length. Every interval takes at least one, so there may be more than were asked for. */
export function stepCounts({ intervals, maturity }: Timeline, steps: number): number[] {
  const stepAt = (time: number) => Math.round((steps * time) / maturity);
  return intervals.map(({ from, to }) => Math.max(1, stepAt(to) - stepAt(from)));
}

function gateOf(interval: Interval, next: Interval | undefined) {
  const { to, fixing, dividend } = interval;
  const [lower, upper] = [lowerAt(interval, to), upperAt(interval, to)];
  const lowerGate = Math.max(lower, fixing?.lower ?? -Infinity, next?.lower?.start ?? -Infinity);
  const upperGate = Math.min(upper, fixing?.upper ?? Infinity, next?.upper?.start ?? Infinity);
  const rounding = 1e-12;
  const abrupt = lowerGate > lower + rounding || upperGate < upper - rounding || (dividend > 0 && lower > -Infinity);
  return { lowerGate, upperGate, abrupt };
}

export function legsOf({ intervals }: Timeline, counts: readonly number[]): Leg[] {
  let end = 0;
  return intervals.map((interval, index) => {
    const years = (interval.to - interval.from) / counts[index];
    const variance = interval.volatility ** 2 * years;
    const { lowerGate, upperGate, abrupt } = gateOf(interval, intervals.at(index + 1));
    end += counts[index];
    return {
      first: end - counts[index],
      end,
      years,
      variance,
      drift: -interval.dividendYield * years - variance / 2,
      rate: interval.rate,
      lower: interval.lower?.start ?? -Infinity,
      upper: interval.upper?.start ?? Infinity,
      lowerRise: (interval.lower?.slope ?? 0) * years,
      upperRise: (interval.upper?.slope ?? 0) * years,
      dividend: interval.dividend,
      lowerGate,
      upperGate,
      abrupt,
    };
  });
}

/** Roughly where the log spot will be at the end of each leg: at today's rates, and leaving out cash dividends. */
export function outlook({ spot }: Timeline, legs: readonly Leg[]) {
  let centre = Math.log(spot);
  let variance = 0;
  return legs.map((leg) => {
    centre += (leg.drift + leg.rate * leg.years) * (leg.end - leg.first);
    variance += leg.variance * (leg.end - leg.first);
    return { leg, centre, deviation: Math.sqrt(variance) };
  });
}
