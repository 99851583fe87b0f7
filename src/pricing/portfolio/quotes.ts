// The quotes that buckets stand for: which a market has, which of them can move a price, and how one moves alone.
import type { Terms } from '../../contract/terms.ts';
import type { Time } from '../../input/fields.ts';
import { isForwardCurve } from '../../market/curves/quotes.ts';
import { settlesAt } from '../../market/curves/forwards.ts';
import { TimeReader } from '../../market/dates/reader.ts';
import { forwardsOf } from '../../market/bumped-quotes.ts';
import { quotedNumbers } from '../../market/quoted-numbers.ts';
import type { Market } from '../../market/schema.ts';
import { isExact } from '../../market/smile/svi.ts';
import { isSurface } from '../../market/smile/quotes.ts';

export const FIELD_OF = { vega: 'volatility', rho: 'rate', dividendRho: 'dividendYield' } as const;
/** The Greek that a quote is most like. */
export type QuoteKind = keyof typeof FIELD_OF;
export type Bucketed = 'vega' | 'rho';

/** The time of each quote as it is written, or a lone null where there is no term structure. */
export type QuoteTimes = Record<Bucketed, readonly (Time | null)[]> & {
  /** Of every quoted number, where those are asked for. */
  readonly pointers?: readonly string[];
};

export interface LiveQuote {
  readonly kind: QuoteKind;
  /** Among the buckets, or among the quoted numbers. */
  readonly index: number;
  /** Within the market. */
  readonly pointer: string;
  /** Its move over that of the forward values beside it, at the least. */
  readonly leverage: number;
  /** The move in it that is like one of 1 in a volatility or a rate. */
  readonly unit: number;
}

function timesOf(curve: Market['volatility' | 'rate' | 'dividendYield']): (Time | null)[] {
  if (Array.isArray(curve)) return curve.map(({ until }) => until);
  if (isSurface(curve)) return curve.slices.map(({ expiry }) => expiry);
  if (typeof curve === 'number' || !('points' in curve)) return [null];
  return curve.points.map((point) => ('expiry' in point ? point.expiry : point.time));
}

export const quoteTimes = (market: Market, buckets?: boolean | 'quotes'): QuoteTimes => ({
  vega: timesOf(market.volatility),
  rho: timesOf(market.rate),
  ...(buckets === 'quotes' && { pointers: quotedNumbers(market).map(({ pointer }) => pointer) }),
});

/** The last expiry that a price reads. A surface is fitted as a whole, so each of its slices moves the others a little. */
function lastExpiry({ maturity, market: { model } }: Terms): number {
  if (!model.surface) return maturity;
  const later = model.surface.slices.filter(({ expiry }) => expiry >= maturity);
  return later.at(isExact(model.surface) ? 0 : -1)?.expiry ?? maturity;
}

/** Rates count until the payment, and on to that expiry and the next forward price, which are read through them. */
function horizonOf(greek: QuoteKind, market: Market, terms: Terms, reader: TimeReader): number {
  if (greek === 'vega') return lastExpiry(terms);
  const lastForward = settlesAt(terms.delivery, lastExpiry(terms));
  const forwards = forwardsOf(market)?.points.map(({ time }) => reader.years(time, '', 'delivery')) ?? [];
  const lastPayment = terms.schedule.observations.reduce(
    (last, { paymentDate = 0 }) => Math.max(last, paymentDate),
    (terms.past?.receivables ?? []).reduce((last, { time }) => Math.max(last, time), terms.delivery.paymentDate),
  );
  return Math.max(lastPayment, forwards.find((time) => time >= lastForward) ?? lastForward);
}

/** Those that are still to come, up to the first at or after the last time that counts. */
export function liveQuotes(greek: QuoteKind, market: Market, terms: Terms): LiveQuote[] {
  const curve = market[FIELD_OF[greek]];
  const written = timesOf(curve);
  const list = `/${FIELD_OF[greek]}${isForwardCurve(curve) ? '' : isSurface(curve) ? '/slices' : '/points'}`;
  if (written.length === 1) return [{ kind: greek, index: 0, pointer: `${list}/0`, leverage: 1, unit: 1 }];
  const reader = new TimeReader(market);
  const horizon = horizonOf(greek, market, terms, reader);
  const runsOn = (index: number) => isForwardCurve(curve) && index === written.length - 1;
  const kind = greek === 'vega' ? 'expiry' : 'delivery';
  const quotes = written.flatMap((time, index) =>
    reader.isSuperseded(time, written.at(index + 1), kind)
      ? []
      : { index, time: time === null || runsOn(index) ? Infinity : reader.years(time, '', kind) },
  );
  return quotes.flatMap(({ index, time }, at) => {
    const [before, after] = [Math.max(quotes[at - 1]?.time ?? 0, 0), quotes.at(at + 1)?.time ?? Infinity];
    if (time <= 0 || (before >= horizon && time > horizon)) return [];
    // Dates that the day count ties are one quote.
    const gap = Math.min(time - before || time, after - time || time);
    return {
      kind: greek,
      index,
      pointer: `${list}/${index}`,
      leverage: isForwardCurve(curve) ? 1 : gap / time,
      unit: 1,
    };
  });
}

export const isDividend = ({ pointer }: LiveQuote): boolean => pointer.startsWith('/dividends/');

/** The quoted numbers that can move the price, but for those that a bucket moves alone. */
export function liveNumbers(market: Market, terms: Terms): LiveQuote[] {
  const reader = new TimeReader(market);
  const horizon = horizonOf('rho', market, terms, reader);
  const [slices, yields] = (['vega', 'dividendRho'] as const).map(
    (kind) => new Map(liveQuotes(kind, market, terms).map(({ index, leverage }) => [index, leverage])),
  );
  const isDue = (index: number) => {
    const time = reader.years(market.dividends?.[index].time ?? 0, '');
    return time > 0 && time <= horizon;
  };
  return quotedNumbers(market).flatMap(({ pointer, field, index: within, unit, isPoint }, index): LiveQuote[] => {
    if (field === 'dividends') return isDue(within) ? [{ kind: 'dividendRho', index, pointer, leverage: 1, unit }] : [];
    const leverage = field === 'dividendYield' ? yields.get(within) : isPoint ? undefined : slices.get(within);
    const kind = field === 'volatility' ? 'vega' : 'dividendRho';
    return leverage === undefined || unit === 0 ? [] : [{ kind, index, pointer, leverage, unit }];
  });
}
