import type { Piecewise } from '../values/value-function.ts';
import { overlap, type Range } from '../../../../numerics/range.ts';

/** Ranges of log spot to solve again, on meshes with a shorter length scale than the ones before. */
export interface RefinedRegions {
  readonly lengthScale: number;
  readonly regions: readonly Range[];
}

export interface LocalRefinement {
  readonly coarse: number;
  readonly fine: number;
  readonly density: number;
  /** How far paths move within the subinterval. */
  readonly travel: number;
  /** Log spots that need the finest mesh, besides the value function's singularities. */
  readonly logLevels: readonly number[];
  readonly within: Range;
}

/** Of successive spacings. A larger ratio needs fewer refined meshes, each with more nodes in its margins. */
const REFINEMENT_RATIO = 8;
/** An unresolved singularity pollutes about this many cells, through projection, two steps and interpolation. */
export const POLLUTED_CELLS = 10;

function merged(ranges: Range[]): Range[] {
  const regions: Range[] = [];
  for (const range of ranges.sort((a, b) => a.low - b.low)) {
    const last = regions.at(-1);
    if (last && range.low <= last.high)
      regions[regions.length - 1] = { ...last, high: Math.max(last.high, range.high) };
    else regions.push(range);
  }
  return regions;
}

/**
 * In a very short subinterval the value changes much only near singularities and barriers. A uniform mesh fine enough
 * for those would be huge, so a coarse one covers the domain, and ever finer meshes replace it around them.
 */
export function refinedRegionsOf(
  pieces: Piecewise,
  { coarse, fine, density, travel, logLevels, within }: LocalRefinement,
): RefinedRegions[] {
  const details = logLevels.map((x) => ({ low: x, high: x, lengthScale: fine }));
  for (const { from, to, shape, singular } of pieces) {
    if (singular) details.push({ low: from, high: from, lengthScale: fine });
    details.push({ low: from, high: to, lengthScale: Math.max(fine, shape.spacing * density) });
  }
  const refinements: RefinedRegions[] = [];
  for (let previous = coarse; previous > fine; previous = Math.max(fine, previous / REFINEMENT_RATIO)) {
    const margin = travel + (POLLUTED_CELLS * previous) / density;
    const ranges = details
      .filter(({ lengthScale }) => lengthScale < 0.99 * previous || lengthScale === fine)
      .map(({ low, high }) => overlap({ low: low - margin, high: high + margin }, within));
    const regions = merged(ranges.filter(({ low, high }) => low < high));
    refinements.push({ lengthScale: Math.max(fine, previous / REFINEMENT_RATIO), regions });
  }
  return refinements;
}
