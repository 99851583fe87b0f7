// Moves a market as it is written, in the way that the Greeks move it.
import { isForwardCurve } from './curves/quotes.ts';
import type { Carry, Delivery } from './curves/forwards.ts';
import { shiftedHeston } from './models/heston.ts';
import { forwardPrice, type MovedSurface } from './market.ts';
import type { Model } from './models/model.ts';
import { TimeReader } from './dates/reader.ts';
import type { Market } from './schema.ts';
import { isSurface, minVariance, type Slice } from './smile/quotes.ts';
import type { PiecewiseCurve } from './curves/piecewise.ts';

type Curve = Market['volatility'] | Market['rate'];

/** Rounded, so that 0.1 shifted by 0.2 is the 0.3 that a caller would have typed. */
export const plus = (value: number, shift: number): number =>
  shift === 0 ? value : Number((value + shift).toFixed(15));

/**
 * Adds to every quote; for discount factors, to the continuously compounded rate that each stands for. A surface
 * under a sticky model stays calibrated to `market`, wherever else a scenario moves that.
 */
export function shiftedCurve<Quoted extends Curve>(market: Market, curve: Quoted, shift: number): Quoted;
export function shiftedCurve(market: Market, curve: Curve, shift: number): Curve {
  const moved = <Point extends { value: number }>(points: readonly Point[]) =>
    points.map((point) => ({ ...point, value: plus(point.value, shift) }));
  if (shift === 0 && !isSurface(curve)) return curve;
  if (isSurface(curve)) {
    const surface: MovedSurface = { ...curve, shift, heldAt: curve.sticky === 'model' ? market : undefined };
    return surface;
  }
  if (isForwardCurve(curve)) return typeof curve === 'number' ? plus(curve, shift) : moved(curve);
  if (curve.type === 'heston') return shiftedHeston(curve, shift);
  if (curve.type === 'implied') return { ...curve, points: moved(curve.points) };
  if (curve.type === 'zero') return { ...curve, points: moved(curve.points) };
  const reader = new TimeReader(market);
  const points = curve.points.map(({ time, value }) => ({
    time,
    value: value * Math.exp(-shift * reader.years(time, '')),
  }));
  return { ...curve, points };
}

export function forwardsOf({ dividendYield }: Market) {
  return !isForwardCurve(dividendYield) && dividendYield.type === 'forwards' ? dividendYield : undefined;
}

/** Forward prices belong to today's spot. At another they are those of the same yield. */
export function requotedAt(spot: number, market: Market, carry: Carry, delivery: Delivery): Market {
  const forwards = forwardsOf(market);
  if (!forwards || spot === market.spot) return market;
  const reader = new TimeReader(market);
  const points = forwards.points.map(({ time, value }) => {
    const forwardAt = (from: number) => forwardPrice({ ...carry, spot: from }, reader.years(time, ''), delivery);
    return { time, value: value + forwardAt(spot) - forwardAt(market.spot) };
  });
  return { ...market, spot, dividendYield: { ...forwards, points } };
}

/** For SVI, the least of the slice. */
function volatilitiesOf(slice: Slice): readonly number[] {
  if (slice.type === 'grid') return slice.values;
  if (slice.type === 'svi') return [Math.sqrt(minVariance(slice) / slice.expiry)];
  return [slice.atm, ...slice.wings.map((wing) => slice.atm + wing.butterfly - Math.abs(wing.riskReversal) / 2)];
}

/** The figures that a shift of a curve adds to, given how the curve and the market's model were read. */
export function quotesOf(curve: Curve, read: PiecewiseCurve, model: Model): number[] {
  if (isForwardCurve(curve) || curve.type === 'discount') return read.map(({ value }) => value);
  if (curve.type === 'heston') return [curve.variance, curve.longRunVariance].map(Math.sqrt);
  if (!isSurface(curve)) return curve.points.map(({ value }) => value);
  return 'surface' in model ? model.surface.slices.flatMap(volatilitiesOf) : [];
}
