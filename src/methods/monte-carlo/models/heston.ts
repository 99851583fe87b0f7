import { hasContinuousBarrier, type Timeline } from '../../../contract/timeline.ts';
import { type HestonModel, varianceProcess } from '../../../market/models/heston.ts';
import { dispersionAt, meanOver, type SquareRootProcess } from '../../../numerics/square-root-process.ts';
import { type PathModel, stepsForBias } from './path-model.ts';
import { VariancePath } from './variance.ts';

/** Microseconds. */
export const VARIANCE_STEP_COST = 0.06;

/** `renewals` is ξ²T over the mean variance: how often the noise replaces the variance within the contract's life. */
export function stepsForVariance(timeline: Timeline, process: SquareRootProcess, paths: number): number {
  const { maturity } = timeline;
  const renewals = (maturity * process.volatility ** 2) / meanOver(process, 0, maturity);
  const dispersion = Math.min(dispersionAt(process, maturity), 10);
  const secondOrder = 0.3 + 0.1 * (process.meanReversion * maturity) ** 2 + 0.2 * renewals;
  const firstOrder = hasContinuousBarrier(timeline) ? 0.01 * Math.sqrt(renewals * dispersion) : 0;
  return stepsForBias(secondOrder, firstOrder, paths);
}

export const hestonPathModel = (unbumped: Timeline, heston: HestonModel): PathModel => ({
  stepsFor: (paths) => stepsForVariance(unbumped, varianceProcess(heston), paths),
  stepCost: VARIANCE_STEP_COST,
  correlation: () => heston.correlation,
  diffusion(bump, periods) {
    const variance = new VariancePath(varianceProcess(heston.bumped(bump)), periods);
    const diffusion = { tables: [], variance };
    return () => diffusion;
  },
});
