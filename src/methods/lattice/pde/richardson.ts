// Richardson extrapolation over two grids, one twice as fine in spot and time, and the bound on what it leaves.
import type { RefinementAxis } from '../scheme.ts';

/** The scheme is of the second order, so the fine grid's error is a third of the change from the coarse one. */
export const EXTRAPOLATION = 1 / 3;

/** Any one difference between grids can vanish by chance, so the bound is the largest of three, each with a weight. */
export interface ErrorWeights {
  /** Of the last change in the extrapolated value, and of the change before. */
  readonly change: number;
  readonly earlierChange: number;
  /** Of the last change without extrapolation. */
  readonly step: number;
}

/** At fourth order the error is 1/15 of the last change. The rest is a margin, which the sweep of the bounds checks. */
export const SMOOTH_WEIGHTS: ErrorWeights = { change: 1.5, earlierChange: 1 / 12, step: 1 / 20 };

const extrapolated = (fine: number, coarse: number): number => fine + EXTRAPOLATION * (fine - coarse);

export function richardsonAxis(weights: ErrorWeights): RefinementAxis {
  return {
    series: ([power, ...rest]) => [0, 1, 2, 3].map((less) => [Math.max(power - less, 0), ...rest]),
    errorOf([finest, fine, coarse, coarsest]) {
      const previous = extrapolated(fine, coarse);
      return Math.max(
        weights.change * Math.abs(extrapolated(finest, fine) - previous),
        weights.earlierChange * Math.abs(previous - extrapolated(coarse, coarsest)),
        weights.step * Math.abs(finest - fine),
      );
    },
  };
}
