// Refines each Greek until its own bound is small enough, once for every model.
import type { Greeks } from '../../contract/schemas/answer.ts';
import type { Greek } from '../../contract/schemas/request.ts';
import type { Shift } from '../../market/interval.ts';
import { aimFor, greekTolerance, unitsOf } from '../greeks/bounds.ts';
import { fromPair, pairOf, PARAMETER_OF } from '../greeks/bumps.ts';
import type { Task, Valuation } from '../method.ts';
import { toleranceOf } from '../valuation.ts';
import { type Grids, moved, solvesFor } from './grids.ts';
import type { Level, Scheme } from './scheme.ts';

export interface Priced {
  readonly spot: number;
  readonly price: number;
  readonly errorEstimate: number;
}

function bumpsOf({ timeline, greeks }: Task, { leastBump }: Scheme): Map<Greek, Shift[]> {
  const pairs = new Map<string, Shift[]>();
  return new Map(
    greeks.map((greek) => {
      const parameter = PARAMETER_OF[greek];
      if (!parameter) return [greek, []];
      const share = greek === 'volga' ? Math.min(0.02, Math.sqrt(leastBump)) : leastBump;
      const pair = pairs.get(`${parameter}${share}`) ?? pairOf(timeline, parameter, share);
      pairs.set(`${parameter}${share}`, pair);
      return [greek, pair];
    }),
  );
}

/** The likely work of the Greeks over that of the price. */
export const solvesForGreeks = (task: Task, scheme: Scheme): number =>
  0.5 * solvesFor(scheme, [...new Set([...bumpsOf(task, scheme).values()].flat())]);

export function refineGreeks(task: Task<'lattice'>, grids: Grids, priced: Level, spots: readonly Priced[]) {
  const { scheme } = grids;
  const tolerance = greekTolerance(task.timeline, toleranceOf(task.timeline, task.options.tolerance));
  const results = spots.map((): { greeks: Greeks; greekErrors: Greeks } => ({ greeks: {}, greekErrors: {} }));
  const limit = grids.spent + Math.min(scheme.workLimit, Math.max(20_000, 8 * grids.spent));
  for (const [greek, bumps] of bumpsOf(task, scheme)) {
    const parameter = PARAMETER_OF[greek];
    let level = parameter && priced[0] > scheme.leastForBumps ? moved(priced, 0, -1) : priced;
    for (let open = true; open; level = moved(level, 0, 1)) {
      const unsettled = spots.filter(({ spot }, at) => {
        const figureOn = (each: Level) => {
          const reading = grids.readings(each)[at];
          if (!parameter) return reading[greek as keyof Valuation];
          return reading.exercised
            ? 0
            : fromPair(
                greek,
                parameter,
                bumps,
                grids.changes(each, bumps).map((changes) => changes[at]),
              );
        };
        const doubts = scheme.doubts(
          scheme.axes[0].series(level).map((each) => grids.readings(each)[at]),
          spot,
          level,
        );
        const unit = unitsOf(task.timeline, spot)[greek];
        const value = grids.best(level, figureOn);
        const error = scheme.axes.reduce(
          (sum, axis) => sum + axis.errorOf(axis.series(level).map(figureOn), level),
          doubts.fixed * unit + (greek === 'gamma' ? doubts.gamma : 0),
        );
        const { greeks, greekErrors } = results[at];
        if (!(error > (greekErrors[greek] ?? Infinity))) [greeks[greek], greekErrors[greek]] = [value, error];
        return error > aimFor(greek, value, unit, tolerance);
      });
      open = unsettled.length > 0 && grids.spent + grids.workFor(moved(level, 0, 1), bumps) <= limit;
    }
  }
  return results;
}
