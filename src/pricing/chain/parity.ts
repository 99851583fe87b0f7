// One expiry's forward by put-call parity: forward = strike + (call − put)/discount, for European prices.
import { weightedMedian } from '../../numerics/median.ts';
import { type ListedExpiry, midOf, spreadOf } from './expiries.ts';
import type { PremiumFraction } from './premium.ts';

export interface ParityForward {
  readonly forward: number;
  /** About its standard error, as a fraction of it. */
  readonly error: number;
  /** By how much the call less the put falls for each unit of strike, undiscounted. It should be 1. */
  readonly slope: number | undefined;
}

/** How far off the rate may be, and an early-exercise premium as a fraction of itself. Both matter away from the money. */
const RATE_ERROR = 0.005;
const PREMIUM_ERROR = 0.1;
/** As a fraction of the strike. It keeps the weights finite for exact prices. */
const MIN_ERROR = 1e-6;
const ROUNDS = 8;
const MIN_SLOPE_PAIRS = 4;

function pairsOf({ strikes, discount, years }: ListedExpiry, premiumOf: PremiumFraction) {
  return strikes.flatMap(({ strike, call, put }) => {
    if (!call || !put) return [];
    const [callPremium, putPremium] = [call, put].map((quote) => midOf(quote) * premiumOf(quote));
    const difference = midOf(call) - callPremium - (midOf(put) - putPremium);
    const error = Math.hypot(
      spreadOf(call) / 2,
      spreadOf(put) / 2,
      RATE_ERROR * years * difference,
      PREMIUM_ERROR * (callPremium - putPremium),
      MIN_ERROR * strike,
    );
    // This is 1 at the money, and about a quarter at one standard deviation.
    const nearness = Math.sqrt(Math.min(midOf(call), midOf(put)) / Math.max(midOf(call), midOf(put)));
    return { strike, forward: strike + difference / discount, error: error / discount, nearness };
  });
}

function slopeOf(pairs: ReturnType<typeof pairsOf>): number | undefined {
  if (pairs.length < MIN_SLOPE_PAIRS) return undefined;
  const slopes = pairs
    .slice(pairs.length >> 1)
    .map(({ strike, forward }, at) => 1 - (forward - pairs[at].forward) / (strike - pairs[at].strike));
  return weightedMedian(slopes);
}

/** A mean in which a pair counts by its spreads and its nearness to the money, and less the further it is from the rest. */
export function parityForward(expiry: ListedExpiry, premiumOf: PremiumFraction): ParityForward | undefined {
  const all = pairsOf(expiry, premiumOf);
  const pairs = all.filter(({ forward }) => forward > 0);
  if (pairs.length === 0) return undefined;
  // No one pair may outvote the rest by a spread that is narrow only because it is stale.
  const usualError = weightedMedian(
    pairs.map(({ error }) => error),
    pairs.map(({ nearness }) => nearness),
  );
  const votes = pairs.map(({ nearness, error }) => nearness / Math.max(error, usualError));
  const medianOf = (figure: (forward: number) => number) =>
    weightedMedian(
      pairs.map(({ forward }) => figure(forward)),
      votes,
    );
  let forward = medianOf((each) => each);
  const scatter = medianOf((each) => Math.abs(each - forward));
  let total = 0;
  for (let round = 0; round < ROUNDS; round++) {
    let moved = (total = 0);
    for (const pair of pairs) {
      const [variance, residual] = [pair.error ** 2 + (2 * scatter) ** 2, pair.forward - forward];
      // Geman and McClure's weight, which falls smoothly to 0.
      const weight = pair.nearness / variance / (1 + residual ** 2 / (4 * variance)) ** 2;
      moved += weight * residual;
      total += weight;
    }
    forward += moved / total;
  }
  return { forward, error: 1 / (forward * Math.sqrt(total)), slope: slopeOf(all) };
}
