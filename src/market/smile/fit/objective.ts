// The least-squares objective: residuals at the quotes, a smoothness penalty on the third derivative, and in the wings
// a penalty on the slope and curvature of forward variance. Each term is linear in the weights, and all vanish for a
// flat surface through flat quotes.
import { gaussLegendre } from '../../../numerics/gauss-legendre.ts';
import type { SliceBasis } from './knots.ts';
import { SparseRows } from './rows.ts';

/** The weight of the third derivative. It smooths away wiggles shorter than about a tenth of a deviation. */
const ROUGHNESS = 1.5e-4;
/** What that weight gains with each deviation beyond the quotes. */
const WING_ROUGHNESS = 1.5e-3;
/** A quote this many deviations from the money counts half as much, and none less than `MIN_WEIGHT`. */
const FAR = 3.5;
const MIN_WEIGHT = 0.01;
/** In deviations beyond the quotes, how soon forward variance stops bending, and how soon it levels off. */
const STRAIGHTENING = 0.8;
const FALLING_DECAY = 0.35;
const RISING_DECAY = 6;

const gauss = gaussLegendre(3);

/** A wing that falls must level off before its variance is used up. One that rises can go on. */
function decayLengthOf(edgeVariance: number, level: number): number {
  const rising = 1 / (1 + (level / edgeVariance) ** 20);
  return FALLING_DECAY + rising * (RISING_DECAY - FALLING_DECAY);
}

function addQuotes(rows: SparseRows, slice: number, { ks, variances, level }: SliceBasis): void {
  ks.forEach((k, at) => {
    const nearness = MIN_WEIGHT + 1 / (1 + ((k * k) / (FAR * FAR * variances[at])) ** 3);
    // The residual is then twice the error in volatility, as a fraction of that at the money.
    const weight = nearness / Math.sqrt(level * variances[at]);
    rows.open(slice, k, weight * (level - variances[at]));
    rows.add(0, weight);
  });
}

/** Derivatives are those of variance over its level, by k over the deviation. */
function addRoughness(rows: SparseRows, slice: number, sliceBasis: SliceBasis, timeFraction: number): void {
  const { basis, level, low, high, variances } = sliceBasis;
  const deviation = Math.sqrt(level);
  const decays = [decayLengthOf(variances[0], level), decayLengthOf(variances[variances.length - 1], level)];
  for (let piece = 0; piece < basis.knots.length - 1; piece++) {
    const half = (basis.knots[piece + 1] - basis.knots[piece]) / 2;
    for (let point = 0; point < gauss.nodes.length; point++) {
      const k = basis.knots[piece] + half * (1 + gauss.nodes[point]);
      const beyond = Math.max(low - k, k - high, 0) / deviation;
      const weight = (ROUGHNESS + WING_ROUGHNESS * beyond) * Math.sqrt((gauss.weights[point] * half) / deviation);
      rows.open(slice, k, 0);
      rows.add(3, weight * deviation);
      if (beyond === 0) continue;
      const bending = weight / (STRAIGHTENING * Math.sqrt(timeFraction));
      const leaning = bending / (deviation * decays[Number(k > high)]);
      rows.open(slice, k, 0);
      rows.add(2, bending, -bending);
      rows.open(slice, k, 0);
      rows.add(1, leaning, -leaning);
    }
  }
}

/** The quotes' rows come first. */
export function objectiveOf(bases: readonly SliceBasis[]): SparseRows {
  const rows = new SparseRows(bases);
  for (const [slice, sliceBasis] of bases.entries()) addQuotes(rows, slice, sliceBasis);
  for (const [slice, sliceBasis] of bases.entries()) {
    addRoughness(rows, slice, sliceBasis, slice === 0 ? 1 : 1 - bases[slice - 1].expiry / sliceBasis.expiry);
  }
  return rows;
}
