// Black-Scholes under a CIR short rate.
import { hasContinuousBarrier, type Timeline } from '../../../contract/timeline.ts';
import { totalVariance } from '../../../market/interval.ts';
import type { RateModel } from '../../../market/models/cir.ts';
import { cirBond } from '../../../numerics/cir-bond.ts';
import { type PathModel, stepsForBias } from './path-model.ts';
import { ShortRate } from './short-rate.ts';

/** test/monte-carlo/cir.long.test.ts guards these coefficients of the bias. */
function stepsForRate(timeline: Timeline, model: RateModel, paths: number): number {
  const { maturity, intervals } = timeline;
  const { meanReversion, longRunRate, volatility, correlation } = model;
  const monitored = hasContinuousBarrier(timeline);
  if (volatility === 0 && !monitored) return 1;
  const { rate } = intervals[0];
  const reversion = meanReversion * maturity;
  const level = Math.max(rate, longRunRate * Math.min(1, reversion));
  const deviation = Math.sqrt(totalVariance(timeline));
  const noise = (volatility * Math.sqrt((level * maturity ** 3) / 3)) / (1 + reversion / 2) / deviation;
  const curvature = monitored ? (reversion * Math.abs(longRunRate - rate) * maturity) / deviation : 0;
  const secondOrder = 0.3 + 0.06 * reversion ** 2 + noise + 0.1 * curvature;
  // Where the rate spends time at zero, a bias of lower order is left in its correlation with the spot.
  const diffused = volatility ** 2 * maturity;
  const atZero = diffused > 0 ? Math.max(0, diffused - 2 * reversion * longRunRate) / (diffused + 4 * rate) : 0;
  return stepsForBias(secondOrder, 0.2 * Math.abs(correlation) * atZero, paths);
}

export const cirPathModel = (unbumped: Timeline, model: RateModel): PathModel => ({
  stepsFor: (paths) => stepsForRate(unbumped, model, paths),
  correlation: () => model.correlation,
  shortRate: {
    meanReversion: model.meanReversion,
    zeroRate({ maturity, intervals }) {
      const { duration, logLevel } = cirBond(model, maturity);
      return (duration * intervals[0].rate - logLevel) / maturity;
    },
    sampler: (periods) => new ShortRate(model, periods),
  },
});
