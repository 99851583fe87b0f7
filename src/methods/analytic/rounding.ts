import type { Timeline } from '../../contract/timeline.ts';
import type { Sum } from './sum.ts';

/** Units in the last place that one term can lose, to its own arithmetic and to the tail of its series. */
const TERM_ERROR = 32;

/**
 * What double precision can cost a value at `position`. Its terms are rounded, and so are the positions of the
 * barriers, the strike and the forward, which counts where the value is steep. `laterSteepness` is the slope to expect on
 * later dates.
 */
export function roundingError(timeline: Timeline, position: number, sum: Sum, laterSteepness: number): number {
  let variance = 0;
  let exponents = 0;
  for (const { from, to, volatility, rate, dividendYield, lower, upper } of timeline.intervals) {
    const slopes = Math.abs(lower?.slope ?? 0) + Math.abs(upper?.slope ?? 0);
    variance += volatility * volatility * (to - from);
    exponents += (Math.abs(rate) + Math.abs(dividendYield) + slopes) * (to - from);
  }
  const travel = Math.abs(position) + exponents + variance;
  const misplacement = 4 * (travel + 4 * Math.sqrt(variance));
  // Midway between two barriers the slope is 0 though each one matters, and the curvature shows it instead.
  const bend = Math.abs(sum.curvature);
  const steepness = Math.abs(sum.slope) + Math.sqrt(bend * Math.min(4 * bend * variance, sum.size));
  const terms = (TERM_ERROR + 4 * travel) * sum.size + timeline.scale;
  return Number.EPSILON * (terms + misplacement * Math.max(steepness, 2 * laterSteepness));
}
