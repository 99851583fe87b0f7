import type { Timeline } from '../contract/timeline.ts';
import { type MarketBump, shifted } from '../market/interval.ts';
import { hasRandomVariance } from '../market/models/model.ts';
import type { ValueChange, Valuation } from './method.ts';

/** Theta from the Black-Scholes equation, which holds wherever the holder does not exercise. */
export function thetaFromEquation(
  { spot, intervals }: Pick<Timeline, 'spot' | 'intervals'>,
  { price, delta, gamma }: Omit<Valuation, 'theta'>,
) {
  const { rate, dividendYield, volatility } = intervals[0];
  return rate * price - (rate - dividendYield) * spot * delta - 0.5 * (volatility * spot) ** 2 * gamma;
}

/** Values each of a task's bumps with `value`, which must keep the discretisation that gave `base`. */
export function changesFrom<Shape extends Pick<Timeline, 'intervals'>>(
  { timeline, bumps }: { timeline: Shape; bumps: readonly MarketBump[] },
  base: ValueChange,
  value: (bumped: Shape) => ValueChange,
): ValueChange[] {
  return bumps.map((bump) => {
    const { price, delta } = value(shifted(timeline, bump));
    return { price: price - base.price, delta: delta - base.delta };
  });
}

/** The error allowed in price units: what the caller asked for, or the default share of the contract's scale. */
export function toleranceOf(
  { scale, model, payoff }: Pick<Timeline, 'scale' | 'model' | 'payoff'>,
  asked: number | undefined,
): number {
  if (hasRandomVariance(model) && (payoff.type === 'digital' || payoff.type === 'cash')) return asked ?? scale / 1e4;
  return asked ?? scale / (model.type === 'black-scholes' ? 1e6 : 1e5);
}
