// What both Heston fits do with quotes: group them by expiry, thin them, and find their level and cost.
import type { StripQuote } from './strip.ts';

export interface VolatilityQuote extends StripQuote {
  readonly expiry: number;
}

export interface Weighted<Item> {
  readonly item: Item;
  /** Of its squared error. */
  readonly weight: number;
}

export const sumOf = (terms: readonly number[]): number => terms.reduce((total, term) => total + term, 0);

/** Microseconds. A search tries about 80 sets of parameters, and more where few expiries leave them open. */
export const searchCost = (slices: number, quotesEach: number): number => (80 * slices + 130) * (80 + quotesEach);

/** Signed, by its own volatility. */
export const deviationsOut = ({ logStrike, volatility, expiry }: VolatilityQuote): number =>
  logStrike / (volatility * Math.sqrt(expiry));

/** The quotes come in rising order of expiry. */
export function byExpiry(quotes: readonly VolatilityQuote[]): VolatilityQuote[][] {
  const slices: VolatilityQuote[][] = [];
  for (const quote of quotes) {
    if (slices.at(-1)?.[0].expiry !== quote.expiry) slices.push([]);
    slices[slices.length - 1].push(quote);
  }
  return slices;
}

/**
 * At most `max` of the items: from each run of equal weight the middle one, which takes the run's weight. The choice
 * does not look at the items, so a fit still moves smoothly with its quotes.
 */
export function thinned<Item>(items: readonly Weighted<Item>[], max: number): readonly Weighted<Item>[] {
  if (items.length <= max) return items;
  const run = sumOf(items.map(({ weight }) => weight)) / max;
  let before = 0;
  return items.flatMap(({ item, weight }) => {
    const middles = Math.round((before + weight) / run) - Math.round(before / run);
    before += weight;
    return middles > 0 ? { item, weight: middles * run } : [];
  });
}

/** A smooth mean of the log variances near the money. */
export function logVarianceOf(quotes: readonly VolatilityQuote[]): number {
  const weights = quotes.map((quote) => 1 / (1 + deviationsOut(quote) ** 4));
  return sumOf(quotes.map(({ volatility }, at) => 2 * weights[at] * Math.log(volatility))) / sumOf(weights);
}
