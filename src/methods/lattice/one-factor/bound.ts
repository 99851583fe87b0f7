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
export const SMOOTH: Convergence = { order: 4, safety: 4 };
export const UNEVEN: Convergence = { order: 2.5, safety: 3.5 };
/** On grids coarser than this, higher-order terms can still hide the leading one, and the safety doubles. */
const LEAST_STEADY_DENSITY = 4;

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
  const implied = Math.max(
    measure(fine, middle) / (lastGain - 1),
    measure(middle, coarse) / (firstGain - 1) / lastGain,
  );
  return (coarse.density < LEAST_STEADY_DENSITY ? 2 : 1) * safety * implied;
}
