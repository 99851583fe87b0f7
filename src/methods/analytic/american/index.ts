// American calls and puts by the integral equation for the exercise boundary B: Andersen, Lake and Offengenden (2016),
// and with a knock-out Gao, Huang and Subrahmanyam (2000). The put is the European plus the early-exercise premium,
//   V = v + ∫ e^(−rt)·E[(rK − qS_t)·1{S_t < B_t}] dt,
// and B solves smooth pasting, ∂V/∂S = −1, by Chebyshev collocation. Each level of refinement gains about a digit.
import { bumpsOf, differencesFor } from '../../greeks/differences.ts';
import type { Prepared, Solution, Task } from '../../method.ts';
import { toleranceOf } from '../../valuation.ts';
import { costOf, mayStall } from './cost.ts';
import type { LevelGreeks } from './greek-bounds.ts';
import { greeksOf } from './greeks.ts';
import { pricesOf } from './price.ts';
import { type Put, putOf } from './put.ts';
import { inScope } from './scope.ts';
import { type AmericanTask, bumpSizesOf } from './task.ts';

/** A bound under this fraction of the scale is better than a lattice's, even if it misses the tolerance. */
const FINER_THAN_LATTICE = 1e-11;

const NO_GREEKS: LevelGreeks = { greeks: {}, greekErrors: {} };

function solveSpots(task: AmericanTask, put: Put, spots: readonly number[]): Solution[] {
  const prices = pricesOf(task, put, spots);
  const found = task.greeks.length > 0 ? greeksOf(task, put, spots) : spots.map(() => NO_GREEKS);
  const enough = Math.max(task.tolerance, FINER_THAN_LATTICE * task.option.scale);
  return prices.map(({ price, errorEstimate }, at) => {
    const { greeks, greekErrors, unresolved } = found[at] ?? { ...NO_GREEKS, unresolved: 'levels' };
    const unsettled = errorEstimate > enough ? 'price' : unresolved === 'levels' ? 'greeks' : undefined;
    return { price, greeks, errorEstimate, greekErrors, unsettled };
  });
}

/** For one Black-Scholes interval. */
export function prepareIntegralEquation(asked: Task<'analytic'>): Prepared | string {
  const { timeline, options, greeks, progress } = asked;
  const scope = inScope(timeline);
  if (typeof scope === 'string') return scope;
  const { option, put } = scope;
  const differences = differencesFor(greeks, timeline.spot, bumpSizesOf(option, put));
  const [bumps, tolerance] = [bumpsOf(differences), toleranceOf(timeline, asked.tolerance)];
  const task = { timeline, options, greeks, progress, option, differences, bumps, tolerance };
  return {
    cost: costOf(task, put),
    fallback: mayStall(task, put) ? 'likely' : 'unlikely',
    solve: () => solveSpots(task, put, [timeline.spot])[0],
    // The contract is the same, but spots further in the money may reach a boundary that today's does not.
    solveSpots: (spots) => solveSpots(task, putOf(option, spots) as Put, spots),
  };
}
