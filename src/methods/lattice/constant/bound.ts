// Bounds the error of the finest of three grids by the differences between them.
import type { Axis } from '../scheme.ts';

// The order of convergence, and what the error that it implies is multiplied by. Set on sweeps of random contracts
// against far tighter solves; docs/lattice.md has the coverage.
const SMOOTH = { order: 4, safety: 4 };
const UNEVEN = { order: 2.5, safety: 3.5 };
/** On grids coarser than this, higher-order terms can still hide the leading one, and the safety doubles. */
const LEAST_STEADY_DENSITY = 4;

/** 3, 4, 6, 8, 12, 16, …: whole numbers, so that each grid is the same shape as the others. */
export const densityAt = (level: number): number => (level % 2 === 0 ? 3 : 4) * 2 ** Math.floor(level / 2);

export function densityAxis(smooth: boolean): Axis {
  const { order, safety } = smooth ? SMOOTH : UNEVEN;
  return {
    series: ([level]) => [[level], [level - 1], [level - 2]],
    // Two grids can agree by chance, so the earlier difference, carried forward at the expected order, counts too.
    errorOf([fine, middle, coarse], [level]) {
      const lastGain = (densityAt(level) / densityAt(level - 1)) ** order;
      const earlierGain = 2 ** order / lastGain;
      const margin = (densityAt(level - 2) < LEAST_STEADY_DENSITY ? 2 : 1) * safety;
      const [last, earlier] = [Math.abs(fine - middle), Math.abs(middle - coarse)];
      return margin * Math.max(last / (lastGain - 1), earlier / (earlierGain - 1) / lastGain);
    },
  };
}
