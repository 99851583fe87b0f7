// The Greeks of the formulas, with their bounds.
import type { Greeks } from '../../api/answer.ts';
import type { Greek } from '../../api/request.ts';
import type { BarrierOption } from '../../contract/shapes.ts';
import { driftOf } from '../../market/interval.ts';
import { type BoundedGreeks, greekScalesOf } from '../greeks/bounds.ts';
import type { ChangeFor, Difference, BumpFractions } from '../greeks/differences.ts';
import type { Valuation } from '../method.ts';
import { thetaFromEquation } from '../valuation.ts';
import { isOpen, type Stage } from './stage.ts';

/** Central differences then err by about 1e-8 of a Greek, or 1e-6 of volga, and rounding by less. */
export const BUMP_SHARES: BumpFractions = { first: 1e-4, second: 6e-4 };

/** A bell's tail, or a corridor's higher sines, bend this many times faster than the length that shapes them. */
const TAIL_STEEPNESS = 3;

/** The shortest distance in log spot over which the terms of today's value, and so their errors, can bend. */
export function shortestBend(first: Stage): number {
  const layer = isOpen(first)
    ? Infinity
    : first.variance / (Math.abs(first.drift) + Math.abs(first.lowerRise) + Math.abs(first.upperRise));
  return Math.min(1, first.deviation, first.upper - first.lower, layer) / TAIL_STEEPNESS;
}

/** One spot's value, with the bound on its price and the distance over which that error bends. */
export interface Valued extends Omit<Valuation, 'theta'> {
  readonly spot: number;
  readonly error: number;
  readonly bend: number;
}

export function greeksAt(
  option: BarrierOption,
  differences: readonly Difference[],
  valued: Valued,
  changeFor: ChangeFor,
): BoundedGreeks {
  const [greeks, greekErrors]: Greeks[] = [{}, {}];
  if (differences.length === 0) return { greeks, greekErrors };
  const { spot, price, delta, gamma, error, bend } = valued;
  const { intervals } = option;
  const unbumped = { price, delta, gamma, theta: thetaFromEquation({ spot, intervals }, valued) };
  const [today, units] = [intervals[0], greekScalesOf(option, spot)];
  const ofDelta = error / (spot * bend);
  const ofSlopes: Partial<Record<Greek, number>> = {
    delta: ofDelta,
    gamma: (2 * ofDelta) / (spot * bend),
    theta: error * (Math.abs(today.rate) + Math.abs(driftOf(today)) / bend + (today.volatility / bend) ** 2),
  };
  for (const difference of differences) {
    const { greek, noiseGain } = difference;
    const value = difference.value(unbumped, changeFor);
    greeks[greek] = value;
    greekErrors[greek] =
      ofSlopes[greek] ??
      noiseGain * (greek === 'vanna' ? ofDelta : error) + difference.bias(value, units[greek] * price, changeFor);
  }
  return { greeks, greekErrors };
}
