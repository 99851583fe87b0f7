// American calls and puts by the integral equation for the exercise boundary B: Andersen, Lake and Offengenden (2016),
// and with a knock-out Gao, Huang and Subrahmanyam (2000). The put is the European plus the early-exercise premium,
//   V = v + ∫ e^(−rt)·E[(rK − qS_t)·1{S_t < B_t}] dt,
// and B solves smooth pasting, ∂V/∂S = −1, by Chebyshev collocation. Each level of refinement gains about a digit.
import type { Greek } from '../../../api/request.ts';
import { Refusal } from '../../../input/refusal.ts';
import { mapGreeks } from '../../greeks/bounds.ts';
import type { Solution, Task } from '../../method.ts';
import { toleranceOf } from '../../valuation.ts';
import { costOf, mayStall } from './cost.ts';
import type { LevelGreeks } from './greek-bounds.ts';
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

/** A bound under this fraction of the scale is better than a lattice's, even if it misses the tolerance. */
const FINER_THAN_LATTICE = 1e-11;

const NO_GREEKS: LevelGreeks = { greeks: {}, greekErrors: {} };

/** Each Greek from whichever has the smaller bound. */
function betterGreeks(own: LevelGreeks | undefined, { greeks, greekErrors = {} }: Solution): LevelGreeks {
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
  const unconverged = spots.filter(
    (_, at) => prices[at].errorEstimate > enough || !greeks[at] || greeks[at].unresolved === 'levels',
  );
  const others = unconverged.length > 0 ? fallback?.solveSpots(unconverged) : undefined;
  return prices.map(({ price, errorEstimate }, at) => {
    const other = others?.[unconverged.indexOf(spots[at])];
    const best = other ? betterGreeks(greeks[at], other) : greeks[at];
    // A price that is good enough stays, even if a Greek needed the fallback.
    if (other && errorEstimate > Math.max(enough, other.errorEstimate ?? 0)) return { ...other, ...best };
    if (!best || errorEstimate === Infinity) return unsolved();
    return { price, greeks: best.greeks, errorEstimate, greekErrors: best.greekErrors };
  });
}

/** For one Black-Scholes interval. */
export function prepareIntegralEquation(asked: Task<'analytic'>, tolerance?: number, fallback?: Fallback) {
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
    solveSpots: (spots: readonly number[]) => solveSpots(task, putOf(option, spots) as Put, spots, fallback),
  };
}
