// Heston's variance, dv = κ(θ − v)dt + ξ√v dZ, by the quadratic-exponential step of square-root-step.ts.
import type { Timeline } from '../../../contract/timeline.ts';
import { shiftedHeston, varianceProcess } from '../../../market/models/heston.ts';
import type { Heston } from '../../../market/heston/schema.ts';
import { dispersionAt, meanOver, type SquareRootProcess } from '../../../numerics/square-root-process.ts';
import type { Draws } from '../draws.ts';
import { hasContinuousBarrier, type PathPeriod } from '../periods.ts';
import { nextLevel, stepOf } from './square-root-step.ts';
import { type PathModel, stepsForBias } from './path-model.ts';

/** Microseconds. */
export const VARIANCE_STEP_COST = 0.06;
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

/** `renewals` is ξ²T over the mean variance: how often the noise replaces the variance within the contract's life. */
export function stepsForVariance(timeline: Timeline, process: SquareRootProcess, paths: number): number {
  const { maturity } = timeline;
  const renewals = (maturity * process.volatility ** 2) / meanOver(process, 0, maturity);
  const dispersion = Math.min(dispersionAt(process, maturity), 10);
  const secondOrder = 0.3 + 0.1 * (process.meanReversion * maturity) ** 2 + 0.2 * renewals;
  const firstOrder = hasContinuousBarrier(timeline) ? 0.01 * Math.sqrt(renewals * dispersion) : 0;
  return stepsForBias(secondOrder, firstOrder, paths);
}

export const hestonPathModel = (unbumped: Timeline, heston: Heston): PathModel => ({
  stepsFor: (paths) => stepsForVariance(unbumped, varianceProcess(heston), paths),
  stepCost: VARIANCE_STEP_COST,
  correlation: () => heston.correlation,
  diffusion(shift, periods) {
    const variance = new VariancePath(varianceProcess(shiftedHeston(heston, shift.volatility)), periods);
    const diffusion = { tables: [], variance };
    return () => diffusion;
  },
});
