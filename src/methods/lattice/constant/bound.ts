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

/** Bounds the error left on the finest of three grids, given the differences between each and the one before. */
export type ErrorRule = (earlierDifference: number, lastDifference: number) => number;

/** Two grids can agree by chance, so the earlier difference, carried forward at the expected order, counts too. */
export function errorRule([coarse, middle, fine]: readonly number[], { order, safety }: Convergence): ErrorRule {
  const lastGain = (fine / middle) ** order;
  const earlierGain = (middle / coarse) ** order;
  const margin = (coarse < LEAST_STEADY_DENSITY ? 2 : 1) * safety;
  return (earlier, last) => margin * Math.max(last / (lastGain - 1), earlier / (earlierGain - 1) / lastGain);
}
