// The least-squares objective: residuals at the quotes, a smoothness penalty on the third derivative, and in the wings
// a penalty on the slope and curvature of forward variance. Each term is linear in the coefficients, and all vanish for a
// flat surface through flat quotes.
import { gaussLegendre } from '../../../numerics/gauss-legendre.ts';
import type { Smile } from '../smile.ts';
import type { SliceBasis } from './knots.ts';
import { SparseRows } from './rows.ts';

/** What the smoothness penalty's weight gains with each deviation beyond the quotes. */
const WING_ROUGHNESS = 1.5e-3;
/**
 * A broker's three or five quotes leave the smile free between them, and wings at their full weight would bend it there.
 * With this much of it the smile is near Clark's polynomial in delta (2011).
 */
const FEW_QUOTES_WING = 0.15;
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

/** Derivatives are those of variance over its level, by k over the deviation. */
function addRoughness(rows: SparseRows, slice: number, sliceBasis: SliceBasis, timeFraction: number): void {
  const {
    basis,
    level,
    low,
    high,
    ks,
    variances,
    weights: { smoothness },
  } = sliceBasis;
  let next = 0;
  const smoothnessAt = (k: number) => {
    while (next < ks.length && ks[next] <= k) next++;
    if (next === 0 || next === ks.length) return smoothness[Math.max(next - 1, 0)];
    return (
      smoothness[next - 1] +
      ((smoothness[next] - smoothness[next - 1]) * (k - ks[next - 1])) / (ks[next] - ks[next - 1])
    );
  };
  const deviation = Math.sqrt(level);
  const decays = [decayLengthOf(variances[0], level), decayLengthOf(variances[variances.length - 1], level)];
  for (let piece = 0; piece < basis.knots.length - 1; piece++) {
    const half = (basis.knots[piece + 1] - basis.knots[piece]) / 2;
    for (let point = 0; point < gauss.nodes.length; point++) {
      const k = basis.knots[piece] + half * (1 + gauss.nodes[point]);
      const beyond = Math.max(low - k, k - high, 0) / deviation;
      const slack = beyond > 0 && !sliceBasis.isListed ? FEW_QUOTES_WING : 1;
      const weight =
        slack * (smoothnessAt(k) + WING_ROUGHNESS * beyond) * Math.sqrt((gauss.weights[point] * half) / deviation);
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

export function smoothnessRows(bases: readonly SliceBasis[]): SparseRows {
  const rows = new SparseRows(bases);
  for (const [slice, sliceBasis] of bases.entries()) {
    addRoughness(rows, slice, sliceBasis, slice === 0 ? 1 : 1 - bases[slice - 1].expiry / sliceBasis.expiry);
  }
  return rows;
}

/** Of the residual at one point, before any distrust. */
export const quoteWeight = ({ weights, level, variances }: SliceBasis, at: number): number =>
  weights.quotes[at] / Math.sqrt(level * variances[at]);

/** Replaces the rows with the quotes'. `trustIn` multiplies each point's weight. */
export function fillQuoteRows(
  rows: SparseRows,
  bases: readonly SliceBasis[],
  smiles: readonly Smile[] | undefined,
  trustIn: (slice: number) => readonly number[],
): void {
  rows.count = 0;
  bases.forEach(({ ks, variances, level, paired }, slice) => {
    trustIn(slice).forEach((trust, at) => {
      const weight = trust * quoteWeight(bases[slice], at);
      if (weight === 0) return;
      rows.open(slice, ks[at], weight * (level - variances[at]));
      rows.add(0, weight);
    });
    for (const { ks: pair, factors, value } of paired?.(smiles?.[slice]) ?? []) {
      const weight = 1 / level;
      rows.open(slice, pair[0], weight * ((factors[0] + factors[1]) * level - value));
      rows.add(0, weight * factors[0]);
      rows.addValueAt(pair[1], weight * factors[1]);
    }
  });
}
