import type { Timeline } from '../../../contract/timeline.ts';
import { totalVariance } from '../../../market/interval.ts';
import type { RateModel } from '../../../market/schema.ts';
import { cirBond } from '../../../numerics/cir-bond.ts';
import type { Draws } from '../draws.ts';
import { hasContinuousBarrier, type PathPeriod } from '../periods.ts';
import { type PathModel, stepsForBias } from './path-model.ts';
import { COUPLING_CELLS, couplingTable } from './rate-coupling.ts';
import { nextLevel, stepOf } from './square-root-step.ts';

/** Paths of the CIR rate, dr = κ(θ − r)dt + σr√r dZ, where Z is correlated with the spot. */
export class ShortRate {
  private readonly today: number;
  private readonly schemes;
  private readonly coupling: Float64Array;
  private readonly complement: Float64Array;

  constructor({ meanReversion, longRunRate, volatility }: RateModel, periods: readonly PathPeriod[]) {
    this.today = periods[0].rate;
    this.coupling = couplingTable((2 * meanReversion * longRunRate) / volatility ** 2);
    this.complement = this.coupling.map((coupling) => Math.sqrt(1 - coupling ** 2));
    const process = { meanReversion, longRun: longRunRate, volatility };
    this.schemes = periods.map(({ first, end, years }) => ({ first, end, ...stepOf(process, years) }));
  }

  /** Fills `accrued` with the integral of the rate up to the end of each step. */
  accrue({ factor, spare }: Draws, accrued: Float64Array): void {
    const { coupling, complement } = this;
    let rate = this.today;
    let sum = 0;
    for (const { first, end, decay, inflow, unit, endWeight, fixed } of this.schemes) {
      for (let step = first; step < end; step++) {
        const decayed = decay * rate;
        const mean = decayed + inflow;
        let next = 0;
        if (mean > 1e-100) {
          const cell = (COUPLING_CELLS * Math.sqrt(decayed / (decayed + unit)) + 0.5) | 0;
          const z = coupling[cell] * factor[step] + complement[cell] * spare[step];
          next = nextLevel(mean, (unit * (mean + decayed)) / (mean * mean), z);
        }
        accrued[step + 1] = sum += fixed + endWeight * (rate + next);
        rate = next;
      }
    }
  }
}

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
