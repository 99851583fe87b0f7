import type { Task } from '../../method.ts';

/** Refinement stops before this many steps of one node: a few seconds. */
export const WORK_LIMIT = 250e6;

export const MICROSECONDS_A_NODE = 0.012;

export function expectedWork({ timeline }: Task<'lattice'>): number {
  return Math.min(WORK_LIMIT, 1e6 * Math.sqrt(timeline.intervals.length));
}
