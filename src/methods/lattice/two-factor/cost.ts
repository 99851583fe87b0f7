import { totalVariance } from '../../../contract/timeline.ts';
import type { Task } from '../../method.ts';
import { toleranceOf } from '../../valuation.ts';
import { rateNoiseOf, type RateTimeline } from './short-rate.ts';

export type RateTask = Task<'lattice'> & { readonly timeline: RateTimeline };

/** Refinement stops before this many steps of one node: a few seconds. */
export const WORK_LIMIT = 250e6;

const MICROSECONDS_A_NODE = 0.014;
/** The least work on each interval and layer, which the work limit cannot prevent. Past 1,000 the grids grow too. */
const LEAST_INTERVAL_WORK = 100e3;

const SOLVED = ['volatility', 'dividendYield'] as const;

/**
 * Where refinement will stop is not known before it does. This is a least-squares fit of the logarithm of the time
 * on random contracts, four in five of which it gets right within three times.
 */
export function expectedWork({ timeline, options }: RateTask): number {
  const { intervals, maturity, exercise, knock, scale, rateModel } = timeline;
  const deviation = Math.sqrt(totalVariance(timeline));
  const steps = intervals.reduce((sum, { from, to }) => sum + Math.sqrt((to - from) / to), 0);
  const tightness = (1e-5 * scale) / toleranceOf(timeline, options.tolerance) || 1;
  const travel = (Math.abs(intervals[0].rate - intervals[0].dividendYield) * maturity) / deviation;
  const layers = knock === 'in' ? 2 : 1;
  const fitted =
    3.2e5 *
    layers *
    (exercise === 'american' ? 2 : 1) *
    steps ** 1.25 *
    tightness ** (tightness > 1 ? 0.65 : 0.4) *
    (Math.max(deviation, 0.05) / 0.25) ** 0.35 *
    Math.sqrt(1 + travel) *
    Math.exp(Math.sqrt(rateNoiseOf(timeline)) * (1.55 + 0.7 * rateModel.correlation ** 2));
  const least = LEAST_INTERVAL_WORK * layers * intervals.length * Math.sqrt(Math.max(intervals.length / 1000, 1));
  return Math.max(Math.min(fitted, 0.7 * WORK_LIMIT), least);
}

/** A bump repeats some of the solves, about half of the work with early exercise. The rate's bumps are free. */
export function costOf(task: RateTask): number {
  const solvedBumps = 2 * SOLVED.filter((parameter) => task.bumps.some((bump) => bump[parameter] !== 0)).length;
  const bumpShare = task.timeline.exercise === 'european' ? 0.25 : 0.5;
  return MICROSECONDS_A_NODE * expectedWork(task) * (1 + bumpShare * solvedBumps);
}
