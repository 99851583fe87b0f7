// The points at which a small change in a surface is known: it is read by cubics between them.
import { varianceAt } from '../smile.ts';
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

/** A slice's level if its smile were read from k − `shift`. */
function shiftedLevel(surface: Surface, slice: number, shift: number): number {
  const [level, smile] = [surface.rule?.levels[slice] ?? NaN, surface.smiles[slice]()];
  return shift === 0 ? level : (level * varianceAt(smile, -shift)) / varianceAt(smile, 0);
}

/**
 * Gives the slopes towards any surface that is a small move of this one, by so much in some quote. Where the logs of its
 * forwards are higher by `shifts`, they are those at fixed strikes.
 */
export function slopesFrom(base: Surface, samples: Samples) {
  const before = samples.map((ks, slice) => variancesOn(base, slice, ks));
  return (moved: Surface, size: number, shifts: readonly number[] = []): SurfaceSlopes => {
    const smiles = samples.map((ks, slice) => {
      const shift = shifts.at(slice);
      const after = variancesOn(moved, slice, shift ? ks.map((k) => k - shift) : ks);
      return after.map((variance, at) => (variance - before[slice][at]) / size);
    });
    const sizes = smiles.map((slopes, slice) =>
      slopes.reduce((max, slope, at) => Math.max(max, Math.abs(slope / before[slice][at])), 0),
    );
    const min = NEGLIGIBLE * Math.max(...sizes);
    return {
      smiles: smiles.map((slopes, slice) => (sizes[slice] <= min ? undefined : slopes)),
      levels:
        base.rule?.levels.map((level, slice) => (shiftedLevel(moved, slice, shifts.at(slice) ?? 0) - level) / size) ??
        [],
    };
  };
}
