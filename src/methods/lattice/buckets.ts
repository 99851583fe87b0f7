// The price's slope in each of many quotes. They need few digits, so they start on a grid far coarser than the price's.
import type { MarketBump } from '../../market/bump.ts';
import type { Task } from '../method.ts';
import { GridCache, moved } from './grid-cache.ts';
import { schemeFor } from './index.ts';
import type { GridLevel } from './scheme.ts';

/** Moves one quote by a fraction of the distance over which the price bends in it. */
export type QuoteBump = (fraction: number) => MarketBump;

/** Whether slopes are good enough, given those of the level before, if there was one. */
export type Settling = (slopes: readonly number[], coarser?: readonly number[]) => boolean;

/** Bumps that are valued together can share work, but each holds a timeline. */
const BUMPS_AT_ONCE = 32;
const MAX_REFINEMENTS = 3;
/** On coarser grids of a surface the slopes can add up to the parallel Greek, and yet each be off by percents. */
const MIN_SURFACE_LEVEL = 2;

/** Refines until `isSettled` takes the slopes, or the work limit stops it. A string says why there are no grids. */
export function slopesIn(task: Task<'lattice'>, bumps: readonly QuoteBump[], isSettled: Settling): number[] | string {
  const scheme = schemeFor(task, [task.timeline.spot]);
  if (typeof scheme === 'string') return scheme;
  const grids = new GridCache(scheme, task.progress);
  const spend = () => {
    task.progress(0);
  };
  const known = new Map<number, number[]>();
  const slopesOn = (level: GridLevel): number[] => {
    const slopes = known.get(level[0]) ?? [];
    known.set(level[0], slopes);
    while (slopes.length < bumps.length) {
      const some = bumps.slice(slopes.length, slopes.length + BUMPS_AT_ONCE).map((bumpBy) => bumpBy(scheme.minBump));
      const changes = scheme.changes(level, some, grids.valuations(level), spend);
      slopes.push(...changes.map(([{ price }], at) => price / (some[at].quote?.size ?? NaN)));
    }
    return slopes;
  };
  const first = Math.max(scheme.minBumpLevel - 1, task.timeline.model.surface ? MIN_SURFACE_LEVEL : 0);
  let coarser: number[] | undefined;
  for (let refinements = 0; ; refinements++) {
    const level = scheme.first.with(0, first + refinements);
    const slopes = bumps.map((_, at) => grids.best(level, (each) => slopesOn(each)[at]));
    const isLast = refinements === MAX_REFINEMENTS || !(scheme.work(moved(level, 0, 1)) <= scheme.workLimit);
    if (isLast || isSettled(slopes, coarser)) return slopes;
    coarser = slopes;
  }
}
