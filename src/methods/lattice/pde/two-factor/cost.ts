// The work of the two-factor grids, in microseconds. `npm run bench -- costs` compares it with the time.
import type { Timeline } from '../../../../contract/timeline.ts';
import { totalVariance } from '../../../../market/interval.ts';

/** A few seconds, which a caller over HTTP still waits for. */
export const WORK_LIMIT = 3.5e6;
/** Of a price's work. A bump mostly does without the finest grid. */
export const BUMP_WORK = 0.35;
/** Of one node in one step. */
const NODE_STEP_COST = 0.014;
/** In node steps, for each interval and state: the first grids, which are solved whatever the limit. */
const MIN_INTERVAL_WORK = 33e3;
/** A tolerance that is 20 times the default, or more, is met on the first grids. */
const MIN_TIGHTNESS = 0.05;

/** Of one spot node in one step. Its own upkeep takes as long as three factor nodes. */
export const nodeCost = (factorNodes: number): number => NODE_STEP_COST * (factorNodes + 3);

/**
 * Where refinement will stop is not known before it does. This is a least-squares fit of the logarithm of the time
 * on random contracts, about seven in eight of which it gets right within three times.
 */
export function expectedWork(
  timeline: Timeline,
  { noise, correlation }: { noise: number; correlation: number },
  tolerance: number,
): number {
  const { intervals, maturity, exercise, states, scale } = timeline;
  const deviation = Math.sqrt(totalVariance(timeline));
  const steps = intervals.reduce((sum, { from, to }) => sum + Math.sqrt((to - from) / to), 0);
  const tightness = (1e-5 * scale) / tolerance || 1;
  const drift = (Math.abs(intervals[0].rate - intervals[0].dividendYield) * maturity) / deviation;
  const fitted =
    8e4 *
    states.length ** 1.4 *
    (exercise === 'american' ? 1.4 : 1) *
    steps ** 1.3 *
    Math.max(tightness, MIN_TIGHTNESS) ** (tightness > 1 ? 0.65 : 0.25) *
    Math.sqrt(1 + drift) *
    Math.exp(Math.sqrt(noise) * (0.9 + 1.4 * correlation ** 2));
  // Past 1,000 dates the meshes grow too.
  const min = MIN_INTERVAL_WORK * states.length * intervals.length * Math.sqrt(Math.max(intervals.length / 1000, 1));
  return NODE_STEP_COST * Math.max(Math.min(fitted, (0.7 * WORK_LIMIT) / NODE_STEP_COST), min);
}
