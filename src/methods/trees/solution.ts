import { linearPiece, payoffAt, payoffSlopeAt } from '../../contract/payoff.ts';
import { NO_SHIFT, type Timeline } from '../../contract/timeline.ts';
import type { Change, Solution, Task, Valuation } from '../method.ts';
import { changesFrom } from '../valuation.ts';

/** Small enough to give the thesis's printed vegas. */
export const RELATIVE_BUMP = 2e-3;

/** An exercise boundary moves by whole layers, so a bump sees its share of volga only if it is this much wider. */
const AMERICAN_WIDENING = 10;

type Bumping = Pick<Task, 'timeline' | 'bumps'>;

/** Reads each volatility bump off the parabola through two wider ones. */
function widenedChanges({ timeline, bumps }: Bumping, origin: Change, value: (bumped: Timeline) => Change): Change[] {
  const width = AMERICAN_WIDENING * Math.max(0, ...bumps.map(({ volatility }) => volatility));
  const wide = width === 0 ? [] : [width, -width].map((volatility) => ({ ...NO_SHIFT, volatility }));
  const [up, down] = changesFrom({ timeline, bumps: wide }, origin, value);
  return bumps.map((bump) => {
    if (bump.volatility === 0) return changesFrom({ timeline, bumps: [bump] }, origin, value)[0];
    const share = bump.volatility / width;
    const change = (of: keyof Change) => (share * (up[of] - down[of] + share * (up[of] + down[of]))) / 2;
    return { price: change('price'), delta: change('delta') };
  });
}

/** Whether a value is no more than a payoff, but for rounding. */
export const isExercised = (value: number, payoff: number): boolean => payoff > 0 && value <= payoff * (1 + 1e-11);

/**
 * Bounds a valuation by exercise and by zero, and adds the task's bumps. `value` must keep one discretisation; the
 * bumps are measured from `origin`, which is `base` unless `value` is a smoothed form of what gave that.
 */
export function solutionOf(
  task: Bumping,
  base: Valuation,
  value: (bumped: Timeline) => Valuation,
  origin = base,
): Solution {
  const { spot, payoff, exercise, knock } = task.timeline;
  const piece = linearPiece(payoff);
  if (exercise === 'american' && knock === 'out' && isExercised(base.price, payoffAt(piece, spot))) {
    const changes = task.bumps.map(() => ({ price: 0, delta: 0 }));
    return { price: payoffAt(piece, spot), delta: payoffSlopeAt(piece, spot), gamma: 0, theta: 0, changes };
  }
  const changes = (exercise === 'american' ? widenedChanges : changesFrom)(task, origin, value);
  return { ...base, price: Math.max(base.price, 0), changes };
}
