// Bounds the error along each of the two axes by the differences between grids.
import type { RefinementAxis } from '../scheme.ts';
import type { Dynamics } from './dynamics.ts';

/** The error falls fourfold from one fineness to the next. */
export const EXTRAPOLATION = 1 / 3;

// Any one difference between grids can vanish by chance, so each bound is the largest of several, weighted for how
// fast they fall. An exercise boundary lowers the order and adds noise. The bench measures them.
const SMOOTH = { change: 1.5, earlierChange: 1 / 12, step: 1 / 20, lineChange: 1, earlierLineChange: 1 / 5 };
const ROUGH = { change: 1.25, earlierChange: 1 / 8, step: 1 / 8, lineChange: 1.25, earlierLineChange: 1 / 2 };
/** A variance at full correlation ends the spot's density in a sharp edge, which makes extrapolation doubtful. */
const SHARP = { ...ROUGH, change: 1.5, step: 1 / 3 };
const NEARLY_FULL = 0.95;

/** With the fewest lines the error has not settled into its order, and only a very small change means anything. */
const FEW_LINES_FACTORS = [Infinity, 300, 3];

const extrapolated = (fine: number, coarse: number): number => fine + EXTRAPOLATION * (fine - coarse);

/** The error in spot and time of what is extrapolated from the finest two of four grids. */
export function richardsonAxis(weights: { change: number; earlierChange: number; step: number }): RefinementAxis {
  return {
    series: ([power, ...rest]) => [0, 1, 2, 3].map((less) => [power - less, ...rest]),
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

export function spotAxis({ timeline: { exercise }, factor, role }: Dynamics): RefinementAxis {
  const sharp = role === 'variance' && Math.abs(factor.correlation) > NEARLY_FULL;
  return richardsonAxis(sharp ? SHARP : exercise === 'american' ? ROUGH : SMOOTH);
}

/** The error along the factor hardly depends on the fineness, so it is measured where that is cheaper. */
export function factorAxis({ timeline: { exercise }, factor }: Dynamics): RefinementAxis {
  // Near full correlation, nothing diffuses across one direction, and a barrier's corner stays sharp along it.
  const correlation = Math.abs(factor.correlation);
  const weights = exercise === 'american' || correlation > 0.8 ? ROUGH : SMOOTH;
  const caution = correlation > NEARLY_FULL ? 2 : 1;
  return {
    series: ([power, lines, ...rest]) =>
      [lines, lines - 1, lines - 2].filter((index) => index >= 0).map((index) => [power - 1, index, ...rest]),
    errorOf: ([most, fewer, fewest = fewer], [, lines]) =>
      caution *
      (FEW_LINES_FACTORS.at(lines) ?? 1) *
      Math.max(weights.lineChange * Math.abs(most - fewer), weights.earlierLineChange * Math.abs(fewer - fewest)),
  };
}
