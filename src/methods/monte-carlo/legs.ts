// The timeline as paths walk it: each interval cut into equal steps.
import { type Observation, isRebate, barriersOf, type Outcome, type Rules } from '../../contract/states.ts';
import { logLevelAt, type Timeline } from '../../contract/timeline.ts';
import { exDividend, type Interval, paysDividend } from '../../market/interval.ts';

/** One state's lines over a leg, in log spot: where they start, and how far each rises in a step. ∓Infinity if missing. */
export interface Corridor {
  readonly lower: number;
  readonly upper: number;
  readonly lowerRise: number;
  readonly upperRise: number;
  readonly lowerOutcome: Outcome | undefined;
  readonly upperOutcome: Outcome | undefined;
  /** Whether a hit on either is worth anything. */
  readonly leadsOn: boolean;
}

export interface Leg {
  readonly interval: Interval;
  /** Its steps are those from `first` up to but not including `end`. */
  readonly first: number;
  readonly end: number;
  /** The length, variance and drift of one step. The drift leaves out the interest. */
  readonly years: number;
  readonly variance: number;
  readonly drift: number;
  readonly rate: number;
  /** For each state, absent where it has no lines. */
  readonly corridors: readonly (Corridor | undefined)[];
  readonly hasLines: boolean;
  /** What looks at the spot after the dividend, in order. */
  readonly checks: readonly { readonly state: number; readonly check: Observation }[];
  /** The tightest of all that watches the spot at the leg's end. */
  readonly lowerGate: number;
  readonly upperGate: number;
  /** Whether a path can be hit at the end without having touched a line, so that its value jumps there. */
  readonly abrupt: boolean;
}

const ROUNDING = 1e-12;

/** Stands for the logarithm of a spot that a dividend took to zero: below every barrier, but above a missing one. */
const WIPED_OUT = -1e6;

export const afterDividend = (interval: Interval, logSpot: number): number =>
  paysDividend(interval) ? Math.max(Math.log(exDividend(interval, Math.exp(logSpot))), WIPED_OUT) : logSpot;

/**
 * Shares out the steps by length, or on a surface by the root of time, since a short expiry's smile is the steepest.
 * Every interval takes at least one, so there may be more than were asked for.
 */
export function stepCounts({ intervals, maturity, model }: Timeline, steps: number): number[] {
  const stepAt = (time: number) =>
    Math.round('surface' in model ? steps * Math.sqrt(time / maturity) : (steps * time) / maturity);
  return intervals.map(({ from, to }) => Math.max(1, stepAt(to) - stepAt(from)));
}

const corridorOf = ({ lower, upper }: Rules, years: number): Corridor | undefined =>
  (lower ?? upper) && {
    lower: lower?.start ?? -Infinity,
    upper: upper?.start ?? Infinity,
    lowerRise: (lower?.slope ?? 0) * years,
    upperRise: (upper?.slope ?? 0) * years,
    lowerOutcome: lower?.outcome,
    upperOutcome: upper?.outcome,
    leadsOn: barriersOf({ lower, upper }).some(({ outcome }) => !isRebate(outcome) || outcome.amount > 0),
  };

/** A state that others lead to comes first, so a path that arrives in it is not looked at twice. */
const checksAfter = ({ states }: Timeline, index: number): Leg['checks'] =>
  [states.map(({ rules }) => rules[index].closing), states.map(({ rules }) => rules.at(index + 1)?.opening)].flatMap(
    (checks) => checks.flatMap((check, state) => (check ? { state, check } : [])),
  );

function gateOf(interval: Interval, rules: readonly Rules[], checks: Leg['checks']) {
  const ends = rules.map(({ lower, upper }) => ({
    low: lower ? logLevelAt(lower, interval, interval.to) : -Infinity,
    high: upper ? logLevelAt(upper, interval, interval.to) : Infinity,
  }));
  const ranges = [...ends, ...checks.map(({ check }) => check)];
  const abrupt =
    checks.some(
      ({ state, check }) => check.low > ends[state].low + ROUNDING || check.high < ends[state].high - ROUNDING,
    ) ||
    (paysDividend(interval) && rules.some(({ lower }) => lower));
  return {
    lowerGate: Math.max(...ranges.map(({ low }) => low)),
    upperGate: Math.min(...ranges.map(({ high }) => high)),
    abrupt,
  };
}

export function legsOf(timeline: Timeline, counts: readonly number[]): Leg[] {
  let end = 0;
  return timeline.intervals.map((interval, index) => {
    const years = (interval.to - interval.from) / counts[index];
    const variance = interval.volatility ** 2 * years;
    const rules = timeline.states.map((state) => state.rules[index]);
    const corridors = rules.map((each) => corridorOf(each, years));
    const checks = checksAfter(timeline, index);
    const { lowerGate, upperGate, abrupt } = gateOf(interval, rules, checks);
    end += counts[index];
    return {
      interval,
      first: end - counts[index],
      end,
      years,
      variance,
      drift: -interval.dividendYield * years - variance / 2,
      rate: interval.rate,
      corridors,
      hasLines: corridors.some(Boolean),
      checks,
      lowerGate,
      upperGate,
      abrupt,
    };
  });
}

/** Whether a path may change state in mid-step, and find lines in the new one. */
export const entersBetweenLines = (legs: readonly Leg[]): boolean =>
  legs.some(({ corridors }) => corridors.filter(Boolean).length > 1);

/** Roughly where the log spot will be at the end of each leg: at today's rates, and leaving out dividend dates. */
export function outlook({ spot }: Timeline, legs: readonly Leg[]) {
  let centre = Math.log(spot);
  let variance = 0;
  return legs.map((leg) => {
    centre += (leg.drift + leg.rate * leg.years) * (leg.end - leg.first);
    variance += leg.variance * (leg.end - leg.first);
    return { leg, centre, deviation: Math.sqrt(variance) };
  });
}

/** Of all states, the line that is nearest to a log spot at some place among a leg's steps. */
export function nearestLine({ corridors }: Leg, place: number, logSpot: number): number {
  let nearest = Infinity;
  for (const corridor of corridors) {
    if (!corridor) continue;
    const lower = corridor.lower + place * corridor.lowerRise;
    const upper = corridor.upper + place * corridor.upperRise;
    if (Math.abs(lower - logSpot) < Math.abs(nearest - logSpot)) nearest = lower;
    if (Math.abs(upper - logSpot) < Math.abs(nearest - logSpot)) nearest = upper;
  }
  return nearest;
}
