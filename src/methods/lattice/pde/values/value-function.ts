import { doubles } from '../../../../numerics/doubles.ts';
import type { GridValues } from './grid-values.ts';

/** The larger of the continuation value and the exercise value, as a function of the spot on every factor node. */
export interface ValueFunction {
  /** Writes the continuation value at a spot, and gives the exercise value: −Infinity if there is no such choice. */
  readonly continuationAt: (spot: number, target: Float64Array) => number;
  /** Spots at which either may jump or have a kink, in any order. */
  readonly singularities: readonly number[];
  /** Rising spots that sample all of the detail. */
  readonly samples: Float64Array;
  /** Set where it is nothing more than one of these: the same at every spot, a grid, or `inner` between two spots. */
  readonly isConstant: boolean;
  readonly grid: GridValues | undefined;
  readonly spliced: { outer: ValueFunction; inner: ValueFunction; min: number; max: number } | undefined;
}

/** All have one shape, so that V8 compiles what reads them only once. */
export const valueFunction = (
  continuationAt: ValueFunction['continuationAt'],
  singularities: readonly number[],
  samples: Float64Array,
  spliced?: ValueFunction['spliced'],
  grid?: GridValues,
): ValueFunction => ({ continuationAt, singularities, samples, isConstant: false, grid, spliced });

export const NO_EXERCISE = -Infinity;
export const NO_SINGULARITIES: readonly number[] = [];
const NO_SAMPLES = new Float64Array();

/** A value function with no choice to exercise. */
export const filled = (
  fill: (spot: number, target: Float64Array) => void,
  singularities = NO_SINGULARITIES,
): ValueFunction =>
  valueFunction(
    (spot, target) => {
      fill(spot, target);
      return NO_EXERCISE;
    },
    singularities,
    NO_SAMPLES,
  );

/** `fill` writes the value on each factor node. */
export const constant = (fill: (target: Float64Array) => void): ValueFunction => ({
  continuationAt(_, target) {
    fill(target);
    return NO_EXERCISE;
  },
  singularities: NO_SINGULARITIES,
  samples: NO_SAMPLES,
  isConstant: true,
  grid: undefined,
  spliced: undefined,
});

/** The same values, where these spots are known to miss none of their detail. */
export const smoothOn = (
  { continuationAt, singularities, grid }: ValueFunction,
  samples: Float64Array,
): ValueFunction => valueFunction(continuationAt, singularities, samples, undefined, grid);

export function raise(target: Float64Array, floor: number): void {
  for (let j = 0; j < target.length; j++) target[j] = Math.max(target[j], floor);
}

export function valuesAt({ continuationAt }: ValueFunction, spot: number, target: Float64Array): void {
  raise(target, continuationAt(spot, target));
}

/** The two Gauss points lie this fraction of a piece either side of its middle. */
export const GAUSS = Math.sqrt(3) / 6;

/**
 * Integrates a value function over pieces without singularities, taking it to be linear through its two Gauss points.
 */
export class PieceIntegrator {
  /** By factor node, the last piece's mean, and the mean of its product with the fraction of the way along it. */
  readonly means: Float64Array;
  readonly moments: Float64Array;
  private readonly continuationAt: ValueFunction['continuationAt'];
  private readonly early: Float64Array;
  private readonly late: Float64Array;

  constructor({ continuationAt }: ValueFunction, factorNodes: number) {
    this.continuationAt = continuationAt;
    this.means = doubles(factorNodes);
    this.moments = doubles(factorNodes);
    this.early = doubles(factorNodes);
    this.late = doubles(factorNodes);
  }

  integrate(from: number, to: number): void {
    const { means, moments, early, late } = this;
    const earlyFloor = this.continuationAt(from + (0.5 - GAUSS) * (to - from), early);
    const lateFloor = this.continuationAt(from + (0.5 + GAUSS) * (to - from), late);
    for (let j = 0; j < means.length; j++) {
      means[j] = 0.5 * (early[j] + late[j]);
      moments[j] = 0.5 * (means[j] + GAUSS * (late[j] - early[j]));
    }
    if (earlyFloor + lateFloor === -Infinity) return;
    for (let j = 0; j < means.length; j++) {
      const middle = 0.5 * (earlyFloor + lateFloor - early[j] - late[j]);
      const halfRise = (lateFloor - late[j] - earlyFloor + early[j]) / (4 * GAUSS);
      this.addGain(j, middle - halfRise, middle + halfRise);
    }
  }

  /** Adds the positive part of the gain from exercise, which runs straight from `first` to `last`. */
  private addGain(j: number, first: number, last: number): void {
    if (first <= 0 && last <= 0) return;
    if (first >= 0 && last >= 0) {
      this.means[j] += (first + last) / 2;
      this.moments[j] += (first + 2 * last) / 6;
      return;
    }
    const peak = Math.max(first, last);
    const length = peak / Math.abs(last - first);
    const area = (peak * length) / 2;
    this.means[j] += area;
    this.moments[j] += area * (first > 0 ? length / 3 : 1 - length / 3);
  }
}
