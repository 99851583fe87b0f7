import type { BarrierOption } from '../../contract/shapes.ts';
import type { Sum } from './sum.ts';

/** The units in the last place allowed to each term and its series tail. test/analytic/sweep.long.test.ts guards it. */
const TERM_ERROR = 32;

/**
 * What double precision can cost a value at `logSpot`. Its terms are rounded, and so are the log spots of the barriers,
 * the strike and the forward, which counts where the value is steep. `laterSteepness` is the slope to expect on later
 * dates.
 */
export function roundingError(timeline: BarrierOption, logSpot: number, sum: Sum, laterSteepness: number): number {
  let variance = 0;
  let totalCarry = 0;
  // How far from the spot the levels that matter lie, and its maximum over the dates in standard deviations.
  let travel = 0;
  let sharpness = 0;
  for (const { from, to, volatility, rate, dividendYield, lower, upper } of timeline.intervals) {
    const slopes = Math.abs(lower?.slope ?? 0) + Math.abs(upper?.slope ?? 0);
    variance += volatility * volatility * (to - from);
    totalCarry += (Math.abs(rate) + Math.abs(dividendYield) + slopes) * (to - from);
    const deviation = Math.sqrt(variance);
    travel = totalCarry + variance + 4 * deviation;
    if (deviation > 0) sharpness = Math.max(sharpness, travel / deviation);
  }
  // Midway between two barriers the slope is 0 though each one matters, and the curvature shows it instead.
  const curvature = Math.abs(sum.curvature);
  const ownSteepness = Math.abs(sum.slope) + Math.sqrt(curvature * Math.min(4 * curvature * variance, sum.size));
  const steepness = Math.max(ownSteepness, 2 * laterSteepness);
  // A slope steeper than the density's comes from a barrier beside the spot, whose distance is exact.
  const levelError = Math.min(travel * steepness, sharpness * (sum.size + timeline.scale));
  const terms = (TERM_ERROR + 4 * (totalCarry + variance + Math.abs(logSpot))) * sum.size + timeline.scale;
  return Number.EPSILON * (terms + 4 * (levelError + Math.abs(logSpot) * steepness));
}
