import type { RateModel } from '../../market/schema.ts';
import { normalCdf } from '../../numerics/normal.ts';
import type { Draws } from './draws.ts';
import type { Leg } from './legs.ts';
import { COUPLING_CELLS, couplingTable, EXPONENTIAL_FROM } from './rate-coupling.ts';

/** Lower bounds on P(Z > z) for z up to each eighth, which spare most paths at zero the normal distribution. */
const TAIL_BOUNDS = Float64Array.from({ length: 128 }, (_, eighths) => normalCdf(-(eighths + 1) / 8));

/** A draw with this mean, and a variance of `spread` times its square, that is never negative. */
function nextRate(mean: number, spread: number, z: number): number {
  if (spread <= EXPONENTIAL_FROM) {
    const steady = Math.sqrt(1 - spread / 2);
    const noisy = spread / (2 + 2 * steady);
    return mean * (steady + z * (2 * Math.sqrt(steady * noisy) + noisy * z));
  }
  const positive = 2 / (1 + spread);
  if (TAIL_BOUNDS[Math.min(Math.max(0, 8 * z) | 0, 127)] >= positive) return 0;
  const tail = normalCdf(-z);
  return tail < positive ? (mean / positive) * Math.log(positive / tail) : 0;
}

/**
 * Paths of the CIR rate by Andersen's quadratic-exponential scheme (2008). A step has the exact mean and variance
 * whether or not Feller's condition holds, and is driven by the Brownian motion that the spot feels too.
 */
export class ShortRate {
  private readonly today: number;
  private readonly stretches;
  private readonly coupling: Float64Array;
  private readonly slack: Float64Array;

  constructor({ meanReversion, longRunRate, volatility }: RateModel, legs: readonly Leg[]) {
    this.today = legs[0].rate;
    this.coupling = couplingTable((2 * meanReversion * longRunRate) / volatility ** 2);
    this.slack = this.coupling.map((coupling) => Math.sqrt(1 - coupling ** 2));
    this.stretches = legs.map(({ first, end, years }) => {
      const pull = meanReversion * years;
      const reverted = -Math.expm1(-pull);
      // The trapezoid rule, bent so that it is exact for a rate that only reverts.
      const endWeight = pull < 1e-8 ? years / 2 : Math.tanh(pull / 2) / meanReversion;
      return {
        first,
        end,
        kept: 1 - reverted,
        inflow: longRunRate * reverted,
        unit: 0.5 * volatility ** 2 * (pull < 1e-12 ? years : reverted / meanReversion),
        endWeight,
        fixedInterest: longRunRate * (years - 2 * endWeight),
      };
    });
  }

  /** Fills `accrued` with the integral of the rate up to the end of each step. */
  accrue({ common, spare }: Draws, accrued: Float64Array): void {
    const { coupling, slack } = this;
    let rate = this.today;
    let sum = 0;
    for (const { first, end, kept, inflow, unit, endWeight, fixedInterest } of this.stretches) {
      for (let step = first; step < end; step++) {
        const carried = kept * rate;
        const mean = carried + inflow;
        let next = 0;
        if (mean > 1e-100) {
          const cell = (COUPLING_CELLS * Math.sqrt(carried / (carried + unit)) + 0.5) | 0;
          const z = coupling[cell] * common[step] + slack[cell] * spare[step];
          next = nextRate(mean, (unit * (mean + carried)) / (mean * mean), z);
        }
        accrued[step + 1] = sum += fixedInterest + endWeight * (rate + next);
        rate = next;
      }
    }
  }
}
