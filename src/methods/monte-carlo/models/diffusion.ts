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
      const rootScale = variance ? variance.rootScales[step] : 1;
      const shock = variance ? rootScale * variance.shocks[step] : residual[step];
      const integral = variance ? variance.scales[step] * variance.integrals[step] : 1;
      const move = leveraged ? carry + tables[step].move(x + carry / 2, shock, integral) : carry + shock - integral / 2;
      moves[step] = move;
      if (hasBarriers) {
        // A bridge that hits a barrier takes the volatility halfway to it.
        const middle = x + 0.5 * move;
        const barrier = nearestBarrier(period, step - first + 0.5, middle);
        const halfGap = 0.5 * (barrier - middle);
        const halfway = variance ? middle + halfGap : 0.5 * (middle + barrier);
        const leverage = leveraged ? rootScale * tables[step].spreadAt(halfway) : 1;
        variances[step] =
          leverage * leverage * (variance ? variance.integralTowards(step, years, halfGap / leverage) : 1);
      }
      x += move;
    }
    x = afterDividend(interval, x);
  }
}
