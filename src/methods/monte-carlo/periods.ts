// The simulation's time grid: each interval of the timeline is a period of equal steps.
import {
  type Observation,
  isRebate,
  barriersOf,
  NO_REBATE,
  type Outcome,
  paymentLevelsOf,
  type Payments,
  paysAnything,
  type Rules,
} from '../../contract/states.ts';
import { corridorAt, type Timeline } from '../../contract/timeline.ts';
import { exDividend, type Interval, paysDividend } from '../../market/interval.ts';

/** One state's barriers over a period, in log spot: their start, or ∓Infinity if missing, and their rise a step. */
export interface Corridor {
  readonly lower: number;
  readonly upper: number;
  readonly lowerRise: number;
  readonly upperRise: number;
  readonly lowerOutcome: Outcome | undefined;
  readonly upperOutcome: Outcome | undefined;
  /** Whether a hit on either is worth anything. */
  readonly hitHasValue: boolean;
}

/** The only state with barriers in a period, where it makes no difference when or on which of them a hit comes. */
export interface LoneCorridor {
  readonly state: number;
  readonly corridor: Corridor;
  readonly outcome: Outcome;
}

export interface StateCheck {
  readonly state: number;
  readonly check: Observation;
}

export interface PathPeriod {
  readonly interval: Interval;
  /** Its steps are those from `first` up to but not including `end`. */
  readonly first: number;
  readonly end: number;
  /** The length, variance and drift of one step. The drift leaves out the interest. */
  readonly years: number;
  readonly variance: number;
  readonly drift: number;
  readonly rate: number;
  /** For each state, absent where it has no barriers. */
  readonly corridors: readonly (Corridor | undefined)[];
  readonly hasBarriers: boolean;
  readonly lone: LoneCorridor | undefined;
  /** After the dividend, in order: the fixings, each state's payments, and the next period's barriers. */
  readonly closings: readonly StateCheck[];
  readonly payments: readonly (Payments | undefined)[] | undefined;
  readonly openings: readonly StateCheck[];
  /** The log spots at which those payments make the value jump. */
  readonly paymentJumps: readonly number[];
  /** The tightest of all barriers and observation levels at the period's end. */
  readonly lowerLimit: number;
  readonly upperLimit: number;
  /** Whether the value is discontinuous in the spot at the period's end, from an observation or a dividend. */
  readonly discontinuous: boolean;
}

/** Log levels this close differ by rounding alone. */
const ROUNDING = 1e-12;

/** Stands for the logarithm of a spot that a dividend took to zero: below every barrier, but above a missing one. */
const WIPED_OUT = -1e6;

export const afterDividend = (interval: Interval, logSpot: number): number =>
  paysDividend(interval) ? Math.max(Math.log(exDividend(interval, Math.exp(logSpot))), WIPED_OUT) : logSpot;

/**
 * Allots the steps evenly in t or in √t, where days count by their weights. Every interval takes at least one, so the
 * total may exceed `steps`.
 */
export function stepCounts({ intervals }: Timeline, steps: number, inRootTime = false): number[] {
  let added = 0;
  const ends = intervals.map(({ from, to, jacobian }) => {
    added += ((jacobian?.varianceWeight ?? 1) - 1) * (to - from);
    return Math.max(to + added, 0);
  });
  const total = ends[ends.length - 1];
  const stepAt = (time: number) => Math.round(inRootTime ? steps * Math.sqrt(time / total) : (steps * time) / total);
  return ends.map((end, index) => Math.max(1, stepAt(end) - stepAt(index > 0 ? ends[index - 1] : 0) || 0));
}

const corridorOf = ({ lower, upper }: Rules, years: number): Corridor | undefined =>
  (lower ?? upper) && {
    lower: lower?.start ?? -Infinity,
    upper: upper?.start ?? Infinity,
    lowerRise: (lower?.slope ?? 0) * years,
    upperRise: (upper?.slope ?? 0) * years,
    lowerOutcome: lower?.outcome,
    upperOutcome: upper?.outcome,
    hitHasValue: barriersOf({ lower, upper }).some(({ outcome }) => !isRebate(outcome) || paysAnything(outcome)),
  };

function loneCorridorOf(corridors: readonly (Corridor | undefined)[]): LoneCorridor | undefined {
  const state = corridors.findIndex(Boolean);
  const corridor = corridors[state];
  if (!corridor || corridors.findLastIndex(Boolean) !== state) return undefined;
  const { lowerOutcome, upperOutcome, hitHasValue } = corridor;
  if (!hitHasValue) return { state, corridor, outcome: NO_REBATE };
  const outcome = lowerOutcome ?? upperOutcome ?? NO_REBATE;
  const isTimeless = (upperOutcome ?? outcome) === outcome && !(isRebate(outcome) && outcome.paid === 'at-hit');
  return isTimeless ? { state, corridor, outcome } : undefined;
}

/** A state that others lead to comes first, so a path that arrives in it is not looked at twice. */
const checksOf = (byState: readonly (Observation | undefined)[]): StateCheck[] =>
  byState.flatMap((check, state) => (check ? { state, check } : []));

function limitsOf(interval: Interval, rules: readonly Rules[], checks: readonly StateCheck[]) {
  const ends = rules.map((each) => corridorAt(each, interval, interval.to));
  const ranges = [...ends, ...checks.map(({ check }) => check)];
  const narrows = ({ state, check }: (typeof checks)[number]) =>
    check.low > ends[state].low + ROUNDING || check.high < ends[state].high - ROUNDING;
  const discontinuous = checks.some(narrows) || (paysDividend(interval) && rules.some(({ lower }) => lower));
  return {
    lowerLimit: Math.max(...ranges.map(({ low }) => low)),
    upperLimit: Math.min(...ranges.map(({ high }) => high)),
    discontinuous,
  };
}

/** With `counts` steps in each interval, or else one. */
export function periodsOf(timeline: Timeline, counts?: readonly number[]): PathPeriod[] {
  let end = 0;
  return timeline.intervals.map((interval, index) => {
    const count = counts?.[index] ?? 1;
    const years = (interval.to - interval.from) / count;
    const variance = interval.volatility ** 2 * years;
    const rules = timeline.states.map((state) => state.rules[index]);
    const corridors = rules.map((each) => corridorOf(each, years));
    const closings = checksOf(rules.map(({ closing }) => closing));
    const openings = checksOf(timeline.states.map((state) => state.rules.at(index + 1)?.opening));
    const { lowerLimit, upperLimit, discontinuous } = limitsOf(interval, rules, [...closings, ...openings]);
    const paymentJumps = rules.flatMap(({ payments }) => (payments?.jumps ? paymentLevelsOf(payments) : []));
    end += count;
    return {
      interval,
      first: end - count,
      end,
      years,
      variance,
      drift: -interval.dividendYield * years - variance / 2,
      rate: interval.rate,
      corridors,
      hasBarriers: corridors.some(Boolean),
      lone: loneCorridorOf(corridors),
      closings,
      payments: rules.some(({ payments }) => payments) ? rules.map(({ payments }) => payments) : undefined,
      openings,
      paymentJumps,
      lowerLimit,
      upperLimit,
      discontinuous: discontinuous || paymentJumps.length > 0,
    };
  });
}

/** Whether a path may change state in mid-step, and find barriers in the new one. */
export const entersMidStep = (periods: readonly PathPeriod[]): boolean =>
  periods.some(({ corridors }) => corridors.filter(Boolean).length > 1);

/** The rough mean and deviation of log spot at each period's end: at today's rates, and without dividend dates. */
export function logSpotMoments({ spot }: Timeline, periods: readonly PathPeriod[]) {
  let centre = Math.log(spot);
  let variance = 0;
  return periods.map((period) => {
    centre += (period.drift + period.rate * period.years) * (period.end - period.first);
    variance += period.variance * (period.end - period.first);
    return { period, centre, deviation: Math.sqrt(variance) };
  });
}

/** Among all states' barriers, the nearest to a log spot, `elapsed` steps into a period. */
export function nearestBarrier({ corridors }: PathPeriod, elapsed: number, logSpot: number): number {
  let nearest = Infinity;
  for (const corridor of corridors) {
    if (!corridor) continue;
    const lower = corridor.lower + elapsed * corridor.lowerRise;
    const upper = corridor.upper + elapsed * corridor.upperRise;
    if (Math.abs(lower - logSpot) < Math.abs(nearest - logSpot)) nearest = lower;
    if (Math.abs(upper - logSpot) < Math.abs(nearest - logSpot)) nearest = upper;
  }
  return nearest;
}
