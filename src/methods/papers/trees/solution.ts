import { linearPayoff, payoffAt, payoffSlopeAt } from '../../../contract/payoff.ts';
import { bumpedOption, type BarrierOption } from '../../../contract/shapes.ts';
import type { BumpedSolution, BumpedTask } from '../../greeks/bumped-method.ts';
import type { BumpSizing } from '../../greeks/bump-sizes.ts';
import type { Valuation } from '../../method.ts';
import { changeBetween } from '../../valuation.ts';

/** Small enough to give the thesis's printed vegas. An exercise boundary moves by whole layers. */
export const BUMPING: BumpSizing = { fraction: 2e-3, snapsToNodes: true };

/** Whether a value is no more than a payoff, but for rounding. */
export const isExercised = (value: number, payoff: number): boolean => payoff > 0 && value <= payoff * (1 + 1e-11);

/**
 * Bounds a valuation by exercise and by zero, and adds the task's bumps. `value` must keep one discretisation; the
 * bumps are measured from `origin`, which is `base` unless `value` is a smoothed form of what gave that.
 */
export function solutionOf(
  task: Pick<BumpedTask<never, BarrierOption>, 'timeline' | 'bumps'>,
  base: Valuation,
  value: (moved: BarrierOption) => Valuation,
  origin = base,
): BumpedSolution {
  const { spot, payoff, exercise, knock } = task.timeline;
  const piece = linearPayoff(payoff);
  if (exercise === 'american' && knock === 'out' && isExercised(base.price, payoffAt(piece, spot))) {
    const changes = task.bumps.map(() => ({ price: 0, delta: 0 }));
    return { price: payoffAt(piece, spot), delta: payoffSlopeAt(piece, spot), gamma: 0, theta: 0, changes };
  }
  const changes = task.bumps.map((bump) => changeBetween(origin, value(bumpedOption(task.timeline, bump))));
  return { ...base, price: Math.max(base.price, 0), changes };
}
