// Plans a timeline's nested meshes, or finds that convolution cannot bound its error.
import type { Timeline } from '../../../contract/timeline.ts';
import { type Interval, paysDividend } from '../../../market/interval.ts';
import type { Range } from '../../../numerics/range.ts';
import { finelyLostProbability } from '../truncation.ts';
import { magnitudeOf, weighsShares } from '../trinomial/plan/plan.ts';
import { PathDomain } from '../trinomial/plan/domain.ts';
import { type Exercise, exerciseOf } from '../trinomial/values/exercise.ts';
import { byParity } from '../parity.ts';
import { loadOf, passWork, usualWidth } from './cost.ts';
import { depthFor, type NestedMesh } from './grid/grid.ts';
import { LEVELS, resolutionAt } from './grid/resolution.ts';
import { imageScale } from './barriers.ts';

export interface ConvolutionPlan extends NestedMesh {
  /** The contract is the first less the second, if there is one. */
  readonly parts: readonly Timeline[];
  /** The microseconds of one pass at a level, for the price alone. */
  work(level: number): number;
  /** A rough upper bound on the contract's value, in price units. */
  readonly magnitude: number;
  /** A bound on the error from truncating the domain, in price units. */
  readonly truncation: number;
}

/** The widest standard deviation for depth 0, whose polynomials must follow the spot's own exponential. */
const COARSEST = 0.4;
/** Depth 0's width in its own standard deviations. A coarser mesh saves fewer nodes than its further depth costs. */
const MIN_WIDTH = 35;
/** Meshes are sized for this quantile of the transitions' variances, so that a few short gaps do not set them. */
const USUAL_QUANTILE = 0.1;
/** Equal gaps between dates that were given to few digits may differ by this fraction, and should share a depth. */
const ROUNDED_DATES = 1e-3;
/** Caps the domain's width in standard deviations of the shortest interval, since node indices have 32 bits. */
const MAX_DEVIATIONS = 1e7;
/** Caps the domain's width in standard deviations of depth 0, which bounds the memory. */
const MAX_WIDTH = 2e4;
/** In log spot. The exponential of this leaves room in a double for images and negative rates. */
const MAX_LOG_SPOT = 300;
/** A rate within this of 0 counts as 0, since a bump may pass it. */
const RATE_MARGIN = 1e-4;
/** A spot under this fraction of a cash dividend is raised to it, which keeps the domain finite in log spot. */
const FLOOR_FRACTION = 1e-5;
/** Near a spot of one cash dividend the next can take all of it, and that kink is not tracked as a singularity. */
const MIN_SPOT_TO_DIVIDEND = 1.5;

/** Where the payoff has no carry, holding and exercising tie over a whole range, and there is no boundary to find. */
function exerciseTies({ exercise, intervals }: Timeline, { shape: { cash, shares } }: Exercise): boolean {
  const isFree = (amount: number, rate: number) => amount === 0 || Math.abs(rate) < RATE_MARGIN;
  const ties = ({ rate, dividendYield }: Interval) => isFree(cash, rate) && isFree(shares, dividendYield);
  return exercise !== 'european' && intervals.some(ties);
}

/** Every log spot that paths reach, but for a probability of `chance`. */
function domainOf(timeline: Timeline, spots: Range, chance: number, inShares: boolean, floor: number): Range {
  // A path leaves on one side with a chance under 2Φ(−z) < exp(−z²/2)/4.
  const deviations = Math.sqrt(2 * Math.log(1 / Math.min(chance, 0.1)));
  let paths = PathDomain.from(spots, { deviations, weighsShares: inShares });
  let { low, high } = spots;
  const cover = (range: Range) => {
    low = Math.min(low, range.low);
    high = Math.max(high, range.high);
  };
  for (const interval of timeline.intervals) {
    cover(paths.swept(interval, interval.to - interval.from, 0));
    paths = paths.after(interval, interval.to - interval.from);
    if (paysDividend(interval)) cover((paths = paths.afterDividend(interval, floor)).now);
  }
  return { low: Math.max(low, Math.min(floor, spots.low)), high };
}

/** The variances of log spot between successive observation dates, in rising order. */
function transitionVariancesOf({ intervals, states }: Timeline): Float64Array {
  const variances = [0];
  intervals.forEach((interval, index) => {
    const continuous = states.some(({ rules }) => rules[index].lower ?? rules[index].upper);
    if (continuous && variances[variances.length - 1] > 0) variances.push(0);
    variances[variances.length - 1] += interval.volatility ** 2 * (interval.to - interval.from);
    const observed =
      paysDividend(interval) ||
      states.some(({ rules }) => rules[index].closing ?? rules[index].payments ?? rules[index].exercisable);
    if ((continuous || observed) && index < intervals.length - 1) variances.push(0);
  });
  return new Float64Array(variances).sort();
}

/** A depth that just resolves the usual transition has the shortest filter, so depth 0 is some doublings of that. */
function coarsestFor(variances: Float64Array, width: number, widest: number): number {
  const total = variances.reduce((sum, variance) => sum + variance);
  // Filters would be long if depth 0 were much finer than the mean transition.
  const filterDeviation = Math.sqrt((2 * total) / Math.max(variances.length, 8));
  const maxDeviation = Math.min(widest, Math.max(width / MIN_WIDTH, filterDeviation));
  const usual = (1 - ROUNDED_DATES) * Math.sqrt(variances[Math.floor(USUAL_QUANTILE * variances.length)]);
  return usual * 2 ** Math.floor(Math.log2(maxDeviation / usual));
}

/** For all log spots in `spots`, to about `tolerance`. */
export function planConvolution(timeline: Timeline, spots: Range, tolerance: number): ConvolutionPlan | undefined {
  const { intervals } = timeline;
  const exercise = exerciseOf(timeline.payoff);
  if (timeline.exercise === 'american' || exerciseTies(timeline, exercise)) return undefined;
  const magnitude = magnitudeOf(timeline, exercise, spots);
  const fraction = finelyLostProbability(timeline, tolerance, magnitude);
  let [cash, shortest] = [0, Infinity];
  for (const { from, to, volatility, dividend } of intervals) {
    cash = Math.max(cash, dividend);
    shortest = Math.min(shortest, volatility * Math.sqrt(to - from));
  }
  const floor = Math.log(FLOOR_FRACTION * cash);
  if (cash > 0) {
    // The floor's error is only its own size, so a larger probability will do. Refinement reveals so rare a kink.
    const chance = fraction * Math.exp(spots.low - floor);
    if (domainOf(timeline, spots, chance, false, floor).low < Math.log(MIN_SPOT_TO_DIVIDEND * cash)) return undefined;
  }
  const domain = domainOf(timeline, spots, fraction, weighsShares(timeline, exercise), floor);
  const width = domain.high - domain.low;
  if (width > MAX_DEVIATIONS * shortest || domain.high > MAX_LOG_SPOT) return undefined;
  const widest = Math.min(COARSEST, imageScale(timeline, domain));
  if (widest === 0) return undefined;
  const { whole, less } = byParity(timeline);
  const parts = less ? [whole, less] : [whole];
  const [variances, load] = [transitionVariancesOf(timeline), loadOf(parts, domain)];
  const coarsest = coarsestFor(variances, load.convolutions > 0 ? Math.min(usualWidth(load), width) : width, widest);
  if (width > MAX_WIDTH * coarsest) return undefined;
  const depths = 1 + variances.reduce((sum, variance) => sum + depthFor({ coarsest }, variance), 0) / variances.length;
  const work = (level: number) => (level < LEVELS ? passWork(load, coarsest, depths, resolutionAt(level)) : Infinity);
  return { domain, origin: spots.low, coarsest, parts, work, magnitude, truncation: fraction * magnitude };
}
