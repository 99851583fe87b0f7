import type { Task } from '../method.ts';

/** Microseconds of one core. */
export function costOf({ timeline, bumps }: Task): number {
  return (1 + bumps.length) * (2 + 150 * (timeline.intervals.length - 1));
}
