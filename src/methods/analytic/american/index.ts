// American calls and puts without a grid, by the integral equation for their exercise boundary: Andersen, Lake and
// Offengenden (2016), and with a knock-out Gao, Huang and Subrahmanyam (2000).
import type { Greek } from '../../../api/request.ts';
import { Refusal } from '../../../input/refusal.ts';
import { mapGreeks } from '../../greeks/bounds.ts';
import type { Prepared, Solution, Task } from '../../method.ts';
import { toleranceOf } from '../../valuation.ts';
import { costOf, mayStall } from './cost.ts';
import type { BoundedGreeks } from './greek-bounds.ts';
import { greeksOf } from './greeks.ts';
import { pricesOf } from './price.ts';
import { type Put, putOf } from './put.ts';
import { inScope } from './scope.ts';
import { type AmericanTask, bumpsOf } from './task.ts';

/** Another method, which is prepared only if one of these is called. */
export interface Fallback {
  cost(): number;
  /** Its answers at some spots, if it has any. */
  solveSpots(spots: readonly number[]): Solution[] | undefined;
}

/** A bound under this share of the scale is better than a lattice's, even if it misses the tolerance. */
const FINER_THAN_LATTICE = 1e-11;

const NO_GREEKS: BoundedGreeks = { greeks: {}, greekErrors: {} };

/** Each Greek from whichever has the smaller bound. */
function betterGreeks(own: BoundedGreeks | undefined, { greeks, greekErrors = {} }: Solution): BoundedGreeks {
  const other = { greeks, greekErrors };
  const better = (greek: Greek) => (own && (own.greekErrors[greek] ?? 0) < (greekErrors[greek] ?? 0) ? own : other);
  return {
    greeks: mapGreeks(greeks, (_, greek) => better(greek).greeks[greek] ?? 0),
    greekErrors: mapGreeks(greeks, (_, greek) => better(greek).greekErrors[greek] ?? 0),
  };
}

function unsolved(): never {
  const detail = 'analytic cannot price this. Its exercise boundary did not settle. Try lattice.';
  throw new Refusal('unsupported', [{ pointer: '/method/type', detail }]);
}

function solveSpots(task: AmericanTask, put: Put, spots: readonly number[], fallback?: Fallback): Solution[] {
  const prices = pricesOf(task, put, spots);
  const greeks = task.greeks.length > 0 ? greeksOf(task, put, spots) : spots.map(() => NO_GREEKS);
  const enough = Math.max(task.tolerance, FINER_THAN_LATTICE * task.option.scale);
  const doubtful = spots.filter(
    (_, at) => prices[at].errorEstimate > enough || !greeks[at] || greeks[at].doubt === 'levels',
  );
  const others = doubtful.length > 0 ? fallback?.solveSpots(doubtful) : undefined;
  return prices.map(({ price, errorEstimate }, at) => {
    const other = others?.[doubtful.indexOf(spots[at])];
    const best = other ? betterGreeks(greeks[at], other) : greeks[at];
    // A price that is good enough stays, even if a Greek needed the fallback.
    if (other && errorEstimate > Math.max(enough, other.errorEstimate ?? 0)) return { ...other, ...best };
    if (!best || errorEstimate === Infinity) return unsolved();
    return { price, greeks: best.greeks, errorEstimate, greekErrors: best.greekErrors };
  });
}

/** `auto` gives its tolerance, and a fallback for what turns out in the solve not to settle. */
export function prepareAmerican(asked: Task<'analytic'>, tolerance?: number, fallback?: Fallback): Prepared | string {
  const { timeline, options, greeks, progress } = asked;
  const scope = inScope(timeline);
  if (typeof scope === 'string') return scope;
  const { option, put } = scope;
  const bumps = bumpsOf(asked, option, put);
  const task = { timeline, options, greeks, progress, option, bumps, tolerance: toleranceOf(timeline, tolerance) };
  return {
    cost: costOf(task, put) + (fallback && mayStall(task, put) ? fallback.cost() : 0),
    solve: () => solveSpots(task, put, [timeline.spot], fallback)[0],
    // The contract is the same, but spots further in the money may reach a boundary that today's does not.
    solveSpots: (spots) => solveSpots(task, putOf(option, spots) as Put, spots, fallback),
  };
}
