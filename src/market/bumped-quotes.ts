// Applies a bump to a market as it is written, which is exact however large the bump is.
import { isForwardCurve } from './curves/quotes.ts';
import { type BumpedQuote, MarketBump } from './bump.ts';
import { bumpedHeston } from './models/heston.ts';
import { forwardsAtSameYield } from './carry.ts';
import type { MovedSurface } from './market.ts';
import type { Model } from './models/model.ts';
import { TimeReader } from './dates/reader.ts';
import type { Market } from './schema.ts';
import { isSurface, minVariance, type Slice } from './smile/quotes.ts';
import type { PiecewiseCurve } from './curves/piecewise.ts';

type Curve = Market['volatility'] | Market['rate'];

/** Rounded, so that 0.1 shifted by 0.2 is the 0.3 that a caller would have typed. */
export const plus = (value: number, shift: number): number =>
  shift === 0 ? value : Number((value + shift).toFixed(15));

/** Adds to every quote, or to one point; for discount factors, to the continuously compounded rate of each. */
function bumpedCurve<Quoted extends Curve>(market: Market, curve: Quoted, shift: number, only?: number): Quoted;
function bumpedCurve(market: Market, curve: Curve, shift: number, only?: number): Curve {
  if (isSurface(curve)) {
    const surface: MovedSurface = { ...curve, shift, quotedAt: market };
    return surface;
  }
  if (shift === 0) return curve;
  const moved = <Point extends { value: number }>(points: Point[], to = (point: Point) => plus(point.value, shift)) =>
    points.map((point, at) => ((only ?? at) === at ? { ...point, value: to(point) } : point));
  if (isForwardCurve(curve)) return typeof curve === 'number' ? plus(curve, shift) : moved(curve);
  if (curve.type === 'heston') return bumpedHeston(curve, new MarketBump({ volatility: shift }));
  if (curve.type === 'implied') return { ...curve, points: moved(curve.points) };
  if (curve.type === 'zero') return { ...curve, points: moved(curve.points) };
  const reader = new TimeReader(market);
  return {
    ...curve,
    points: moved(curve.points, ({ time, value }) => value * Math.exp(-shift * reader.years(time, '', 'delivery'))),
  };
}

function withNumberMoved(value: unknown, [key, ...rest]: readonly (string | undefined)[], size: number): unknown {
  if (key === undefined) return plus(value as number, size);
  const moved = withNumberMoved((value as Record<string, unknown>)[key], rest, size);
  return Array.isArray(value) ? value.with(Number(key), moved) : { ...(value as object), [key]: moved };
}

/** A point of a curve moves as it does in a parallel bump, and a number by the size itself. */
function withQuoteMoved(market: Market, { pointer, size }: BumpedQuote): Market {
  const point = /^\/(volatility|rate)(?:\/points)?\/(\d+)$/.exec(pointer);
  if (!point) return withNumberMoved(market, pointer.split('/').slice(1), size) as Market;
  const field = point[1] as 'volatility' | 'rate';
  return { ...market, [field]: bumpedCurve(market, market[field], size, Number(point[2])) };
}

/** For a bump of the volatility, the rate or one quote. The spot is moved by `requotedAt`. */
export function bumpedQuotes(market: Market, { volatility, rate, quote }: MarketBump): Market {
  const moved = quote ? withQuoteMoved(market, quote) : market;
  return {
    ...moved,
    volatility: bumpedCurve(market, moved.volatility, volatility),
    rate: bumpedCurve(market, moved.rate, rate),
  };
}

export function forwardsOf({ dividendYield }: Market) {
  return !isForwardCurve(dividendYield) && dividendYield.type === 'forwards' ? dividendYield : undefined;
}

/** Forward prices belong to today's spot. At another they are those of the same yield. */
export function requotedAt(spot: number, market: Market): Market {
  const forwards = forwardsOf(market);
  if (!forwards || spot === market.spot) return market;
  const [reader, forwardAt] = [new TimeReader(market), forwardsAtSameYield(market)];
  const points = forwards.points.map(({ time, value }) => {
    const years = reader.years(time, '', 'delivery');
    return { time, value: value + forwardAt(spot, years) - forwardAt(market.spot, years) };
  });
  return { ...market, spot, dividendYield: { ...forwards, points } };
}

/** For SVI, the least of the slice. */
function volatilitiesOf(slice: Slice): readonly number[] {
  if (slice.type === 'grid') return slice.values;
  if (slice.type === 'svi') return [Math.sqrt(minVariance(slice) / slice.expiry)];
  return [
    slice.atm,
    ...slice.points.map(({ value }) => value),
    ...slice.wings.map((wing) => slice.atm + wing.butterfly - Math.abs(wing.riskReversal) / 2),
  ];
}

/** The figures that a shift of a curve adds to, given how the curve and the market's model were read. */
export function quotesOf(curve: Curve, read: PiecewiseCurve, model: Model): number[] {
  if (typeof curve === 'number') return [curve];
  if (isForwardCurve(curve) || curve.type === 'discount') return read.map(({ value }) => value);
  if (curve.type === 'heston') return [curve.variance, curve.longRunVariance].map(Math.sqrt);
  if (!isSurface(curve)) return curve.points.map(({ value }) => value);
  return model.surface?.slices.flatMap(volatilitiesOf) ?? [];
}
