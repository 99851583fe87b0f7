// Bounds the error in spot and time, and that in the factor, by differences between grids. The weights are empirical
// margins, which the sweep of the bounds checks.
import type { Timeline } from '../../../../contract/timeline.ts';
import type { RefinementAxis } from '../../scheme.ts';
import { type ErrorWeights, richardsonAxis, SMOOTH_WEIGHTS } from '../richardson.ts';
import type { Dynamics } from './dynamics.ts';

/** An exercise boundary lowers the order and adds noise. */
const ROUGH_WEIGHTS: ErrorWeights = { change: 1.25, earlierChange: 1 / 8, step: 1 / 8 };
/** A variance at full correlation ends the spot's density abruptly, which makes extrapolation unreliable. */
const SHARP_WEIGHTS: ErrorWeights = { change: 1.5, earlierChange: 1 / 8, step: 1 / 3 };
const NEARLY_FULL = 0.95;
/** With the fewest factor nodes the error has not settled into its order, and only a very small change means anything. */
const COARSE_MARGINS = [Infinity, 300, 3];

export function spotAxis({ exercise }: Timeline, { factor, role }: Dynamics): RefinementAxis {
  const sharp = role === 'variance' && Math.abs(factor.correlation) > NEARLY_FULL;
  return richardsonAxis(sharp ? SHARP_WEIGHTS : exercise === 'american' ? ROUGH_WEIGHTS : SMOOTH_WEIGHTS);
}

/** The error in the factor hardly depends on the spot mesh, so it is measured on a coarser one. */
export function factorAxis({ exercise }: Timeline, { factor }: Dynamics): RefinementAxis {
  // Near full correlation nothing diffuses in one direction, and a barrier's singularity stays sharp along it.
  const correlation = Math.abs(factor.correlation);
  const [change, earlierChange] = exercise === 'american' || correlation > 0.8 ? [1.25, 1 / 2] : [1, 1 / 5];
  const margin = correlation > NEARLY_FULL ? 2 : 1;
  return {
    series: ([power, count, ...rest]) =>
      [count, count - 1, count - 2].filter((index) => index >= 0).map((index) => [power - 1, index, ...rest]),
    errorOf: ([finest, fine, coarse = fine], [, count]) =>
      margin *
      (COARSE_MARGINS.at(count) ?? 1) *
      Math.max(change * Math.abs(finest - fine), earlierChange * Math.abs(fine - coarse)),
  };
}
