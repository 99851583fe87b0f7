// Lays out a timeline's grids, once for every density and bump.
import { logLevelsOf } from '../../../../contract/states.ts';
import {
  intervalsOf,
  largestRebate,
  barriersInto,
  lowerAt,
  logLevelAt,
  type StateInterval,
  type Timeline,
  upperAt,
} from '../../../../contract/timeline.ts';
import { paysDividend } from '../../../../market/interval.ts';
import type { Range } from '../../../../numerics/range.ts';
import { leastStake } from '../../../greeks/bounds.ts';
import { type Cover, coverOf } from '../grid/cover.ts';
import { alwaysExercisesAtStrike } from '../grid/strike.ts';
import { type Exercise, exerciseOf, rewardsExercise } from '../values/exercise.ts';
import { GRADING, gradingForFronts, gradingForTraces } from './grading.ts';
import { Reach } from './reach.ts';
import { cutSlabs } from './slabs.ts';

export interface StatePlan {
  /** For each interval, those of its slabs, earliest first. */
  readonly covers: readonly (readonly Cover[])[];
  /** Whether the holder may at times do better than to exercise on touching a strike where the payoff jumps. */
  readonly strikeInDoubt: boolean;
  /** Whether the error falls steadily, at the fourth order. */
  readonly smooth: boolean;
}

export interface Plan {
  readonly timeline: Timeline;
  readonly exercise: Exercise;
  readonly states: readonly StatePlan[];
  readonly anchor: number;
  /** Grids end this many standard deviations out. */
  readonly deviations: number;
  /** The log spot under which a spot left by a cash dividend counts as 0; -Infinity without any. */
  readonly floor: number;
  /** The most that the contract can be worth, roughly, in price units. */
  readonly magnitude: number;
  /** A bound on what the grids' ends and the floor cost, in price units. */
  readonly truncation: number;
}

type Extent = Pick<Plan, 'exercise' | 'deviations' | 'floor'> & { readonly spots: Range };

const TRUNCATION_SHARE = 0.01;

export function magnitudeOf(timeline: Timeline, { shape, to }: Exercise, spots: Range): number {
  let [cashGrowth, shareGrowth] = [0, 0];
  for (const { from, to: until, rate, dividendYield } of timeline.intervals) {
    cashGrowth += Math.max(-rate, 0) * (until - from);
    shareGrowth += Math.max(-dividendYield, 0) * (until - from);
  }
  const unbounded = shape.shares > 0 && to === Infinity;
  const most = unbounded ? 0 : Math.max(shape.cash, shape.shares > 0 ? Math.exp(to) : 0);
  const shares = unbounded ? Math.exp(spots.high + shareGrowth) : 0;
  const cash = Math.max(most, largestRebate(timeline)) * Math.exp(cashGrowth);
  return Math.max(cash, shares, timeline.scale, Number.MIN_VALUE);
}

function lowestLevel(timeline: Timeline, { from, to }: Exercise, spots: Range): number {
  const levels = timeline.states
    .flatMap((state) => intervalsOf(timeline, state))
    .flatMap((each) => [lowerAt(each, each.to), upperAt(each, each.to), ...logLevelsOf(each.closing)]);
  return [from, to, ...levels].filter(Number.isFinite).reduce((lowest, x) => Math.min(lowest, x), spots.low);
}

/** Paths may enter a state from anywhere, so only the present one's barriers limit where they are. */
function reachAfter(start: Reach, interval: StateInterval, floor: number, limited: boolean): Reach {
  const { to, from, closing } = interval;
  let reach = start.after(interval, to - from);
  if (limited) reach = reach.within(lowerAt(interval, to), upperAt(interval, to));
  if (paysDividend(interval)) reach = reach.afterDividend(interval, floor);
  return limited && closing ? reach.within(closing.low, closing.high) : reach;
}

function planState(timeline: Timeline, state: number, { exercise, deviations, floor, spots }: Extent): StatePlan {
  const intervals = intervalsOf(timeline, timeline.states[state]);
  const present = state === timeline.states.length - 1;
  const anyAmerican = intervals.some(({ american }) => american);
  const strike = anyAmerican ? exercise.jump : undefined;
  const strikeInDoubt = strike !== undefined && !alwaysExercisesAtStrike(timeline, exercise, strike);
  const settled = strike !== undefined && !strikeInDoubt && exercise.shape.shares === 0;
  const weighsShares = exercise.shape.shares > 0 && exercise.to === Infinity;
  const frontGradings = anyAmerican ? gradingForFronts(intervals) : [];
  let reach = Reach.from(spots, { deviations, weighsShares });
  const nested = timeline.states.slice(state + 1).every((earlier) => earlier.nested);
  let smooth = present && !strikeInDoubt;
  const covers = intervals.map((interval, index) => {
    const { from, to, american } = interval;
    const start = present ? reach.within(lowerAt(interval, from), upperAt(interval, from)) : reach;
    const { low, high } = start.swept(interval, to - from, 0);
    reach = reachAfter(start, interval, floor, present);
    const hasFronts = american && !settled && rewardsExercise(exercise, interval, low, high);
    smooth &&= !hasFronts;
    const traced = barriersInto(timeline, state, index);
    const ends = traced.map((line) => logLevelAt(line, interval, to));
    const grading = Math.max(
      american && strikeInDoubt ? GRADING : 0,
      hasFronts ? frontGradings[index] : 0,
      traced.length > 0 ? gradingForTraces(ends, interval, intervals.at(index + 1), exercise) : 0,
    );
    const slabs = cutSlabs(interval, start, {
      hasFronts,
      grading,
      strike: american ? strike : undefined,
      traced,
      nested,
    });
    return slabs.map((slab) => coverOf(slab, slab.strike));
  });
  return { covers, strikeInDoubt, smooth };
}

/** For all log spots in `spots`, to about `tolerance`. */
export function planLattice(timeline: Timeline, spots: Range, tolerance: number): Plan {
  const exercise = exerciseOf(timeline.payoff);
  const magnitude = magnitudeOf(timeline, exercise, spots);
  const share = Math.max(1e-15, leastStake(timeline) * Math.min(1e-7, (TRUNCATION_SHARE * tolerance) / magnitude));
  // A path leaves a grid on one side with a chance under 2Φ(−z) < exp(−z²/2)/6, once for each scale of time.
  const deviations = Math.sqrt(2 * Math.log((1 + Math.log(timeline.intervals.length)) / (2 * share)));
  const hasDividends = timeline.intervals.some(({ dividend }) => dividend > 0);
  const floor = hasDividends ? lowestLevel(timeline, exercise, spots) + Math.log(share) : -Infinity;
  const states = timeline.states.map((_, state) => planState(timeline, state, { exercise, deviations, floor, spots }));
  const anchor = [exercise.from, exercise.to].find(Number.isFinite) ?? spots.low;
  return { timeline, exercise, states, anchor, deviations, floor, magnitude, truncation: share * magnitude };
}
