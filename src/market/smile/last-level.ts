// After the last slice, variance grows at the rate that this slice has at the money. A later expiry's gamma then holds
// its vega times that smile's curvature, in which noise would outweigh all else. So noisy quotes give the level by a
// local quadratic regression: the Gaussian kernel of the fourth order (Wand and Schucany, 1990).
import { type Smile, varianceAt } from './smile.ts';

/** The kernel's width in standard deviations, of which a noise of `NOISE`, 2 basis points at 20%, gets half. */
const MAX_WIDTH = 0.6;
const NOISE = 2e-3;
/** The trapezoidal rule's points on each side, and their distance in widths. */
const POINTS = 30;
const STEP = 1 / 6;

/** Total variance at the money. Exact quotes, and any quadratic smile, give their own. */
export function smoothedLevel(smile: Smile, noise: number): number {
  const own = varianceAt(smile, 0);
  const width = (MAX_WIDTH * Math.sqrt(own) * noise ** 2) / (noise ** 2 + NOISE ** 2);
  if (!(width > 0)) return own;
  let [sum, total] = [0, 0];
  for (let point = -POINTS; point <= POINTS; point++) {
    const z = point * STEP;
    const weight = (3 - z * z) * Math.exp((-z * z) / 2);
    sum += weight * varianceAt(smile, z * width);
    total += weight;
  }
  // A wild wing must not take the variance away.
  return Math.max(sum / total, own / 2);
}
