/** Richardson's extrapolation of an error that falls fourfold from `coarse` to `fine`. */
export const extrapolated = (fine: number, coarse: number): number => fine + (fine - coarse) / 3;

// Any one difference between grids can vanish by chance, so each bound is the largest of several, weighted for how
// fast they fall. An exercise boundary lowers the order and adds noise. test/cir-lattice/coverage.ts measures them.
const SMOOTH = { change: 1.5, earlierChange: 1 / 12, step: 1 / 20, rateChange: 1, earlierRateChange: 1 / 5 };
const ROUGH = { change: 1.25, earlierChange: 1 / 8, step: 1 / 8, rateChange: 1.25, earlierRateChange: 1 / 2 };

/** With the fewest lines the error has not settled into its order, and only a very small change means anything. */
const FEW_LINES_FACTORS = [Infinity, 300, 3];

/**
 * Bounds the error in spot and time of the price that is extrapolated from the first two of four, each of which is
 * half as fine as the one before.
 */
export function spotBound([finest, fine, coarse, coarsest]: readonly number[], american: boolean): number {
  const weights = american ? ROUGH : SMOOTH;
  const previous = extrapolated(fine, coarse);
  return Math.max(
    weights.change * Math.abs(extrapolated(finest, fine) - previous),
    weights.earlierChange * Math.abs(previous - extrapolated(coarse, coarsest)),
    weights.step * Math.abs(finest - fine),
  );
}

/** Bounds the error along the rate of the first price, from those on the one or two rungs of lines below `rung`. */
export function rateBound([most, fewer, fewest = fewer]: readonly number[], rung: number, rough: boolean): number {
  const weights = rough ? ROUGH : SMOOTH;
  return (
    (FEW_LINES_FACTORS.at(rung) ?? 1) *
    Math.max(weights.rateChange * Math.abs(most - fewer), weights.earlierRateChange * Math.abs(fewer - fewest))
  );
}
