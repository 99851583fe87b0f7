import { type Interval, lowerAt, type Timeline, upperAt, withoutBarrier } from '../../../../contract/timeline.ts';
import { type Exercise, exerciseOf, rewardsExercise } from '../values/exercise.ts';
import { GRADING, gradingForFronts, gradingForTrace } from './grading.ts';
import { Reach, type Span } from './reach.ts';
import { cutSlabs, type Slab } from './slabs.ts';
import { alwaysExercisesAtStrike } from '../grid/strike.ts';

/** How one layer of values is discretised, at any density and under any bump. */
export interface LayerPlan {
  /** For each interval, earliest first. */
  readonly slabs: readonly (readonly Slab[])[];
  /** The log strike of an American payoff that jumps there. */
  readonly strike: number | undefined;
  /** Whether the holder may at times do better than to exercise on touching that strike. */
  readonly strikeInDoubt: boolean;
  /** Whether the error falls steadily, at the fourth order. */
  readonly smooth: boolean;
}

export interface Plan {
  readonly exercise: Exercise;
  /** The contract while its barrier has not been hit. */
  readonly alive: LayerPlan;
  /** For a knock-in, the option that it becomes. */
  readonly plain: LayerPlan | undefined;
  readonly anchor: number;
  /** Grids end this many standard deviations out. */
  readonly deviations: number;
  /** The log spot under which a spot left by a dividend counts as 0; -Infinity without dividends. */
  readonly floor: number;
  /** The most that the contract can be worth, roughly, in price units. */
  readonly magnitude: number;
  /** A bound on what the grids' ends and the floor cost, in price units. */
  readonly truncation: number;
}

type Extent = Pick<Plan, 'exercise' | 'deviations' | 'floor'> & { readonly spots: Span };

const TRUNCATION_SHARE = 0.01;

function magnitudeOf({ intervals, rebate, scale }: Timeline, { shape, to }: Exercise, spots: Span): number {
  let [cashGrowth, shareGrowth] = [0, 0];
  for (const { from, to: until, rate, dividendYield } of intervals) {
    cashGrowth += Math.max(-rate, 0) * (until - from);
    shareGrowth += Math.max(-dividendYield, 0) * (until - from);
  }
  const unbounded = shape.shares > 0 && to === Infinity;
  const most = unbounded ? 0 : Math.max(shape.cash, shape.shares > 0 ? Math.exp(to) : 0);
  const shares = unbounded ? Math.exp(spots.high + shareGrowth) : 0;
  return Math.max(Math.max(most, rebate.amount) * Math.exp(cashGrowth), shares, scale, Number.MIN_VALUE);
}

function lowestLevel({ intervals }: Timeline, { from, to }: Exercise, spots: Span): number {
  let lowest = spots.low;
  const include = (x = Infinity) => (lowest = x > -Infinity ? Math.min(lowest, x) : lowest);
  for (const x of [from, to]) include(x);
  for (const interval of intervals) {
    const { fixing, to: end } = interval;
    for (const x of [lowerAt(interval, end), upperAt(interval, end), fixing?.lower, fixing?.upper]) include(x);
  }
  return lowest;
}

function reachAfter(start: Reach, interval: Interval, floor: number): Reach {
  const { to, from, dividend, fixing } = interval;
  const [lower, upper] = [lowerAt(interval, to), upperAt(interval, to)];
  let reach = start.after(interval, to - from).within(lower, upper);
  if (dividend > 0) reach = reach.afterDividend(dividend, floor).within(lower, upper);
  return fixing ? reach.within(fixing.lower, fixing.upper) : reach;
}

/** `guide` has the barriers that slabs must resolve, and `timeline` those that end paths. */
function planLayer(timeline: Timeline, guide: Timeline, american: boolean, extent: Extent): LayerPlan {
  const { exercise, deviations, floor, spots } = extent;
  const strike = american ? exercise.jump : undefined;
  const strikeInDoubt = strike !== undefined && !alwaysExercisesAtStrike(timeline, exercise, strike);
  const settled = strike !== undefined && !strikeInDoubt && exercise.shape.shares === 0;
  const traced = guide.knock === 'in' && guide.exercise !== 'european';
  const weighsShares = exercise.shape.shares > 0 && exercise.to === Infinity;
  const frontGradings = american ? gradingForFronts(timeline) : [];
  let reach = Reach.from(spots, { deviations, weighsShares });
  let smooth = !traced && !strikeInDoubt;
  const slabs = timeline.intervals.map((interval, index) => {
    const start = reach.within(lowerAt(interval, interval.from), upperAt(interval, interval.from));
    const { low, high } = start.swept(interval, interval.to - interval.from, 0);
    reach = reachAfter(start, interval, floor);
    const hasFronts = american && !settled && rewardsExercise(exercise, interval, low, high);
    smooth &&= !hasFronts;
    const paysAtEnd = interval.to === timeline.maturity || interval.exercisable || interval.dividend > 0;
    const grading = Math.max(
      strikeInDoubt ? GRADING : 0,
      hasFronts ? frontGradings[index] : 0,
      traced && paysAtEnd ? gradingForTrace(guide.intervals[index], exercise) : 0,
    );
    return cutSlabs(guide.intervals[index], start, { hasFronts, grading, strike, walled: guide === timeline });
  });
  return { slabs, strike, strikeInDoubt, smooth };
}

/** Lays out the grids that value a timeline at all log spots in `spots` to about `tolerance`. */
export function planLattice(timeline: Timeline, spots: Span, tolerance: number): Plan {
  const exercise = exerciseOf(timeline.payoff);
  const magnitude = magnitudeOf(timeline, exercise, spots);
  const share = Math.min(1e-7, Math.max(1e-15, (TRUNCATION_SHARE * tolerance) / magnitude));
  // A path leaves a grid on one side with a chance under 2Φ(−z) < exp(−z²/2)/6, once for each scale of time.
  const deviations = Math.sqrt(2 * Math.log((1 + Math.log(timeline.intervals.length)) / (2 * share)));
  const hasDividends = timeline.intervals.some(({ dividend }) => dividend > 0);
  const floor = hasDividends ? lowestLevel(timeline, exercise, spots) + Math.log(share) : -Infinity;
  const extent = { exercise, deviations, floor, spots };
  const american = timeline.exercise === 'american';
  const knocksIn = timeline.knock === 'in';
  const bare = knocksIn ? withoutBarrier(timeline) : undefined;
  return {
    exercise,
    alive: planLayer(timeline, timeline, american && !knocksIn, extent),
    plain: bare && planLayer(bare, timeline.exercise === 'european' ? bare : timeline, american, extent),
    anchor: [exercise.from, exercise.to].find(Number.isFinite) ?? spots.low,
    deviations,
    floor,
    magnitude,
    truncation: share * magnitude,
  };
}

export const isSmooth = ({ alive, plain }: Plan): boolean => alive.smooth && plain?.smooth !== false;
