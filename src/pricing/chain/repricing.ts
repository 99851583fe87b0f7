// Sets a chain's quotes beside the prices of a surface.
import type { CalibrationAnswer } from '../../api/calibration.ts';
import type { InputWarning } from '../../input/findings.ts';
import type { Surface } from '../../market/smile/surface.ts';
import { weightedMedian } from '../../numerics/median.ts';
import { quotePointer, spreadOf } from './expiries.ts';
import type { PremiumFraction } from './premium.ts';
import { type ImpliedSmile, priceAt } from './volatilities.ts';

export type ChainQuote = Omit<CalibrationAnswer['quotes'][number], 'error' | 'hestonError'>;

const MIN_INSIDE = 0.8;
/** An expiry is named if most of so many quotes nearest the money are missed by so many half-spreads. */
const AT_THE_MONEY = { quotes: 8, halfSpreads: 3 };

export function quotesOn(surface: Surface, { expiry, quotes }: ImpliedSmile, premiumOf: PremiumFraction): ChainQuote[] {
  const { scale, floor } = surface.dividends.at(expiry.years);
  const forward = scale + floor;
  return quotes.map(({ quote, volatility, halfSpread }) => {
    const { strike, option, bid, ask } = quote;
    const fitted = surface.impliedVolatility(expiry.years, strike);
    const price = priceAt({ expiry, forward, premiumOf }, quote, fitted);
    const spread = spreadOf(quote) > 0 && { halfSpread, inside: price >= bid && price <= ask };
    const pointer = quotePointer(quote);
    return { pointer, expiry: expiry.years, forward, strike, option, volatility, fitted, price, ...spread };
  });
}

function missesTheMoney(quotes: readonly ChainQuote[]): boolean {
  const misses = quotes
    .toSorted((one, other) => Math.abs(one.strike - one.forward) - Math.abs(other.strike - other.forward))
    .slice(0, AT_THE_MONEY.quotes)
    .map(({ fitted, volatility, halfSpread = Infinity }) => Math.abs(fitted - volatility) / halfSpread);
  return weightedMedian(misses) > AT_THE_MONEY.halfSpreads;
}

export function spreadWarnings(smiles: readonly ImpliedSmile[], byExpiry: readonly ChainQuote[][]): InputWarning[] {
  const quotes = byExpiry.flat();
  const [inside, outside] = [true, false].map((verdict) => quotes.filter((quote) => quote.inside === verdict).length);
  const missed = smiles.filter((_, at) => missesTheMoney(byExpiry[at])).map(({ expiry }) => expiry.written);
  if (missed.length === 0 && inside >= MIN_INSIDE * (inside + outside)) return [];
  const where = missed.length > 0 ? `, and is far outside them at the money on ${missed.join(', ')}` : '';
  const message =
    `The market prices ${outside} of the ${inside + outside} fitted quotes outside their spreads${where}. ` +
    'Check the dividends, the rate and the exercise, and that the quotes are of one moment.';
  return [{ code: 'outside-spreads', message }];
}
