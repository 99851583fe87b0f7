import type { RateModel } from '../../../market/models/cir.ts';
import type { Draws } from '../draws.ts';
import type { PathPeriod } from '../periods.ts';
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
