// What a fit should be like: near the quotes, smooth between them, and calm beyond them. Each wish is linear in the
// weights, and a flat surface through flat quotes meets them all exactly.
import { gaussLegendre } from '../../../numerics/gauss-legendre.ts';
import type { Layout } from './layout.ts';
import { Rows } from './rows.ts';

/** The weight of the third derivative. It smooths away wiggles shorter than about a tenth of a deviation. */
const ROUGHNESS = 1.5e-4;
/** What that weight gains with each deviation beyond the quotes. */
const WING_ROUGHNESS = 1.5e-3;
/** A quote this many deviations from the money counts half as much, and none less than `LEAST_WEIGHT`. */
const FAR = 3.5;
const LEAST_WEIGHT = 0.01;
/** In deviations beyond the quotes, how soon forward variance stops bending, and how soon it levels off. */
const STRAIGHTENING = 0.8;
const FALLING_REACH = 0.35;
const RISING_REACH = 6;

const gauss = gaussLegendre(3);

/** A wing that falls must level off before its variance is used up. One that rises can go on. */
function reachOf(edgeVariance: number, level: number): number {
  const rising = 1 / (1 + (level / edgeVariance) ** 20);
  return FALLING_REACH + rising * (RISING_REACH - FALLING_REACH);
}

function addQuotes(rows: Rows, slice: number, { ks, variances, level }: Layout): void {
  ks.forEach((k, at) => {
    const nearness = LEAST_WEIGHT + 1 / (1 + ((k * k) / (FAR * FAR * variances[at])) ** 3);
    // The residual is then twice the error in volatility, as a share of that at the money.
    const weight = nearness / Math.sqrt(level * variances[at]);
    rows.open(slice, k, weight * (level - variances[at]));
    rows.add(0, weight);
  });
}

/** Derivatives are those of variance over its level, by k over the deviation. */
function addRoughness(rows: Rows, slice: number, layout: Layout, timeShare: number): void {
  const { basis, level, low, high, variances } = layout;
  const deviation = Math.sqrt(level);
  const reaches = [reachOf(variances[0], level), reachOf(variances[variances.length - 1], level)];
  for (let piece = 0; piece < basis.knots.length - 1; piece++) {
    const half = (basis.knots[piece + 1] - basis.knots[piece]) / 2;
    for (let point = 0; point < gauss.nodes.length; point++) {
      const k = basis.knots[piece] + half * (1 + gauss.nodes[point]);
      const beyond = Math.max(low - k, k - high, 0) / deviation;
      const weight = (ROUGHNESS + WING_ROUGHNESS * beyond) * Math.sqrt((gauss.weights[point] * half) / deviation);
      rows.open(slice, k, 0);
      rows.add(3, weight * deviation);
      if (beyond === 0) continue;
      const bending = weight / (STRAIGHTENING * Math.sqrt(timeShare));
      const leaning = bending / (deviation * reaches[Number(k > high)]);
      rows.open(slice, k, 0);
      rows.add(2, bending, -bending);
      rows.open(slice, k, 0);
      rows.add(1, leaning, -leaning);
    }
  }
}

/** The quotes' rows come first. */
export function wishesOf(layouts: readonly Layout[]): Rows {
  const rows = new Rows(layouts);
  for (const [slice, layout] of layouts.entries()) addQuotes(rows, slice, layout);
  for (const [slice, layout] of layouts.entries()) {
    addRoughness(rows, slice, layout, slice === 0 ? 1 : 1 - layouts[slice - 1].expiry / layout.expiry);
  }
  return rows;
}
