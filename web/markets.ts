// The markets that a book is priced on: a market file's, or the page's own.
import { pairIn } from '../src/sheets/cells/currencies.ts';
import { Failure, failureOf } from './api.ts';
import type { Denomination } from './desk.ts';
import { isObject, type JsonObject } from './draft.ts';

export type Markets = Readonly<Record<string, JsonObject>>;

/** A portfolio request without its positions. */
export type MarketFile = JsonObject & { readonly markets: Markets; readonly previousMarkets?: Markets };

/** Throws a Failure. All but the outline is left for the service to judge. */
export function readMarketFile(text: string): MarketFile {
  let file: unknown;
  try {
    file = JSON.parse(text);
  } catch (error) {
    throw new Failure(`This is not JSON. ${failureOf(error).message}`);
  }
  const whole = isObject(file) && 'markets' in file ? file : { markets: file };
  const { markets } = whole;
  if (isObject(markets) && Object.keys(markets).length > 0 && Object.values(markets).every(isObject))
    return whole as MarketFile;
  throw new Failure('A market file gives each market a name, as in {"ACME": {"spot": 100, …}}.');
}

/** The latest of the markets' valuation dates, or nothing. */
export const dateOf = (markets: Markets | undefined = {}): string =>
  Object.values(markets)
    .flatMap(({ valuationDate }) => (typeof valuationDate === 'string' ? valuationDate : []))
    .sort()
    .at(-1) ?? '';

export function denominationIn(name: string, { currency }: JsonObject): Denomination {
  const pair = pairIn(name);
  return { money: typeof currency === 'string' ? currency : pair?.quote, underlying: pair?.base ?? 'shares' };
}

/** A market that is named for a pair is in that pair's second currency. */
export const withCurrencies = (markets: Markets): Markets =>
  Object.fromEntries(
    Object.entries(markets).map(([name, market]) => [name, { currency: pairIn(name)?.quote, ...market }]),
  );

/** What one of a currency is worth in another, by the spot of a market on their pair. */
export function rateBySpot(markets: Markets, from: string, to: string): number | undefined {
  return Object.entries(markets).flatMap(([name, { spot }]) => {
    const { base, quote } = pairIn(name) ?? {};
    if (typeof spot !== 'number' || !(spot > 0)) return [];
    return base === from && quote === to ? spot : base === to && quote === from ? 1 / spot : [];
  })[0];
}
