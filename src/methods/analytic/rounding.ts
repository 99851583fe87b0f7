import type { BarrierOption } from '../../contract/shapes.ts';
import type { Sum } from './sum.ts';

/** Units in the last place that one term can lose, to its own arithmetic and to the tail of its series. */
const TERM_ERROR = 32;

/**
 * What double precision can cost a value at `position`. Its terms are rounded, and so are the positions of the
 * barriers, the strike and the forward, which counts where the value is steep. `laterSteepness` is the slope to expect on
 * later dates.
 */
export function roundingError(timeline: BarrierOption, position: number, sum: Sum, laterSteepness: number): number {
  let variance = 0;
  let carried = 0;
  // How far from the spot the positions that matter lie, and the most that this is on any date in standard deviations.
  let travel = 0;
  let sharpness = 0;
  for (const { from, to, volatility, rate, dividendYield, lower, upper } of timeline.intervals) {
    const slopes = Math.abs(lower?.slope ?? 0) + Math.abs(upper?.slope ?? 0);
    variance += volatility * volatility * (to - from);
    carried += (Math.abs(rate) + Math.abs(dividendYield) + slopes) * (to - from);
    const deviation = Math.sqrt(variance);
    travel = carried + variance + 4 * deviation;
    sharpness = Math.max(sharpness, travel / deviation);
  }
  // Midway between two barriers the slope is 0 though each one matters, and the curvature shows it instead.
  const bend = Math.abs(sum.curvature);
  const ownSteepness = Math.abs(sum.slope) + Math.sqrt(bend * Math.min(4 * bend * variance, sum.size));
  const steepness = Math.max(ownSteepness, 2 * laterSteepness);
  // A slope steeper than any bell's comes from a barrier beside the spot, whose distance is known to its last digit.
  const misplaced = Math.min(travel * steepness, sharpness * (sum.size + timeline.scale));
  const terms = (TERM_ERROR + 4 * (carried + variance + Math.abs(position))) * sum.size + timeline.scale;
  return Number.EPSILON * (terms + 4 * (misplaced + Math.abs(position) * steepness));
}
