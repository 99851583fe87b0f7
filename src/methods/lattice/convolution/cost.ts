// What a pass over the dates costs, in microseconds of one core.
import {
  type Observation,
  isRebate,
  type ContinuousBarrier,
  barriersOf,
  type Outcome,
  paymentLevelsOf,
  paysAnything,
} from '../../../contract/states.ts';
import { corridorAt, type Timeline } from '../../../contract/timeline.ts';
import { type Interval, paysDividend } from '../../../market/interval.ts';
import { EVERYWHERE, overlap, type Range } from '../../../numerics/range.ts';
import type { FilterResolution } from './grid/resolution.ts';
import { barriersWithin } from './barriers.ts';

// Fitted to the bench's random schedules. Its `costs` section checks the estimates.
const PASS_COST = 15;
const INTERVAL_COST = 0.3;
const TERM_COST = 1.2;
const NODE_COST = 0.006;
const TAP_COST = 0.0005;
const POINT_COST = 0.25;
// Fitted to the coverage sweep, for each image.
/** An image mirrors the refined meshes that a shorter transition left. This is for each halving of the deviation. */
const MIRRORED_DEPTH_COST = 5;
/** An image of the values before a dividend interpolates them again, point by point. */
const MIRRORED_DIVIDEND_COST = 25;
/** Interpolating one point costs about as much as convolving this many nodes. */
const POINT_NODES = 10;
/** The fraction of a pass's cost that a further lane adds. */
export const LANE_COST_FRACTION = 0.17;

/** The work of convolutions, given the nodes that they store and the terms that they read. */
export const convolutionWork = (nodes: number, terms: number, { radius }: FilterResolution): number =>
  terms * TERM_COST + nodes * (NODE_COST + radius * TAP_COST);

/** The work of a dividend or an exercise date, which interpolate point by point. */
export const pointWork = (nodes: number): number => nodes * POINT_COST;

/** Sums over some dates and states. */
interface LoadTotals {
  /** The width in log spot over which values are needed. */
  width: number;
  /** Singularities with refined meshes around them. */
  singularities: number;
}

/** What the work of a pass grows with. */
export interface PassLoad {
  intervals: number;
  convolutions: number;
  terms: number;
  /** The work of images that are dearer than other terms. */
  mirroring: number;
  readonly convolved: LoadTotals;
  readonly pointwise: LoadTotals;
}

const pays = (outcome: Outcome): boolean => !isRebate(outcome) || paysAnything(outcome);

const termsOf = (check: Observation | undefined): number =>
  check?.triggers.some(({ outcome }) => pays(outcome)) ? check.triggers.length : 0;

/** A barrier with non-zero boundary values adds its particular solution's terms, and their images. */
function imagesOn(barrier: ContinuousBarrier | undefined, { states }: Timeline, index: number): number {
  if (!barrier) return 0;
  if (isRebate(barrier.outcome)) return pays(barrier.outcome) ? 3 : 1;
  return 3 + 2 * barriersOf(states[barrier.outcome].rules[index]).length;
}

const deviationOf = ({ volatility, from, to }: Interval): number => volatility * Math.sqrt(to - from);

/** The further work of each image in an interval. */
function mirroringWork(interval: Interval, next = interval): number {
  const depths = Math.max(0, Math.log2(deviationOf(interval) / deviationOf(next)));
  return MIRRORED_DEPTH_COST * depths + (paysDividend(interval) ? MIRRORED_DIVIDEND_COST : 0);
}

function addInterval(load: PassLoad, timeline: Timeline, index: number, domain: Range): void {
  const { intervals, states } = timeline;
  const interval = intervals[index];
  load.intervals++;
  // A state is convolved for its own barriers, and for those that lead to it.
  let observed = false;
  for (let state = states.length - 1; state >= 0; state--) {
    const rules = states[state].rules[index];
    const barriers = barriersWithin(domain, interval, rules);
    const byPoint = paysDividend(interval) || rules.exercisable || rules.issuerCall !== undefined;
    observed ||= byPoint || (barriers ?? rules.closing ?? rules.opening ?? rules.payments) !== undefined;
    if (!observed) continue;
    const alive = barriers ? corridorAt(barriers, interval, interval.to) : (rules.closing ?? EVERYWHERE);
    const { low, high } = overlap(domain, alive);
    if (low >= high) continue;
    const images = imagesOn(barriers?.lower, timeline, index) + imagesOn(barriers?.upper, timeline, index);
    const { pays: paid = [], next = [] } = rules.payments ?? {};
    const terms = Math.max(1, next.length) + paid.length + images + termsOf(rules.closing) + termsOf(rules.opening);
    const singularities =
      0.5 + Number(low > domain.low) + Number(high < domain.high) + paymentLevelsOf(rules.payments).length;
    load.convolutions++;
    load.terms += terms;
    if (images > 0) load.mirroring += images * mirroringWork(interval, intervals.at(index + 1));
    load.convolved.width += high - low;
    load.convolved.singularities += singularities * Math.sqrt(terms);
    if (!byPoint) continue;
    load.pointwise.width += domain.high - domain.low;
    load.pointwise.singularities += singularities;
  }
}

export function loadOf(parts: readonly Timeline[], domain: Range): PassLoad {
  const [convolved, pointwise] = [0, 1].map(() => ({ width: 0, singularities: 0 }));
  const load = { intervals: 0, convolutions: 0, terms: 0, mirroring: 0, convolved, pointwise };
  for (const part of parts) {
    for (let index = 0; index < part.intervals.length; index++) addInterval(load, part, index, domain);
  }
  return load;
}

/** The mean width of a convolution, weighted by work. */
export const usualWidth = ({ convolutions, convolved, pointwise }: PassLoad): number =>
  (convolved.width + POINT_NODES * pointwise.width) / convolutions;

/** For the price alone, with depth 0 at the deviation `coarsest` and this many depths around each singularity. */
export function passWork(load: PassLoad, coarsest: number, depths: number, resolution: FilterResolution): number {
  const nodesOf = ({ width, singularities }: LoadTotals) =>
    (width / coarsest) * resolution.density + depths * singularities * resolution.radius;
  const convolving = convolutionWork(nodesOf(load.convolved), load.terms, resolution) + load.mirroring;
  return PASS_COST + INTERVAL_COST * load.intervals + convolving + pointWork(nodesOf(load.pointwise));
}
