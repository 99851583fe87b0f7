// Sorts a chain's quotes by expiry, and leaves out those that have no price. It does no numerics.
import type { Chain, DroppedQuote } from '../../api/calibration.ts';
import type { Time } from '../../input/fields.ts';
import { LIMITS } from '../../input/limits.ts';
import { Refusal } from '../../input/refusal.ts';
import type { Carry } from '../../market/curves/forwards.ts';
import { readDated, type TimeReader } from '../../market/dates/reader.ts';
import { discountFactor, forwardPrice, readCarry } from '../../market/carry.ts';
import type { Market } from '../../market/schema.ts';

export type BaseMarket = Omit<Market, 'volatility'>;

/** A quote with both sides. A lone price is both. */
export interface ListedQuote {
  /** Its place in the request. */
  readonly index: number;
  readonly strike: number;
  readonly option: 'call' | 'put';
  readonly bid: number;
  readonly ask: number;
}

export interface ListedStrike {
  readonly strike: number;
  call?: ListedQuote;
  put?: ListedQuote;
}

export interface ListedExpiry {
  readonly written: Time;
  readonly years: number;
  readonly discount: number;
  /** The forward that the request's spot, rate, yield and dividends give. */
  readonly carriedForward: number;
  /** Rising. */
  readonly strikes: readonly ListedStrike[];
}

export interface ListedChain {
  readonly market: BaseMarket;
  readonly carry: Carry;
  readonly american: boolean;
  /** Rising, and at least one. */
  readonly expiries: readonly ListedExpiry[];
  readonly dropped: readonly Omission[];
}

export interface Omission extends Pick<DroppedQuote, 'reason'> {
  readonly index: number;
}

export const QUOTES = '/chain/quotes';
export const quotePointer = ({ index }: { readonly index: number }): string => `${QUOTES}/${index}`;
export const midOf = ({ bid, ask }: ListedQuote): number => (bid + ask) / 2;
export const spreadOf = ({ bid, ask }: ListedQuote): number => ask - bid;
export const quotesAt = ({ call, put }: ListedStrike): ListedQuote[] => [put ?? [], call ?? []].flat();
export const expiryPointer = ({ strikes }: ListedExpiry): string => `${quotePointer(quotesAt(strikes[0])[0])}/expiry`;

/** The refusal of a chain of which nothing is left, with the most frequent reason. */
export function nothingLeft(dropped: readonly Omission[]): Refusal {
  const counts = new Map<string, number>();
  for (const { reason } of dropped) counts.set(reason, (counts.get(reason) ?? 0) + 1);
  const [[reason, count]] = [...counts].sort(([, one], [, other]) => other - one);
  const detail = `No quote can be fitted. For ${count} of the ${dropped.length} the reason is this: ${reason}`;
  return new Refusal('invalid', [{ pointer: QUOTES, detail }]);
}

/** The years to each expiry, by how it is written. */
function readYears(reader: TimeReader, { quotes }: Chain): Map<Time, number> {
  const years = new Map<Time, number>();
  for (const [index, { expiry, bid, ask, price }] of quotes.entries()) {
    if ((price === undefined) === ((bid ?? ask) === undefined)) {
      reader.reject(quotePointer({ index }), 'Give either a bid and an ask, or a price.');
    }
    if (years.has(expiry)) continue;
    const pointer = `${quotePointer({ index })}/expiry`;
    const time = reader.years(expiry, pointer);
    if (time > LIMITS.years) reader.reject(pointer, `Must be at most ${LIMITS.years} years away.`);
    years.set(expiry, time);
  }
  return years;
}

function faultOf(bid: number, ask: number): string | undefined {
  if (bid === 0) return ask === 0 ? 'It has no price.' : 'It has no bid.';
  if (ask === 0) return 'It has no ask.';
  return bid > ask ? 'Its bid is above its ask.' : undefined;
}

/** A lone price says less than any spread does. */
const widthOf = (quote: ListedQuote): number => spreadOf(quote) || Infinity;

function byExpiry({ quotes }: Chain, yearsOf: ReadonlyMap<Time, number>, soonest: number, dropped: Omission[]) {
  const groups = new Map<number, { written: Time; strikes: Map<number, ListedStrike> }>();
  for (const [index, { expiry, strike, option, price = 0, bid = price, ask = price }] of quotes.entries()) {
    const years = yearsOf.get(expiry) ?? NaN;
    const reason = years <= soonest ? 'It expires today or has expired.' : faultOf(bid, ask);
    if (reason) {
      dropped.push({ index, reason });
      continue;
    }
    const group = groups.get(years) ?? { written: expiry, strikes: new Map<number, ListedStrike>() };
    const listed = group.strikes.get(strike) ?? { strike };
    groups.set(years, group);
    group.strikes.set(strike, listed);
    const [quote, earlier] = [{ index, strike, option, bid, ask }, listed[option]];
    listed[option] = earlier && widthOf(earlier) <= widthOf(quote) ? earlier : quote;
    if (!earlier) continue;
    const repeat = listed[option] === earlier ? quote : earlier;
    dropped.push({ index: repeat.index, reason: 'The same option is quoted again, with a spread that is no wider.' });
  }
  return [...groups].sort(([one], [other]) => one - other);
}

export function readChain(market: BaseMarket, chain: Chain): ListedChain {
  const { carry, yearsOf, tieWidth } = readDated(market, undefined, (reader) => {
    if (market.rateModel) reader.decline('/market/rateModel', 'A chain gives a surface, which takes rates as known.');
    return { carry: readCarry(reader, market), yearsOf: readYears(reader, chain), tieWidth: reader.tieWidth };
  });
  const dropped: Omission[] = [];
  const groups = byExpiry(chain, yearsOf, Math.max(tieWidth, LIMITS.minYears), dropped);
  const expiries = groups.flatMap(([years, { written, strikes: listed }], at): ListedExpiry[] => {
    const strikes = [...listed.values()].sort((one, other) => one.strike - other.strike);
    if (groups[at + 1]?.[0] <= years + tieWidth) {
      const reason = 'The day count gives it the time of the next expiry.';
      for (const { index } of strikes.flatMap(quotesAt)) dropped.push({ index, reason });
      return [];
    }
    const delivery = years + carry.spotDate;
    const [discount, carriedForward] = [discountFactor(carry, delivery), forwardPrice(carry, delivery)];
    return [{ written, years, discount, carriedForward, strikes }];
  });
  if (expiries.length === 0) throw nothingLeft(dropped);
  if (expiries.length > LIMITS.slices) {
    const detail = `There are ${expiries.length} expiries, and the limit is ${LIMITS.slices}.`;
    throw new Refusal('invalid', [{ pointer: QUOTES, detail }]);
  }
  if (expiries.some(({ carriedForward }) => !(carriedForward > 0))) {
    const detail = 'The dividends up to the last expiry are worth more than the spot.';
    throw new Refusal('invalid', [{ pointer: '/market/dividends', detail }]);
  }
  return { market, carry, american: chain.exercise === 'american', expiries, dropped };
}
