// Heston's variance, dv = κ(θ − v)dt + ξ√v dZ, by the quadratic-exponential step of square-root-step.ts.
import type { SquareRootProcess } from '../../../numerics/square-root-process.ts';
import type { Draws } from '../draws.ts';
import type { PathPeriod } from '../periods.ts';
import { nextLevel, stepOf } from './square-root-step.ts';

/** A floor on ξ. The spot's shock is the variance's divided by ξ, which keeps eight digits down to this. */
const MIN_VOLATILITY = 1e-8;

/** The path of a variance, and of the martingale ∫√v dW that moves the spot. */
export class VariancePath {
  /** For each step, ∫v dt and ∫√v dW. */
  readonly integrals: Float64Array;
  readonly shocks: Float64Array;
  /** For each step, 1/E[∫v dt] and its root, which scale the two to a leverage's tables; 1 without a leverage. */
  readonly scales: Float64Array;
  readonly rootScales: Float64Array;
  private readonly process: SquareRootProcess;
  private readonly schemes;

  constructor(process: SquareRootProcess, periods: readonly PathPeriod[], scales?: readonly number[]) {
    const { meanReversion, correlation } = process;
    const volatility = Math.max(process.volatility, MIN_VOLATILITY);
    this.process = process;
    this.schemes = periods.map(({ first, end, years }) => {
      const step = stepOf({ ...process, volatility }, years);
      // ξ∫√v dZ is the variance's innovation plus its mean reversion. The rest of the spot's shock is independent.
      const loading = (correlation * (1 + meanReversion * step.endWeight)) / volatility;
      const residualFraction = Math.max(1 - (2 * correlation ** 2 * step.endWeight) / years, 0);
      return { first, end, ...step, loading, residualFraction };
    });
    const steps = periods[periods.length - 1].end;
    [this.integrals, this.shocks] = [new Float64Array(steps), new Float64Array(steps)];
    this.scales = scales ? Float64Array.from(scales) : new Float64Array(steps).fill(1);
    this.rootScales = this.scales.map(Math.sqrt);
  }

  build({ residual, factor }: Draws): void {
    const { integrals, shocks } = this;
    let variance = this.process.today;
    for (const { first, end, decay, inflow, unit, endWeight, fixed, loading, residualFraction } of this.schemes) {
      for (let step = first; step < end; step++) {
        const decayed = decay * variance;
        const mean = decayed + inflow;
        const next = mean > 1e-100 ? nextLevel(mean, (unit * (mean + decayed)) / (mean * mean), factor[step]) : 0;
        integrals[step] = Math.max(fixed + endWeight * (variance + next), 1e-30);
        shocks[step] = loading * (next - mean) + Math.sqrt(residualFraction * integrals[step]) * residual[step];
        variance = next;
      }
    }
  }

  /** ∫v dt for a bridge that hits a barrier: v moves with the `shock` that takes it halfway, by a factor of ¼ to 4. */
  integralTowards(step: number, years: number, shock: number): number {
    const integral = this.integrals[step];
    const change = this.process.correlation * this.process.volatility * shock * years;
    return integral + Math.min(Math.max(change, -0.75 * integral), 3 * integral);
  }
}
