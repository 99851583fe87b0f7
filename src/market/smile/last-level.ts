// After the last slice, variance grows at the rate that this slice has at the money. A later expiry's gamma then holds
// its vega times that smile's curvature, in which noise would outweigh all else. So noisy quotes give the level by a
// local quadratic regression: the Gaussian kernel of the fourth order (Wand and Schucany, 1990).
import { type Smile, varianceAt } from './smile.ts';

/** The kernel's width in standard deviations, of which a noise of `NOISE`, 2 basis points at 20%, gets half. */
const MAX_WIDTH = 0.6;
const NOISE = 2e-3;
/** In log strike. A narrower kernel changes no digit. */
const MIN_WIDTH = 1e-9;
/** The trapezoidal rule's points on each side, and their distance in widths. */
const POINTS = 30;
const STEP = 1 / 6;

/** The level is the sum of the smile's total variances at these k, each times its weight. */
export interface LastLevel {
  readonly level: number;
  readonly points: readonly { readonly k: number; readonly weight: number }[];
}

/** Exact quotes, and any quadratic smile, give their own total variance at the money. */
export function smoothedLevel(smile: Smile, noise: number): LastLevel {
  const own = varianceAt(smile, 0);
  const width = (MAX_WIDTH * Math.sqrt(own) * noise ** 2) / (noise ** 2 + NOISE ** 2);
  if (!(width > MIN_WIDTH)) return { level: own, points: [{ k: 0, weight: 1 }] };
  const zs = Array.from({ length: 2 * POINTS + 1 }, (_, point) => (point - POINTS) * STEP);
  const heights = zs.map((z) => (3 - z * z) * Math.exp((-z * z) / 2));
  const total = heights.reduce((sum, height) => sum + height);
  const points = zs.map((z, at) => ({ k: z * width, weight: heights[at] / total }));
  const level = points.reduce((sum, { k, weight }) => sum + weight * varianceAt(smile, k), 0);
  // A wild wing must not take the variance away.
  return level > own / 2 ? { level, points } : { level: own / 2, points: [{ k: 0, weight: 1 / 2 }] };
}
