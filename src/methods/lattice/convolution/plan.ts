// Where a timeline's grids lie, or that convolution cannot bound its error.
import type { Timeline } from '../../../contract/timeline.ts';
import { paysDividend } from '../../../market/interval.ts';
import type { Range } from '../../../numerics/range.ts';
import { leastStake } from '../../greeks/bounds.ts';
import { magnitudeOf } from '../trinomial/plan/plan.ts';
import { Reach } from '../trinomial/plan/reach.ts';
import { type Exercise, exerciseOf } from '../trinomial/values/exercise.ts';
import { byParity } from '../parity.ts';
import { loadOf, passWork, usualWidth } from './cost.ts';
import { depthFor, type Frame } from './grid/grid.ts';
import { LEVELS, resolutionAt } from './grid/resolution.ts';
import { imageScale } from './lines.ts';

export interface Plan extends Frame {
  /** The contract is the first less the second, if there is one. */
  readonly parts: readonly Timeline[];
  /** Of one pass at a level, for the price alone. */
  work(level: number): number;
  /** The most that the contract can be worth, roughly, in price units. */
  readonly magnitude: number;
  /** A bound on what the domain's ends cost, in price units. */
  readonly truncation: number;
}

const TRUNCATION_SHARE = 0.01;
/** The widest standard deviation for depth 0, whose polynomials must follow the spot's own exponential. */
const COARSEST = 0.4;
/** Of depth 0, in its own standard deviations. A coarser grid saves fewer nodes than its further depth costs. */
const LEAST_WIDTH = 35;
/** All but this share of the moves need no finer grid than the usual one. */
const USUAL_QUANTILE = 0.1;
/** Equal gaps between dates that were given to few digits may differ by this share. */
const ROUNDED_DATES = 1e-3;
/** Of the domain's width over the shortest interval's standard deviation. Nodes are counted in 32 bits. */
const MOST_DEVIATIONS = 1e7;
/** Of the domain's width over depth 0's standard deviation, which bounds the memory. */
const MOST_WIDTH = 2e4;
/** In log spot. The exponential of this leaves room in a double for images and negative rates. */
const HIGHEST = 300;
/** A rate within this of 0 counts as 0, since a bump may pass it. */
const RATE_MARGIN = 1e-4;
/** A spot under this share of a cash dividend counts as that. */
const FLOOR_SHARE = 1e-5;
/** Under this many cash dividends the next can take all of the spot, and that kink is not among the features. */
const RUINOUS = 1.5;

/** Where waiting is free, holding and exercising tie over a whole range, and there is no boundary to find. */
function exerciseTies({ exercise, intervals }: Timeline, { shape: { cash, shares } }: Exercise): boolean {
  const isFree = (amount: number, rate: number) => amount === 0 || Math.abs(rate) < RATE_MARGIN;
  return (
    exercise !== 'european' && intervals.some((each) => isFree(cash, each.rate) && isFree(shares, each.dividendYield))
  );
}

/** Every log spot that paths reach, to a chance of `share`. */
function domainOf({ intervals }: Timeline, spots: Range, share: number, weighsShares: boolean, floor: number): Range {
  // A path leaves on one side with a chance under 2Φ(−z) < exp(−z²/2)/4.
  let reach = Reach.from(spots, { deviations: Math.sqrt(2 * Math.log(1 / Math.min(share, 0.1))), weighsShares });
  let { low, high } = spots;
  const cover = (range: Range) => {
    low = Math.min(low, range.low);
    high = Math.max(high, range.high);
  };
  for (const interval of intervals) {
    cover(reach.swept(interval, interval.to - interval.from, 0));
    reach = reach.after(interval, interval.to - interval.from);
    if (paysDividend(interval)) cover((reach = reach.afterDividend(interval, floor)).now);
  }
  return { low: Math.max(low, Math.min(floor, spots.low)), high };
}

/** The variances of log spot between the dates on which something looks at it, rising. */
function movesOf({ intervals, states }: Timeline): Float64Array {
  const moves = [0];
  intervals.forEach((interval, index) => {
    const opens = states.some(({ rules }) => rules[index].lower ?? rules[index].upper);
    if (opens && moves[moves.length - 1] > 0) moves.push(0);
    moves[moves.length - 1] += interval.volatility ** 2 * (interval.to - interval.from);
    const closes =
      paysDividend(interval) || states.some(({ rules }) => rules[index].closing ?? rules[index].exercisable);
    if ((opens || closes) && index < intervals.length - 1) moves.push(0);
  });
  return new Float64Array(moves).sort();
}

/** A depth that just resolves the usual move has the shortest filter, so depth 0 is some doublings of that. */
function coarsestFor(moves: Float64Array, width: number, widest: number): number {
  const total = moves.reduce((sum, variance) => sum + variance);
  // Under the mean move, filters would be long.
  const most = Math.min(widest, Math.max(width / LEAST_WIDTH, Math.sqrt((2 * total) / Math.max(moves.length, 8))));
  const usual = (1 - ROUNDED_DATES) * Math.sqrt(moves[Math.floor(USUAL_QUANTILE * moves.length)]);
  return usual * 2 ** Math.floor(Math.log2(most / usual));
}

/** For all log spots in `spots`, to about `tolerance`. */
export function planConvolution(timeline: Timeline, spots: Range, tolerance: number): Plan | undefined {
  const { intervals } = timeline;
  const exercise = exerciseOf(timeline.payoff);
  if (timeline.exercise === 'american' || exerciseTies(timeline, exercise)) return undefined;
  const magnitude = magnitudeOf(timeline, exercise, spots);
  const share = Math.max(1e-15, leastStake(timeline) * Math.min(1e-7, (TRUNCATION_SHARE * tolerance) / magnitude));
  const weighsShares = exercise.shape.shares > 0 && exercise.to === Infinity;
  let [cash, shortest] = [0, Infinity];
  for (const { from, to, volatility, dividend } of intervals) {
    cash = Math.max(cash, dividend);
    shortest = Math.min(shortest, volatility * Math.sqrt(to - from));
  }
  const floor = Math.log(FLOOR_SHARE * cash);
  if (cash > 0) {
    // The floor may cost a path that comes so low its own size. So rare a kink shows in the changes between levels.
    const chance = share * Math.exp(spots.low - floor);
    if (domainOf(timeline, spots, chance, false, floor).low < Math.log(RUINOUS * cash)) return undefined;
  }
  const domain = domainOf(timeline, spots, share, weighsShares, floor);
  const width = domain.high - domain.low;
  if (width > MOST_DEVIATIONS * shortest || domain.high > HIGHEST) return undefined;
  const widest = Math.min(COARSEST, imageScale(timeline, domain));
  if (widest === 0) return undefined;
  const { whole, less } = byParity(timeline);
  const parts = less ? [whole, less] : [whole];
  const [moves, load] = [movesOf(timeline), loadOf(parts, domain)];
  const coarsest = coarsestFor(moves, load.convolutions > 0 ? Math.min(usualWidth(load), width) : width, widest);
  if (width > MOST_WIDTH * coarsest) return undefined;
  const depths = 1 + moves.reduce((sum, variance) => sum + depthFor({ coarsest }, variance), 0) / moves.length;
  const work = (level: number) => (level < LEVELS ? passWork(load, coarsest, depths, resolutionAt(level)) : Infinity);
  return { domain, origin: spots.low, coarsest, parts, work, magnitude, truncation: share * magnitude };
}
