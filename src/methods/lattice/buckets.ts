// The price's slope in each of many quotes. They need few digits, so they start on a grid far coarser than the price's.
import type { MarketBump } from '../../market/bump.ts';
import type { Task } from '../method.ts';
import { GridCache, moved } from './grid-cache.ts';
import { schemeFor } from './index.ts';
import type { IntervalGradient, SweepTerms } from './gradient.ts';
import type { GridLevel, WorkMeter } from './scheme.ts';
import { countWork } from '../../numerics/work-meter.ts';

/** Moves one quote by a fraction of the distance over which the price bends in it. */
export type QuoteBump = (fraction: number) => MarketBump;

/** Whether slopes are good enough, given rougher ones if there are any. */
export type Settling = (slopes: readonly number[], coarser?: readonly number[]) => boolean;

/** Bumps that are valued together can share work, but each holds a timeline. */
const BUMPS_AT_ONCE = 32;
const MAX_REFINEMENTS = 3;
/** Of a sweep, over that of a price on its grid. */
const SWEEP_WORK = 6;
/** On coarser grids of a surface the slopes can add up to the parallel Greek, and yet each be off by percents. */
const MIN_SURFACE_LEVEL = 2;

const meterOf =
  ({ progress }: Task): WorkMeter =>
  (work, isCalibration) => {
    if (!isCalibration) countWork(work);
    progress(0);
  };

/** Refines until `isSettled` takes the slopes, or the work limit stops it. A string says why there are no grids. */
export function slopesIn(task: Task<'lattice'>, bumps: readonly QuoteBump[], isSettled: Settling): number[] | string {
  const scheme = schemeFor(task, [task.timeline.spot]);
  if (typeof scheme === 'string') return scheme;
  const grids = new GridCache(scheme, task.progress);
  const spend = meterOf(task);
  const known = new Map<string, number[]>();
  const slopesOn = (level: GridLevel): number[] => {
    const slopes = known.get(level.join()) ?? [];
    known.set(level.join(), slopes);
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
    const slopes = bumps.map((_, at) => {
      const slopeOn = (each: GridLevel) => slopesOn(each)[at];
      const corrections = scheme.axes.map(
        (axis) => axis.correctionOf?.(axis.series(level, true).slice(0, 2).map(slopeOn)) ?? 0,
      );
      return corrections.reduce((sum, correction) => sum + correction, grids.best(level, slopeOn));
    });
    const isLast = refinements === MAX_REFINEMENTS || !(scheme.work(moved(level, 0, 1)) <= scheme.workLimit);
    if (isLast || isSettled(slopes, coarser)) return slopes;
    coarser = slopes;
  }
}

/** Sweeps one grid, and takes its gradient to the quotes. */
export type SweptSlopes = (sweep: (wanted: SweepTerms) => IntervalGradient) => number[];

/** The same by the adjoint, for a model that has one. A sweep gives all the slopes, so each is judged beside its grid's own. */
export function sweptSlopes(task: Task<'lattice'>, slopesOf: SweptSlopes, isSettled: Settling): number[] | string {
  const scheme = schemeFor(task, [task.timeline.spot]);
  if (typeof scheme === 'string') return scheme;
  const sweep = scheme.sweep?.bind(scheme);
  if (!sweep) return 'Its model has no adjoint.';
  const spend = meterOf(task);
  const slopesOn = (power: number) => slopesOf((wanted) => sweep([power], wanted, spend));
  const first = Math.max(scheme.minBumpLevel, MIN_SURFACE_LEVEL);
  let coarse = slopesOn(first - 1);
  for (let power = first; ; power++) {
    const fine = slopesOn(power);
    const slopes = fine.map((slope, at) => slope + scheme.extrapolation * (slope - coarse[at]));
    const isLast = power === first + MAX_REFINEMENTS || !(SWEEP_WORK * scheme.work([power + 1]) <= scheme.workLimit);
    if (isSettled(slopes, fine) || isLast) return slopes;
    coarse = fine;
  }
}
