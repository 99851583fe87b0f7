// The path loop of every model whose volatility depends on the path: dx = (r − q − L²v/2)dt + L(t, x)·√v dW in log
// spot x. Local volatility has no variance v, Heston's model no leverage L, and stochastic-local volatility has both.
import type { Draws } from '../draws.ts';
import { afterDividend, type PathPeriod, nearestBarrier } from '../periods.ts';
import type { StepTable } from './step-table.ts';
import type { VariancePath } from './variance.ts';

export interface Diffusion {
  /** L at each step; empty where it is 1. */
  readonly tables: readonly StepTable[];
  readonly variance: VariancePath | undefined;
}

/** Writes each step's increment of log spot, without dividends, and the variance of its Brownian bridge. */
export function evolve(
  { tables, variance }: Diffusion,
  periods: readonly PathPeriod[],
  draws: Draws,
  start: number,
  moves: Float64Array,
  variances: Float64Array,
): void {
  const leveraged = tables.length > 0;
  const { residual } = draws;
  variance?.build(draws);
  let x = start;
  for (const period of periods) {
    const { first, end, years, rate, interval, hasBarriers } = period;
    const carry = (rate - interval.dividendYield) * years;
    for (let step = first; step < end; step++) {
      let move = carry;
      if (!variance) move += tables[step].move(x + carry / 2, residual[step]);
      else if (!leveraged) move = carry + variance.shocks[step] - 0.5 * variance.integrals[step];
      else {
        const shock = variance.rootScales[step] * variance.shocks[step];
        move += tables[step].move(x + carry / 2, shock, variance.scales[step] * variance.integrals[step]);
      }
      moves[step] = move;
      if (hasBarriers) {
        // A bridge that hits a barrier takes the volatility halfway to it.
        const middle = x + 0.5 * move;
        const barrier = nearestBarrier(period, step - first + 0.5, middle);
        if (variance) {
          const halfway = 0.5 * (barrier - middle);
          const leverage = leveraged ? variance.rootScales[step] * tables[step].spreadAt(middle + halfway) : 1;
          variances[step] = leverage * leverage * variance.integralTowards(step, years, halfway / leverage);
        } else variances[step] = tables[step].spreadAt(0.5 * (middle + barrier)) ** 2;
      }
      x += move;
    }
    x = afterDividend(interval, x);
  }
}
