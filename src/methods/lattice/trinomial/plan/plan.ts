// Plans a timeline's meshes, once for every density and bump.
import { logLevelsOf, paymentLevelsOf } from '../../../../contract/states.ts';
import {
  exposureOf,
  intervalsOf,
  largestRebate,
  barriersInto,
  lowerAt,
  logLevelAt,
  type StateInterval,
  type Timeline,
  upperAt,
} from '../../../../contract/timeline.ts';
import { isStill, paysDividend } from '../../../../market/interval.ts';
import type { Range } from '../../../../numerics/range.ts';
import { rebateBeatsExercise } from '../../exercise-island.ts';
import { finelyLostProbability } from '../../truncation.ts';
import { coarseningsOf } from './coarsening.ts';
import { type SubintervalCover, coverOf } from './cover.ts';
import { type Exercise, exerciseOf, growsWithSpot, rewardsExercise } from '../values/exercise.ts';
import { GRADING, gradingForExercise, gradingForBoundaryValues, ISLAND_GRADING } from './grading.ts';
import { PathDomain } from './domain.ts';
import { cutSubintervals } from './subintervals.ts';

export interface StatePlan {
  /** For each interval, its subintervals with their spans, earliest first. */
  readonly covers: readonly (readonly SubintervalCover[])[];
  /** Whether holding may at times beat exercise at the strike of a discontinuous payoff. */
  readonly mayHoldAtStrike: boolean;
  /** Whether the error falls steadily, at the fourth order. */
  readonly smooth: boolean;
}

export interface TrinomialPlan {
  readonly timeline: Timeline;
  readonly exercise: Exercise;
  readonly states: readonly StatePlan[];
  readonly anchor: number;
  /** Open boundaries lie this many standard deviations out. */
  readonly deviations: number;
  /** The log spot under which a spot left by a cash dividend counts as 0; -Infinity without any. */
  readonly floor: number;
  /** A rough upper bound on the contract's value, in price units. */
  readonly magnitude: number;
  /** A bound on the error from the open boundaries and the floor, in price units. */
  readonly truncation: number;
}

type PlanInputs = Pick<TrinomialPlan, 'exercise' | 'deviations' | 'floor'> & {
  readonly spots: Range;
  readonly inShares: boolean;
  readonly coarsenings: readonly number[] | undefined;
};

/** Whether anything that is paid is unbounded in the spot. */
export const weighsShares = (timeline: Timeline, exercise: Exercise): boolean =>
  growsWithSpot(exercise) || exposureOf(timeline).shares > 0;

export function magnitudeOf(timeline: Timeline, exercise: Exercise, spots: Range): number {
  const { shape, to } = exercise;
  let [cashGrowth, shareGrowth] = [0, 0];
  for (const { from, to: until, rate, dividendYield } of timeline.intervals) {
    cashGrowth += Math.max(-rate, 0) * (until - from);
    shareGrowth += Math.max(-dividendYield, 0) * (until - from);
  }
  const unbounded = growsWithSpot(exercise);
  const maxPayoff = unbounded ? 0 : Math.max(shape.cash, shape.shares > 0 ? shape.shares * Math.exp(to) : 0);
  const exposure = exposureOf(timeline);
  const held = (unbounded ? shape.shares : 0) + exposure.shares;
  const shares = held && held * Math.exp(spots.high + shareGrowth);
  const cash = (Math.max(maxPayoff, largestRebate(timeline)) + exposure.cash) * Math.exp(cashGrowth);
  return Math.max(cash, shares, timeline.scale, Number.MIN_VALUE);
}

function lowestLevel(timeline: Timeline, { from, to }: Exercise, spots: Range): number {
  const levels = timeline.states
    .flatMap((state) => intervalsOf(timeline, state))
    .flatMap((each) => [
      lowerAt(each, each.to),
      upperAt(each, each.to),
      ...logLevelsOf(each.closing),
      ...paymentLevelsOf(each.payments),
    ]);
  return [from, to, ...levels].filter(Number.isFinite).reduce((lowest, x) => Math.min(lowest, x), spots.low);
}

/** Whether nothing that comes later can be worth more than the payoff at the strike. */
function alwaysExercisesAtStrike(timeline: Timeline, exercise: Exercise, strike: number): boolean {
  const [{ intervals }, rebate] = [timeline, largestRebate(timeline)];
  if (exposureOf(timeline).shares > 0) return false;
  if (growsWithSpot(exercise)) return rebate === 0 && intervals.every(({ dividendYield }) => dividendYield >= 0);
  return rebate <= exercise.shape.valueAt(strike) && intervals.every(({ rate }) => rate >= 0);
}

/** Paths may enter a later state anywhere, so only the present state's domain is `limited` by its barriers. */
function domainAfter(start: PathDomain, interval: StateInterval, floor: number, limited: boolean): PathDomain {
  const { to, from, closing } = interval;
  let domain = start.after(interval, to - from);
  if (limited) domain = domain.within(lowerAt(interval, to), upperAt(interval, to));
  if (paysDividend(interval)) domain = domain.afterDividend(interval, floor);
  return limited && closing ? domain.within(closing.low, closing.high) : domain;
}

/**
 * No mesh can end on the strike of a payoff that jumps while the spot only drifts, so there the stepper exercises at the
 * interval's ends alone. Until any variance has accrued the paths are few enough for a mesh to follow.
 */
function withExerciseOnMesh(intervals: StateInterval[], { jump }: Exercise): StateInterval[] {
  const first = intervals.findIndex((interval) => !isStill(interval));
  if (jump === undefined || first < 0) return intervals;
  return intervals.map((interval, index) =>
    index > first && isStill(interval) ? { ...interval, american: false } : interval,
  );
}

function planState(
  timeline: Timeline,
  state: number,
  { exercise, deviations, floor, spots, inShares, coarsenings }: PlanInputs,
): StatePlan {
  const intervals = withExerciseOnMesh(intervalsOf(timeline, timeline.states[state]), exercise);
  const present = state === timeline.states.length - 1;
  const anyAmerican = intervals.some(({ american }) => american);
  const strike = anyAmerican ? exercise.jump : undefined;
  const mayHoldAtStrike = strike !== undefined && !alwaysExercisesAtStrike(timeline, exercise, strike);
  const settled = strike !== undefined && !mayHoldAtStrike && exercise.shape.shares === 0;
  const exerciseGradings = anyAmerican ? gradingForExercise(intervals, exercise) : [];
  let domain = PathDomain.from(spots, { deviations, weighsShares: inShares });
  const nested = timeline.states.slice(state + 1).every((earlier) => earlier.nested);
  let smooth = (present || timeline.payoff.type === 'note') && !mayHoldAtStrike;
  const covers = intervals.map((interval, index) => {
    const { from, to, american } = interval;
    const start = present ? domain.within(lowerAt(interval, from), upperAt(interval, from)) : domain;
    const { low, high } = start.swept(interval, to - from, 0);
    domain = domainAfter(start, interval, floor, present);
    const hasExerciseBoundary = american && !settled && rewardsExercise(exercise, interval, low, high);
    smooth &&= !hasExerciseBoundary;
    const recorded = barriersInto(timeline, state, index);
    smooth &&= recorded.length === 0;
    const ends = recorded.map((barrier) => logLevelAt(barrier, interval, to));
    const isIsland = hasExerciseBoundary && rebateBeatsExercise(timeline, state, index);
    const grading = Math.max(
      american && mayHoldAtStrike ? GRADING : 0,
      hasExerciseBoundary ? exerciseGradings[index] : 0,
      isIsland && exerciseGradings[index] > 0 ? ISLAND_GRADING - GRADING + exerciseGradings[index] : 0,
      recorded.length > 0 ? gradingForBoundaryValues(ends, interval, intervals.at(index + 1), exercise) : 0,
    );
    const coarsening = (coarsenings?.[index] ?? 1) / (isIsland ? 2 : 1);
    const rules = { hasExerciseBoundary, grading, coarsening, strike: american ? strike : undefined, recorded, nested };
    return cutSubintervals(interval, start, rules).map((subinterval) => coverOf(subinterval, subinterval.strike));
  });
  return { covers, mayHoldAtStrike, smooth };
}

/** For all log spots in `spots`, to about `tolerance`. */
export function planTrinomial(timeline: Timeline, spots: Range, tolerance: number): TrinomialPlan {
  const exercise = exerciseOf(timeline.payoff);
  const magnitude = magnitudeOf(timeline, exercise, spots);
  const fraction = finelyLostProbability(timeline, tolerance, magnitude);
  // A path leaves a grid on one side with a chance under 2Φ(−z) < exp(−z²/2)/6, once for each scale of time.
  const deviations = Math.sqrt(2 * Math.log((1 + Math.log(timeline.intervals.length)) / (2 * fraction)));
  const hasDividends = timeline.intervals.some(({ dividend }) => dividend > 0);
  const floor = hasDividends ? lowestLevel(timeline, exercise, spots) + Math.log(fraction) : -Infinity;
  // A long European schedule goes to convolution, and the bound of a short one counts on the fourth order.
  const coarsenings = timeline.exercise === 'american' ? coarseningsOf(timeline, exercise, spots) : undefined;
  const inputs = { exercise, deviations, floor, spots, coarsenings, inShares: weighsShares(timeline, exercise) };
  const states = timeline.states.map((_, state) => planState(timeline, state, inputs));
  const anchor = [exercise.from, exercise.to].find(Number.isFinite) ?? spots.low;
  return { timeline, exercise, states, anchor, deviations, floor, magnitude, truncation: fraction * magnitude };
}
