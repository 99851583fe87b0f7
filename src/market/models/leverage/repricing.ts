// How far the options that a calibrated density gives are from the surface's. Those are found by Dupire's equation on the
// same grid, so that the difference holds the leverage's error and not the grid's own.
import { diffusionOver, type SpotMarginal } from './conditional-variance.ts';

/** As in the kernel's modified Craig-Sneyd scheme. */
const THETA = 1 / 3;

/** One step of that scheme for the time values of options struck at the spot nodes, under local volatility. */
export function stepTimeValues(timeValues: Float64Array, marginal: SpotMarginal, duration: number): Float64Array {
  const implicit = diffusionOver(marginal, THETA * duration);
  const changeOf = (values: Float64Array) => {
    const solved = values.slice();
    implicit.solve(solved);
    return solved.map((value, i) => (value - values[i]) / THETA);
  };
  const change = changeOf(timeValues.map((value, i) => value + Math.max(1 - marginal.spots[i], 0)));
  return changeOf(change).map((correction, i) => timeValues[i] + change[i] + (0.5 - THETA) * correction);
}

/** The density's time value less the surface's, at each spot node. */
export function mispricingOf({ spots, masses, centre }: SpotMarginal, timeValues: Float64Array): Float64Array {
  const prices = new Float64Array(masses.length);
  for (const side of [-1, 1]) {
    for (let i = side < 0 ? 0 : masses.length - 1, beyond = 0; i !== centre; i -= side) {
      beyond += masses[i];
      prices[i - side] = prices[i] + beyond * Math.abs(spots[i] - spots[i - side]);
    }
  }
  return prices.map((price, i) => price - timeValues[i]);
}

/** As a fraction of the forward. The grids' errors are extrapolated, as their leverages are. */
export const largestMispricing = (fine: Float64Array, coarse: Float64Array): number =>
  coarse.reduce((max, error, i) => Math.max(max, Math.abs(4 * fine[2 * i] - error) / 3), 0);
