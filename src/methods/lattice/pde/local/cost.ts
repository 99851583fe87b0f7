// Work in microseconds, fitted to the bench's contracts.
import type { Timeline } from '../../../../contract/timeline.ts';
import { cellsOf } from '../mesh/spot-grid.ts';
import type { Stage } from '../mesh/subintervals.ts';

export const WORK_LIMIT = 3e6;

/** Of one row in one step: its local variance, and each system that is solved. */
const VARIANCE_COST = 0.02;
const SYSTEM_COST = 0.01;
/** A step's own upkeep, in rows, and starting a grid, in steps. */
const STEP_ROWS = 15;
export const START_STEPS = 5;
/** The systems in a step that has to find an exercise boundary. */
const AMERICAN_SYSTEMS = 2.5;

const USUAL_CELLS = 30;
const USUAL_STEPS = 6;

export const rowWork = (rows: number, steps: number, systems = 1): number =>
  (rows + STEP_ROWS) * steps * (VARIANCE_COST + SYSTEM_COST * systems);

const systemsOf = ({ exercise }: Timeline): number => (exercise === 'american' ? AMERICAN_SYSTEMS : 1);

export function workOf(timeline: Timeline, stages: readonly (readonly Stage[])[], fineness: number): number {
  let work = 0;
  for (const { frames, steps } of stages.flat()) {
    for (const { segments } of frames) {
      work += rowWork(cellsOf(segments) * fineness, steps * fineness + START_STEPS, systemsOf(timeline));
    }
  }
  return work;
}

/** The likely work for a price, without laying out its grids. Fitted surfaces are rougher, and need finer ones. */
export function costOf(timeline: Timeline, tolerance: number, isFitted: boolean): number {
  const { intervals, states, scale } = timeline;
  const steps = intervals.reduce((sum, { from, to }) => sum + Math.max(1, USUAL_STEPS * Math.sqrt(1 - from / to)), 0);
  const workAt = (fineness: number) =>
    1.5 *
    states.length *
    rowWork(USUAL_CELLS * fineness, steps * fineness + START_STEPS * intervals.length, systemsOf(timeline));
  const tightness = Math.max((1e-5 * scale) / tolerance || 1, 1);
  return Math.max(workAt(8), Math.min(workAt((isFitted ? 16 : 10) * tightness ** 0.35), WORK_LIMIT / 2));
}
