// The points at which a small change in a surface is known: it is read by cubics between them.
import type { Surface } from '../surface.ts';

/** In the inverse hyperbolic sine of standard deviations. There are then over two points to a piece of a spline. */
const SPACING = 0.04;
/** In standard deviations of the next slice, or of so many times the last. */
const REACH = { deviations: 12, beyondLast: 5 };
/** A slice whose change is under this fraction of the largest, each relative to its variance, has none. */
const NEGLIGIBLE = 1e-7;

/** By slice, rising k. */
export type Samples = readonly Float64Array[];

export function samplesOf(surface: Surface): Samples {
  const deviations = surface.expiries.map((expiry) => Math.sqrt(surface.totalVariance(expiry, 0).value));
  return deviations.map((deviation, at) => {
    const reach = REACH.deviations * (deviations.at(at + 1) ?? REACH.beyondLast * deviation);
    const half = Math.ceil(Math.asinh(Math.max(reach / deviation, REACH.deviations)) / SPACING);
    return new Float64Array(2 * half + 1).map((_, point) => deviation * Math.sinh((point - half) * SPACING));
  });
}

/** The derivatives of a surface's smiles in one quote. */
export interface SurfaceSlopes {
  /** By slice and sample, of total variance. */
  readonly smiles: readonly (Float64Array | undefined)[];
  /** Of the levels by which fitted slices are interpolated. */
  readonly levels: readonly number[];
}

function variancesOn(surface: Surface, slice: number, ks: Float64Array): Float64Array {
  const jets = new Float64Array(3 * ks.length);
  surface.smiles[slice]().fill(ks, ks.length, jets);
  return ks.map((_, at) => jets[3 * at]);
}

/** Gives the slopes towards any surface that is a small move of this one, by so much in some quote. */
export function slopesFrom(base: Surface, samples: Samples): (moved: Surface, size: number) => SurfaceSlopes {
  const before = samples.map((ks, slice) => variancesOn(base, slice, ks));
  return (moved, size) => {
    const smiles = samples.map((ks, slice) =>
      variancesOn(moved, slice, ks).map((variance, at) => (variance - before[slice][at]) / size),
    );
    const sizes = smiles.map((slopes, slice) =>
      slopes.reduce((max, slope, at) => Math.max(max, Math.abs(slope / before[slice][at])), 0),
    );
    const min = NEGLIGIBLE * Math.max(...sizes);
    return {
      smiles: smiles.map((slopes, slice) => (sizes[slice] <= min ? undefined : slopes)),
      levels: moved.rule?.levels.map((level, slice) => (level - (base.rule?.levels[slice] ?? NaN)) / size) ?? [],
    };
  };
}
