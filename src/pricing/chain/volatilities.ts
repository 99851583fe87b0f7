// One expiry's quotes as Black's volatilities with their spreads, one for each strike.
import { LIMITS } from '../../input/limits.ts';
import { blackPrice, blackVega, impliedDeviation } from '../../numerics/black.ts';
import { weightedMedian } from '../../numerics/median.ts';
import { type ListedExpiry, type ListedQuote, midOf, type Omission, quotesAt, spreadOf } from './expiries.ts';
import type { PremiumFraction } from './premium.ts';

export interface ImpliedQuote {
  readonly quote: ListedQuote;
  /** That of the mid price. The mean of the bid's and the ask's would be too low in the wings. */
  readonly volatility: number;
  readonly halfSpread: number;
}

export interface ImpliedSmile {
  readonly expiry: ListedExpiry;
  /** By rising strike. */
  readonly quotes: readonly ImpliedQuote[];
  /** The standard deviation at the money, roughly. */
  readonly deviation: number;
  readonly dropped: readonly Omission[];
}

/** What turns the prices of one expiry into volatilities. */
export interface ExpiryPricing {
  readonly expiry: ListedExpiry;
  readonly forward: number;
  readonly premiumOf: PremiumFraction;
}

/** In deviations. Deeper in the money, a price says more of the forward and the rate than of the volatility. */
const MAX_DEPTH = 2;
const NEAR_QUOTES = 5;

const UNDER_INTRINSIC = 'Its price is under its intrinsic value.';
const SECOND = 'It is in the money, and counts only towards the forward. The other option stands for its strike.';

const intrinsicOf = ({ option, strike }: ListedQuote, forward: number): number =>
  Math.max((option === 'call' ? 1 : -1) * (1 - strike / forward), 0);

/** The price of a quote's option at a volatility, with its early-exercise premium. */
export function priceAt({ expiry, forward, premiumOf }: ExpiryPricing, quote: ListedQuote, volatility: number): number {
  const timeValue = blackPrice(Math.log(quote.strike / forward), volatility * Math.sqrt(expiry.years)) || 0;
  return (expiry.discount * forward * (intrinsicOf(quote, forward) + timeValue)) / (1 - premiumOf(quote));
}

/** Or why it has no volatility. */
function implied({ expiry, forward, premiumOf }: ExpiryPricing, quote: ListedQuote): ImpliedQuote | string {
  const [fraction, intrinsic] = [premiumOf(quote), intrinsicOf(quote, forward)];
  const unit = expiry.discount * forward;
  const timeValues = [quote.bid, quote.ask, midOf(quote)].map((price) => (price * (1 - fraction)) / unit - intrinsic);
  if (timeValues[1] <= 0) return UNDER_INTRINSIC;
  if (timeValues[0] <= 0) return 'Its bid has no time value.';
  if (intrinsic > 0 && (fraction * midOf(quote)) / unit > timeValues[0]) {
    return 'It is in the money, and its time value is mostly for early exercise.';
  }
  const logStrike = Math.log(quote.strike / forward);
  const [low, high, volatility] = timeValues.map(
    (value) => impliedDeviation(logStrike, value) / Math.sqrt(expiry.years),
  );
  if (volatility >= LIMITS.smallestVolatility && volatility <= LIMITS.largestVolatility && high >= low) {
    return { quote, volatility, halfSpread: (high - low) / 2 };
  }
  return `No volatility from ${LIMITS.smallestVolatility} to ${LIMITS.largestVolatility} gives its price.`;
}

/** A lone price among bids and asks is as uncertain as they usually are. */
function withUsualSpreads(quotes: readonly ImpliedQuote[], { expiry, forward }: ExpiryPricing): ImpliedQuote[] {
  const spreads = quotes.map(({ quote }) => spreadOf(quote)).filter((spread) => spread > 0);
  if (spreads.length === 0) return [...quotes];
  const [usual, root] = [weightedMedian(spreads) / (2 * expiry.discount * forward), Math.sqrt(expiry.years)];
  return quotes.map((each) => {
    if (spreadOf(each.quote) > 0) return each;
    const vega = root * blackVega(Math.log(each.quote.strike / forward), each.volatility * root);
    return { ...each, halfSpread: Math.min(usual / vega, each.volatility) };
  });
}

/** The option that is out of the money stands for its strike, or without one the other. */
export function impliedSmile(pricing: ExpiryPricing): ImpliedSmile {
  const { expiry, forward } = pricing;
  const dropped: Omission[] = [];
  const found = expiry.strikes.flatMap((listed) => {
    let chosen: ImpliedQuote | undefined;
    for (const quote of listed.strike < forward ? quotesAt(listed) : quotesAt(listed).reverse()) {
      const read = implied(pricing, quote);
      if (chosen) dropped.push({ index: quote.index, reason: read === UNDER_INTRINSIC ? read : SECOND });
      else if (typeof read === 'string') dropped.push({ index: quote.index, reason: read });
      else chosen = read;
    }
    return chosen ?? [];
  });
  const distanceOf = ({ quote }: ImpliedQuote) => Math.abs(Math.log(quote.strike / forward));
  const near = found.toSorted((one, other) => distanceOf(one) - distanceOf(other)).slice(0, NEAR_QUOTES);
  const deviation = weightedMedian(near.map(({ volatility }) => volatility)) * Math.sqrt(expiry.years);
  const quotes = found.filter((each) => {
    const isDeep = intrinsicOf(each.quote, forward) > 0 && distanceOf(each) > MAX_DEPTH * deviation;
    if (isDeep) dropped.push({ index: each.quote.index, reason: 'It is too deep in the money to show a volatility.' });
    return !isDeep;
  });
  return { expiry, quotes: withUsualSpreads(quotes, pricing), deviation, dropped };
}

/** The root mean square change that no longer matters, in half-spreads. One is taken to be at least so much volatility. */
const SETTLED = { halfSpreads: 0.15, minHalfSpread: 3e-4 };

export function hasSettled({ quotes }: ImpliedSmile, before: ImpliedSmile): boolean {
  const earlier = new Map(before.quotes.map(({ quote, volatility }) => [quote, volatility]));
  const sumOfSquares = quotes.reduce((sum, { quote, volatility, halfSpread }) => {
    const change = volatility - (earlier.get(quote) ?? volatility);
    return sum + (change / Math.max(halfSpread, SETTLED.minHalfSpread)) ** 2;
  }, 0);
  return sumOfSquares <= quotes.length * SETTLED.halfSpreads ** 2;
}
