// How far each quote is trusted against smoothness. Exact quotes are interpolated, and noisy ones smoothed by as much
// as their noise calls for. A residual is twice the error in volatility, over the volatility at the money.
import type { SliceTargets } from './targets.ts';

export interface SliceWeights {
  /** At each quote: of its residual, and of the third derivative there. */
  readonly quotes: readonly number[];
  readonly smoothness: readonly number[];
  /** The standard deviation of a residual near the money. */
  readonly noise: number;
}

/** A tick in price is worth 1/vega in volatility. It outweighs other noise where vega falls to this much of its peak. */
const TICK_VEGA = 0.3;
/** So that a far quote is still met where nothing stands against it. */
const MIN_WEIGHT = 0.01;

export const vegaWeight = (k: number, variance: number): number =>
  MIN_WEIGHT + (1 - MIN_WEIGHT) / Math.sqrt(1 + TICK_VEGA ** 2 * Math.exp(Math.min((k * k) / variance, 100)));

const sum = (terms: readonly number[]): number => terms.reduce((total, term) => total + term);

/** A difference of this order leaves next to nothing of a smooth smile, if its strikes are this many deviations apart. */
const ORDER = 6;
const MAX_SPACING = 0.25;
/** With fewer differences than this, a bumpy smile cannot be told from noise. */
const CREDIBLE_COUNT = 11;
/** The square of the mean root of a standard normal's size. */
const MEAN_ROOT_SQUARED = 0.676;

/** Divided differences of each run of neighbouring quotes, scaled so that noise of 1 near the money gives them that size. */
function differencesOf({ ks, variances }: SliceTargets, level: number, weights: readonly number[]): number[] {
  const logs = variances.map(Math.log);
  return ks.slice(ORDER).map((_, first) => {
    const last = first + ORDER;
    let [difference, variance] = [0, 0];
    for (let at = first; at <= last; at++) {
      let factor = 1;
      for (let other = first; other <= last; other++)
        if (other !== at) factor *= (ks[last] - ks[first]) / (ks[at] - ks[other]);
      difference += factor * logs[at];
      variance += (factor ** 2 * level) / (variances[at] * weights[at] ** 2);
    }
    return difference / Math.sqrt(variance);
  });
}

/**
 * After Gasser, Sroka and Jennen-Steinmetz (1986), but the roots are averaged, so that an outlier or a sharp bend counts
 * for little. Few or distant strikes show no noise.
 */
function noiseOf(targets: SliceTargets, level: number, nearness: readonly number[]): number {
  const { ks, variances } = targets;
  let [roots, total, count] = [0, 0, 0];
  differencesOf(targets, level, nearness).forEach((difference, first) => {
    const middle = first + ORDER / 2;
    const spacing = (ks[first + ORDER] - ks[first]) / (ORDER * Math.sqrt(variances[middle]));
    const closeness = 1 / (1 + (spacing / MAX_SPACING) ** 6);
    roots += closeness * nearness[middle] ** 2 * (difference ** 2 + 1e-12) ** 0.25;
    total += closeness * nearness[middle] ** 2;
    count += closeness;
  });
  return count > 0 ? (roots / total) ** 2 / MEAN_ROOT_SQUARED / (1 + (CREDIBLE_COUNT / count) ** 8) : 0;
}

/** A mid is within this fraction of a half-spread of the true volatility, as a rule, and never surer than the floor. */
const SPREAD_NOISE = 0.3;
const MIN_SPREAD_NOISE = 5e-4;

function bySpreads(
  { variances }: SliceTargets,
  halfSpreads: readonly number[],
  level: number,
  nearness: readonly number[],
) {
  const noises = halfSpreads.map((half, at) =>
    Math.hypot(2 * SPREAD_NOISE * half * Math.sqrt(variances[at] / level), MIN_SPREAD_NOISE),
  );
  const noise = Math.exp(
    sum(noises.map((each, at) => nearness[at] ** 2 * Math.log(each))) / sum(nearness.map((each) => each ** 2)),
  );
  return { noise, relative: noises.map((each) => Math.hypot(noise / each, MIN_WEIGHT / 10)) };
}

/** The weight of the third derivative for exact quotes. It smooths only over a few hundredths of a deviation. */
const MIN_SMOOTHNESS = 1.5e-4;
/** The third derivative of a real smile, in deviations. Noise over this is the weight for quotes that are not exact. */
const USUAL_THIRD_DERIVATIVE = 0.5;
/** Within this many deviations of a sharp bend quotes count as exact, since its density is taken from both its sides. */
const BEND_WIDTH = 0.75;
/** A slice with this much noise, 5 basis points at a volatility of 20%, counts for half as much against its neighbours. */
const USUAL_NOISE = 5e-3;

export function weightsOf(targets: SliceTargets, level: number): SliceWeights {
  const { ks, variances, halfSpreads, isListed, sharp } = targets;
  const vegas = ks.map((k, at) => vegaWeight(k, variances[at]));
  // About the largest, which is well under 1 only where the forward has left the quotes.
  const typical = sum(vegas.map((vega) => vega ** 5)) / sum(vegas.map((vega) => vega ** 4));
  const nearness = vegas.map((vega) => vega / typical);
  const spreads = halfSpreads && bySpreads(targets, halfSpreads, level, nearness);
  const relative = spreads?.relative ?? nearness;
  const noise = spreads?.noise ?? (isListed ? noiseOf(targets, level, nearness) : 0);
  const scale = USUAL_NOISE / Math.hypot(noise, USUAL_NOISE);
  const usualSmoothness = scale * Math.hypot(MIN_SMOOTHNESS, noise / USUAL_THIRD_DERIVATIVE);
  const isSharp = (at: number) => sharp?.some((index) => Math.abs(ks[index] - ks[at]) <= BEND_WIDTH * Math.sqrt(level));
  const smoothness = ks.map((_, at) => (isSharp(at) ? MIN_SMOOTHNESS : usualSmoothness));
  return { quotes: relative.map((weight, at) => (isSharp(at) ? weight : scale * weight)), smoothness, noise };
}
