// The Greeks of the formulas, with their bounds.
import type { Greeks } from '../../api/answer.ts';
import type { Greek } from '../../api/request.ts';
import type { BarrierOption } from '../../contract/shapes.ts';
import { driftOf } from '../../market/interval.ts';
import { type BoundedGreeks, greekScalesOf } from '../greeks/bounds.ts';
import type { BumpFractions } from '../greeks/bump-sizes.ts';
import type { ChangeFor, Difference } from '../greeks/differences.ts';
import type { Valuation } from '../method.ts';
import { thetaFromEquation } from '../valuation.ts';
import { hasNoBarrier, type AnalyticPeriod } from './period.ts';

/** Central differences then err by about 1e-8 of a Greek, or 1e-6 of volga, and rounding by less. */
export const BUMP_FRACTIONS: BumpFractions = { first: 1e-4, second: 6e-4 };

/** An empirical margin: a normal tail, or a corridor's higher sines, vary this much faster than their length scale. */
const TAIL_STEEPNESS = 3;

/** The shortest distance in log spot over which the terms of today's value, and so their errors, vary. */
export function lengthScaleOf(first: AnalyticPeriod): number {
  const layer = hasNoBarrier(first)
    ? Infinity
    : first.variance / (Math.abs(first.drift) + Math.abs(first.lowerRise) + Math.abs(first.upperRise));
  return Math.min(1, first.deviation, first.upper - first.lower, layer) / TAIL_STEEPNESS;
}

/** One spot's valuation, with the bound on its price and the length scale of that error. */
export interface BoundedValuation extends Omit<Valuation, 'theta'> {
  readonly spot: number;
  readonly error: number;
  readonly lengthScale: number;
}

export function greeksAt(
  option: BarrierOption,
  differences: readonly Difference[],
  valued: BoundedValuation,
  changeFor: ChangeFor,
): BoundedGreeks {
  const [greeks, greekErrors]: Greeks[] = [{}, {}];
  if (differences.length === 0) return { greeks, greekErrors };
  const { spot, price, delta, gamma, error, lengthScale } = valued;
  const { intervals } = option;
  const unbumped = { price, delta, gamma, theta: thetaFromEquation({ spot, intervals }, valued) };
  const [today, units] = [intervals[0], greekScalesOf(option, spot)];
  const ofDelta = error / (spot * lengthScale);
  const ofSlopes: Partial<Record<Greek, number>> = {
    delta: ofDelta,
    gamma: (2 * ofDelta) / (spot * lengthScale),
    theta:
      error * (Math.abs(today.rate) + Math.abs(driftOf(today)) / lengthScale + (today.volatility / lengthScale) ** 2),
  };
  for (const difference of differences) {
    const { greek } = difference;
    const value = difference.value(unbumped, changeFor);
    greeks[greek] = value;
    greekErrors[greek] =
      ofSlopes[greek] ?? difference.noise(error, ofDelta) + difference.bias(value, units[greek] * price, changeFor);
  }
  return { greeks, greekErrors };
}
