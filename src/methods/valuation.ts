import type { Timeline } from '../contract/timeline.ts';
import { isStill } from '../market/interval.ts';
import type { ValueChange, Valuation } from './method.ts';

/** Theta from the Black-Scholes equation, which holds wherever the holder does not exercise. */
export function thetaFromEquation(
  { spot, intervals }: Pick<Timeline, 'spot' | 'intervals'>,
  { price, delta, gamma }: Omit<Valuation, 'theta'>,
) {
  const { rate, dividendYield } = intervals[0];
  const volatility = isStill(intervals[0]) ? 0 : intervals[0].volatility;
  return rate * price - (rate - dividendYield) * spot * delta - 0.5 * (volatility * spot) ** 2 * gamma;
}

export const changeBetween = (base: ValueChange, moved: ValueChange): ValueChange => ({
  price: moved.price - base.price,
  delta: moved.delta - base.delta,
});

/** The error allowed in price units: what the caller asked for, or the default fraction of the contract's scale. */
export function toleranceOf(
  { scale, model, payoff }: Pick<Timeline, 'scale' | 'model' | 'payoff'>,
  asked: number | undefined,
): number {
  return asked ?? scale / model.precision[payoff.type === 'digital' || payoff.type === 'cash' ? 'cash' : 'other'];
}
