// How far the options that a calibrated density gives are from the surface's. Those are found by Dupire's equation on the
// same grid, so that the difference holds the leverage's error and not the grid's own.
import type { SpotDiffusion, SpotMarginal } from './spot-diffusion.ts';

/** As in the kernel's modified Craig-Sneyd scheme. */
const THETA = 1 / 3;

// Shared, since each use ends before the next begins.
let solved = new Float64Array();

/** One step of that scheme, in place, for the time values of options struck at the spot nodes, under local volatility. */
export function stepTimeValues(timeValues: Float64Array, diffusion: SpotDiffusion, duration: number): void {
  const { spots } = diffusion.marginal;
  const count = spots.length;
  if (solved.length !== count) solved = new Float64Array(count);
  for (let i = 0; i < count; i++) solved[i] = timeValues[i] + Math.max(1 - spots[i], 0);
  diffusion.over(THETA * duration).solve(solved);
  // The correction is (½ − θ)/θ times what solving again adds to the first change.
  const weight = (0.5 - THETA) / THETA;
  for (let i = 0; i < count; i++) {
    solved[i] = (solved[i] - (timeValues[i] + Math.max(1 - spots[i], 0))) / THETA;
    timeValues[i] += (1 - weight) * solved[i];
  }
  diffusion.solve(solved);
  for (let i = 0; i < count; i++) timeValues[i] += weight * solved[i];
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
