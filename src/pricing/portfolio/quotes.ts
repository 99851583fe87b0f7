// The quotes that buckets stand for: which a market has, which of them can move a price, and how one moves alone.
import type { Terms } from '../../contract/terms.ts';
import type { Time } from '../../input/fields.ts';
import { isForwardCurve } from '../../market/curves/quotes.ts';
import { settlesAt } from '../../market/curves/forwards.ts';
import { TimeReader } from '../../market/dates/reader.ts';
import { forwardsOf } from '../../market/bumped-quotes.ts';
import type { Market } from '../../market/schema.ts';
import { isExact } from '../../market/smile/svi.ts';
import { isSurface } from '../../market/smile/quotes.ts';

export const FIELD_OF = { vega: 'volatility', rho: 'rate' } as const;
export type Bucketed = keyof typeof FIELD_OF;

/** The time of each quote as it is written, or a lone null where there is no term structure. */
export type QuoteTimes = Record<Bucketed, readonly (Time | null)[]>;

export interface LiveQuote {
  readonly index: number;
  /** Within the market. */
  readonly pointer: string;
  /** Its move over that of the forward values beside it, at the least. */
  readonly leverage: number;
}

function timesOf(curve: Market['volatility' | 'rate']): (Time | null)[] {
  if (Array.isArray(curve)) return curve.map(({ until }) => until);
  if (isSurface(curve)) return curve.slices.map(({ expiry }) => expiry);
  if (typeof curve === 'number' || !('points' in curve)) return [null];
  return curve.points.map((point) => ('expiry' in point ? point.expiry : point.time));
}

export const quoteTimes = ({ volatility, rate }: Market): QuoteTimes => ({
  vega: timesOf(volatility),
  rho: timesOf(rate),
});

/** The last expiry that a price reads. A surface is fitted as a whole, so each of its slices moves the others a little. */
function lastExpiry({ maturity, market: { model } }: Terms): number {
  if (!model.surface) return maturity;
  const later = model.surface.slices.filter(({ expiry }) => expiry >= maturity);
  return later.at(isExact(model.surface) ? 0 : -1)?.expiry ?? maturity;
}

/** Rates count until the payment, and on to that expiry and the next forward price, which are read through them. */
function horizonOf(greek: Bucketed, market: Market, terms: Terms, reader: TimeReader): number {
  if (greek === 'vega') return lastExpiry(terms);
  const lastForward = settlesAt(terms.delivery, lastExpiry(terms));
  const forwards = forwardsOf(market)?.points.map(({ time }) => reader.years(time, '', 'delivery')) ?? [];
  const lastPayment = terms.schedule.observations.reduce(
    (last, { paymentDate = 0 }) => Math.max(last, paymentDate),
    terms.delivery.paymentDate,
  );
  return Math.max(lastPayment, forwards.find((time) => time >= lastForward) ?? lastForward);
}

/** Those that are still to come, up to the first at or after the last time that counts. */
export function liveQuotes(greek: Bucketed, market: Market, terms: Terms): LiveQuote[] {
  const curve = market[FIELD_OF[greek]];
  const written = timesOf(curve);
  const list = `/${FIELD_OF[greek]}${isForwardCurve(curve) ? '' : isSurface(curve) ? '/slices' : '/points'}`;
  if (written.length === 1) return [{ index: 0, pointer: `${list}/0`, leverage: 1 }];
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
    return { index, pointer: `${list}/${index}`, leverage: isForwardCurve(curve) ? 1 : gap / time };
  });
}
