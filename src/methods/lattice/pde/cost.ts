// Work is counted in steps of one node, and given in microseconds.
import { totalVariance } from '../../../market/interval.ts';
import { cellsOf } from './mesh/spot-grid.ts';
import type { Stage } from './mesh/subintervals.ts';
import type { Dynamics } from './dynamics.ts';

/** What the cost goes by. */
type Outline = Pick<Dynamics, 'timeline' | 'noise'> & { readonly correlation: number };

export const WORK_LIMIT = 3.5e6;

const MICROSECONDS_A_NODE = 0.014;
/** What a date and a row's own upkeep cost. */
const DATE_STEPS = 4;
const ROW_LINES = 3;
/** The least work on each interval and state, which the work limit cannot prevent. Past 1,000 the grids grow too. */
const LEAST_INTERVAL_WORK = 100e3;

/** A looser tolerance than this share of the usual tightness is met on the first grids. */
const LEAST_TIGHTNESS = 0.05;

export function stageWork({ frames, steps }: Stage, state: number, fineness: number, lines: number): number {
  const rows = cellsOf(frames[state].segments) * fineness + 16;
  return MICROSECONDS_A_NODE * rows * (lines + ROW_LINES) * (steps * fineness + DATE_STEPS);
}

export const workOf = (stages: readonly Stage[], fineness: number, lines: number): number =>
  stages
    .flatMap((stage) => stage.frames.map((_, state) => stageWork(stage, state, fineness, lines)))
    .reduce((sum, work) => sum + work);

/**
 * Where refinement will stop is not known before it does. This is a least-squares fit of the logarithm of the time
 * on random contracts, about seven in eight of which it gets right within three times.
 */
function expectedWork({ timeline, noise, correlation }: Outline, tolerance: number): number {
  const { intervals, maturity, exercise, states, scale } = timeline;
  const deviation = Math.sqrt(totalVariance(timeline));
  const steps = intervals.reduce((sum, { from, to }) => sum + Math.sqrt((to - from) / to), 0);
  const tightness = (1e-5 * scale) / tolerance || 1;
  const travel = (Math.abs(intervals[0].rate - intervals[0].dividendYield) * maturity) / deviation;
  const fitted =
    1.9e5 *
    states.length ** 1.4 *
    (exercise === 'american' ? 1.4 : 1) *
    steps ** 1.3 *
    Math.max(tightness, LEAST_TIGHTNESS) ** (tightness > 1 ? 0.65 : 0.25) *
    Math.sqrt(1 + travel) *
    Math.exp(Math.sqrt(noise) * (0.9 + 1.4 * correlation ** 2));
  const least =
    LEAST_INTERVAL_WORK * states.length * intervals.length * Math.sqrt(Math.max(intervals.length / 1000, 1));
  return Math.max(Math.min(fitted, (0.7 * WORK_LIMIT) / MICROSECONDS_A_NODE), least);
}

export const costOf = (outline: Outline, tolerance: number): number =>
  MICROSECONDS_A_NODE * expectedWork(outline, tolerance);
