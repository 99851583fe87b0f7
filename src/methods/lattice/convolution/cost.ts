// What a pass over the dates costs, in microseconds of one core.
import {
  type Observation,
  isRebate,
  type ContinuousBarrier,
  barriersOf,
  type Outcome,
} from '../../../contract/states.ts';
import type { Timeline } from '../../../contract/timeline.ts';
import { type Interval, paysDividend } from '../../../market/interval.ts';
import type { Range } from '../../../numerics/range.ts';
import type { Resolution } from './grid/resolution.ts';
import { corridorAt, linesWithin } from './lines.ts';
import { EVERYWHERE, overlap } from './values/terms.ts';

// Fitted to the bench's random schedules.
const PASS_COST = 15;
const INTERVAL_COST = 0.3;
const TERM_COST = 1.2;
const NODE_COST = 0.006;
const TAP_COST = 0.0005;
const POINT_COST = 0.25;
// Fitted to the coverage sweep, for each image.
/** An image mirrors the finer grids that a shorter move has left. This is for each halving of the deviation. */
const MIRRORED_DEPTH_COST = 5;
/** An image of the values before a dividend reads them again, one place at a time. */
const MIRRORED_DIVIDEND_COST = 25;
/** Reading one place on its own costs about as much as convolving this many nodes. */
const POINT_NODES = 10;
/** What a further lane adds to a pass. */
export const LANE_SHARE = 0.17;

/** Of convolutions, given the nodes that they store and the terms that they read. */
export const convolutionWork = (nodes: number, terms: number, { radius }: Resolution): number =>
  terms * TERM_COST + nodes * (NODE_COST + radius * TAP_COST);

/** Of a dividend or an exercise date, which read the values one place at a time. */
export const pointWork = (nodes: number): number => nodes * POINT_COST;

/** Sums over some dates and states. */
interface Extent {
  /** In log spot, of where values are needed. */
  width: number;
  /** Places with finer grids around them. */
  features: number;
}

/** What the work of a pass grows with. */
export interface Load {
  intervals: number;
  convolutions: number;
  terms: number;
  /** The work of images that are dearer than other terms. */
  mirroring: number;
  readonly convolved: Extent;
  readonly pointwise: Extent;
}

const pays = (outcome: Outcome): boolean => !isRebate(outcome) || outcome.amount !== 0;

const termsOf = (check: Observation | undefined): number =>
  check?.triggers.some(({ outcome }) => pays(outcome)) ? check.triggers.length : 0;

/** An edge that is worth something adds its terms beyond the line, and their images. */
function imagesOn(line: ContinuousBarrier | undefined, { states }: Timeline, index: number): number {
  if (!line) return 0;
  if (isRebate(line.outcome)) return pays(line.outcome) ? 3 : 1;
  return 3 + 2 * barriersOf(states[line.outcome].rules[index]).length;
}

const deviationOf = ({ volatility, from, to }: Interval): number => volatility * Math.sqrt(to - from);

/** The further work of each image in an interval. */
function mirroringWork(interval: Interval, next = interval): number {
  const depths = Math.max(0, Math.log2(deviationOf(interval) / deviationOf(next)));
  return MIRRORED_DEPTH_COST * depths + (paysDividend(interval) ? MIRRORED_DIVIDEND_COST : 0);
}

function addInterval(load: Load, timeline: Timeline, index: number, domain: Range): void {
  const { intervals, states } = timeline;
  const interval = intervals[index];
  load.intervals++;
  // A state is convolved for its own barriers, and for those that lead to it.
  let watched = false;
  for (let state = states.length - 1; state >= 0; state--) {
    const rules = states[state].rules[index];
    const lines = linesWithin(domain, interval, rules);
    const byPoint = paysDividend(interval) || rules.exercisable;
    watched ||= byPoint || (lines ?? rules.closing ?? rules.opening) !== undefined;
    if (!watched) continue;
    const { low, high } = overlap(
      domain,
      lines ? corridorAt(lines, interval, interval.to) : (rules.closing ?? EVERYWHERE),
    );
    if (low >= high) continue;
    const images = imagesOn(lines?.lower, timeline, index) + imagesOn(lines?.upper, timeline, index);
    const terms = 1 + images + termsOf(rules.closing) + termsOf(rules.opening);
    const features = 0.5 + Number(low > domain.low) + Number(high < domain.high);
    load.convolutions++;
    load.terms += terms;
    if (images > 0) load.mirroring += images * mirroringWork(interval, intervals.at(index + 1));
    load.convolved.width += high - low;
    load.convolved.features += features * Math.sqrt(terms);
    if (!byPoint) continue;
    load.pointwise.width += domain.high - domain.low;
    load.pointwise.features += features;
  }
}

export function loadOf(parts: readonly Timeline[], domain: Range): Load {
  const [convolved, pointwise] = [0, 1].map(() => ({ width: 0, features: 0 }));
  const load = { intervals: 0, convolutions: 0, terms: 0, mirroring: 0, convolved, pointwise };
  for (const part of parts) {
    for (let index = 0; index < part.intervals.length; index++) addInterval(load, part, index, domain);
  }
  return load;
}

/** The mean width of a convolution, weighted by work. */
export const usualWidth = ({ convolutions, convolved, pointwise }: Load): number =>
  (convolved.width + POINT_NODES * pointwise.width) / convolutions;

/** For the price alone, with depth 0 at the deviation `coarsest` and this many depths around each feature. */
export function passWork(load: Load, coarsest: number, depths: number, resolution: Resolution): number {
  const nodesOf = ({ width, features }: Extent) =>
    (width / coarsest) * resolution.density + depths * features * resolution.radius;
  const convolving = convolutionWork(nodesOf(load.convolved), load.terms, resolution) + load.mirroring;
  return PASS_COST + INTERVAL_COST * load.intervals + convolving + pointWork(nodesOf(load.pointwise));
}
