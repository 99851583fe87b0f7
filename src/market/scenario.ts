// Moves a market as it is written, in the way that the Greeks move it.
import { isForwardCurve } from './curves.ts';
import type { MarketTerms } from './market.ts';
import { Reader } from './reader.ts';
import type { Market } from './schema.ts';

type Curve = Market['volatility'] | Market['rate'];

/** Rounded, so that 0.1 shifted by 0.2 is the 0.3 that a caller would have typed. */
export const plus = (value: number, shift: number): number =>
  shift === 0 ? value : Number((value + shift).toFixed(15));

/** Adds to every quote; for discount factors, to the continuously compounded rate that each stands for. */
export function shiftedCurve<Quoted extends Curve>(market: Market, curve: Quoted, shift: number): Quoted;
export function shiftedCurve(market: Market, curve: Curve, shift: number): Curve {
  const moved = <Point extends { value: number }>(points: readonly Point[]) =>
    points.map((point) => ({ ...point, value: plus(point.value, shift) }));
  if (isForwardCurve(curve)) return typeof curve === 'number' ? plus(curve, shift) : moved(curve);
  if (curve.type === 'implied') return { ...curve, points: moved(curve.points) };
  if (curve.type === 'zero') return { ...curve, points: moved(curve.points) };
  const reader = new Reader(market);
  const points = curve.points.map(({ time, value }) => ({
    time,
    value: value * Math.exp(-shift * reader.years(time, '')),
  }));
  return { ...curve, points };
}

/** Forward prices belong to today's spot. This puts their yield in their place, so that they move with another. */
export function withYieldHeld(market: Market, read: () => MarketTerms): Market {
  const quoted = market.dividendYield;
  if (isForwardCurve(quoted) || quoted.type !== 'forwards') return market;
  return { ...market, dividendYield: read().dividendYield.map(({ until, value }) => ({ until, value })) };
}
