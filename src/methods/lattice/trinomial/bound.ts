// Bounds the error of the finest of three grids by the differences between them.
import type { RefinementAxis } from '../scheme.ts';

// The assumed order of convergence, and the safety factor on the error that it implies. Set on sweeps of random
// contracts against far tighter solves; the bench's `coverage` section checks them.
const SMOOTH = { order: 4, safety: 4 };
const UNEVEN = { order: 2.5, safety: 3.5 };
/** On grids coarser than this, higher-order terms can still hide the leading one, and the safety doubles. */
const MIN_ASYMPTOTIC_DENSITY = 4;

/** 3, 4, 6, 8, 12, 16, …: whole numbers, so that each grid is the same shape as the others. */
export const densityAt = (level: number): number => (level % 2 === 0 ? 3 : 4) << (level >> 1);

function axisOf({ order, safety }: typeof SMOOTH): RefinementAxis {
  // The factors by which the error falls in the last refinement and in the one before, at an even level.
  const gains = [(3 / 2) ** order, (4 / 3) ** order];
  const gainsAtOdd = gains.toReversed();
  return {
    series: ([level]) => [[level], [level - 1], [level - 2]],
    // Two grids can agree by chance, so the earlier difference, carried forward at the expected order, counts too.
    errorOf(results, [level]) {
      const [lastGain, earlierGain] = level % 2 === 0 ? gains : gainsAtOdd;
      const margin = (densityAt(level - 2) < MIN_ASYMPTOTIC_DENSITY ? 2 : 1) * safety;
      const last = Math.abs(results[0] - results[1]);
      const earlier = Math.abs(results[1] - results[2]);
      return margin * Math.max(last / (lastGain - 1), earlier / (earlierGain - 1) / lastGain);
    },
  };
}

const AXES = { smooth: axisOf(SMOOTH), uneven: axisOf(UNEVEN) };

export const densityAxis = (smooth: boolean): RefinementAxis => (smooth ? AXES.smooth : AXES.uneven);
