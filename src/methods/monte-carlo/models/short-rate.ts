import type { RateModel } from '../../../market/schema.ts';
import type { Draws } from '../draws.ts';
import type { Leg } from '../legs.ts';
import { COUPLING_CELLS, couplingTable } from './rate-coupling.ts';
import { nextLevel, stepOf } from './square-root-step.ts';

/** Paths of the CIR rate, driven by the Brownian motion that the spot feels too. */
export class ShortRate {
  private readonly today: number;
  private readonly stretches;
  private readonly coupling: Float64Array;
  private readonly slack: Float64Array;

  constructor({ meanReversion, longRunRate, volatility }: RateModel, legs: readonly Leg[]) {
    this.today = legs[0].rate;
    this.coupling = couplingTable((2 * meanReversion * longRunRate) / volatility ** 2);
    this.slack = this.coupling.map((coupling) => Math.sqrt(1 - coupling ** 2));
    const process = { meanReversion, longRun: longRunRate, volatility };
    this.stretches = legs.map(({ first, end, years }) => ({ first, end, ...stepOf(process, years) }));
  }

  /** Fills `accrued` with the integral of the rate up to the end of each step. */
  accrue({ common, spare }: Draws, accrued: Float64Array): void {
    const { coupling, slack } = this;
    let rate = this.today;
    let sum = 0;
    for (const { first, end, kept, inflow, unit, endWeight, fixed } of this.stretches) {
      for (let step = first; step < end; step++) {
        const carried = kept * rate;
        const mean = carried + inflow;
        let next = 0;
        if (mean > 1e-100) {
          const cell = (COUPLING_CELLS * Math.sqrt(carried / (carried + unit)) + 0.5) | 0;
          const z = coupling[cell] * common[step] + slack[cell] * spare[step];
          next = nextLevel(mean, (unit * (mean + carried)) / (mean * mean), z);
        }
        accrued[step + 1] = sum += fixed + endWeight * (rate + next);
        rate = next;
      }
    }
  }
}
