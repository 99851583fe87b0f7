import type { Valuation } from '../../method.ts';

/** One grid's answer for one spot. */
export interface Rung extends Valuation {
  readonly density: number;
}

export interface Convergence {
  readonly order: number;
  /** What the error that this order implies is multiplied by. */
  readonly safety: number;
}

// Set on sweeps of random contracts against far tighter solves; docs/lattice.md has the coverage.
export const SMOOTH: Convergence = { order: 4, safety: 3 };
export const WITH_FRONTS: Convergence = { order: 2.5, safety: 3 };

/**
 * The error left in the last of three grids, by `measure` of the differences between them. Two grids can agree by
 * chance, so the earlier difference, carried forward at the expected order, counts as well.
 */
export function errorLeft(
  [coarse, middle, fine]: readonly Rung[],
  { order, safety }: Convergence,
  measure: (a: Valuation, b: Valuation) => number,
): number {
  const lastGain = (fine.density / middle.density) ** order;
  const firstGain = (middle.density / coarse.density) ** order;
  return (
    safety * Math.max(measure(fine, middle) / (lastGain - 1), measure(middle, coarse) / (firstGain - 1) / lastGain)
  );
}
