// Every kind of slice as Black's volatilities at some strikes.
import { blackPrice, impliedDeviation } from '../../numerics/black.ts';
import { FxSmile } from './fx.ts';
import type { SmilePoint, Slice, SviSlice } from './quotes.ts';
import { sviSmile, varianceAt } from './smile.ts';

/** All that a slice's points and their fit depend on besides its quotes. What cannot matter is 1. */
export interface SliceContext {
  readonly shift: number;
  readonly forward: number;
  readonly foreignDiscount: number;
  /** The fraction of the forward that cash dividends still to come are worth. */
  readonly floor: number;
}

export const SVI_POINTS = 31;
/** In deviations at the money. */
const SVI_REACH = 6;
/** SVI has some chance of any spot, however low, so it is followed only this fraction of the way down to the floor. */
const TOWARDS_FLOOR = 0.6;

/** The samples lie closest near the money. */
function sviPoints(slice: SviSlice, { shift, floor }: SliceContext): SmilePoint[] {
  const parts = (slice.parts ?? [{ slice, shift, weight: 1 }]).map((part) => ({
    ...part,
    smile: sviSmile(part.slice, part.shift),
  }));
  const totalAt = (k: number) => parts.reduce((sum, { smile, weight }) => sum + weight * varianceAt(smile, k), 0);
  const deviation = Math.sqrt(totalAt(0));
  const low = Math.asinh(Math.max(-SVI_REACH, (TOWARDS_FLOOR * Math.log(floor)) / deviation));
  return Array.from({ length: SVI_POINTS }, (_, at) => {
    const k = deviation * Math.sinh(low + ((Math.asinh(SVI_REACH) - low) * at) / (SVI_POINTS - 1));
    return { k, volatility: Math.sqrt(totalAt(k) / slice.expiry) };
  });
}

/** In rising order. */
export function pointsOf(slice: Slice, context: SliceContext): SmilePoint[] {
  const { shift, forward, foreignDiscount } = context;
  if (slice.type === 'fx-quotes') return new FxSmile(slice, shift, foreignDiscount).points();
  if (slice.type === 'svi') return sviPoints(slice, context);
  return slice.strikes.map((strike, at) => ({
    k: Math.log(strike / forward),
    volatility: slice.values[at] + shift,
    field: `values/${slice.indices[at]}`,
    halfSpread: slice.halfSpreads?.[at],
  }));
}

/** The log strike on the martingale X of a strike on the spot; not finite at or under the floor. */
export const aboveFloor = (k: number, floor: number): number =>
  floor === 0 ? k : Math.log((Math.exp(k) - floor) / (1 - floor));

/** A lesser price has lost digits. The deviations on X and on the spot are then in the ratio of their log strikes. */
const UNDERFLOW = 1e-300;

/** An option's deviation on X, from that on the spot. NaN where the floor leaves no room for its price. */
export function deviationOnX(k: number, deviation: number, floor: number): number {
  if (floor === 0) return deviation;
  const [onX, price] = [aboveFloor(k, floor), blackPrice(k, deviation)];
  return price < UNDERFLOW ? (deviation * onX) / k : impliedDeviation(onX, price / (1 - floor), deviation);
}

/** An option's deviation on the spot, from the total variance of X by its log strike. */
export function deviationOnSpot(k: number, varianceOfX: (k: number) => number, floor: number): number {
  const onX = aboveFloor(k, floor);
  if (!Number.isFinite(onX)) return 0;
  const deviation = Math.sqrt(varianceOfX(onX));
  if (floor === 0) return deviation;
  const price = blackPrice(onX, deviation);
  return (price >= UNDERFLOW && impliedDeviation(k, price * (1 - floor), deviation)) || (deviation * k) / onX;
}
