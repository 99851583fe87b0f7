// Paths under a random variance: Heston's, alone or times a leverage.
import { barriersOf } from '../../../contract/states.ts';
import type { Timeline } from '../../../contract/timeline.ts';
import { shiftedHeston, varianceProcess } from '../../../market/models/heston.ts';
import type { Heston } from '../../../market/heston/schema.ts';
import { dispersionAt, meanOver, type SquareRootProcess } from '../../../numerics/square-root-process.ts';
import type { Draws } from '../draws.ts';
import { afterDividend, type Leg, nearestLine } from '../legs.ts';
import { nextLevel, stepOf } from './square-root-step.ts';
import type { PathModel } from './paths.ts';

/** Microseconds. */
export const VARIANCE_STEP_COST = 0.06;
/** The spot's shock is the variance's over its volatility, which keeps eight digits down to this. */
const LEAST_VOLATILITY = 1e-8;

/** The path of a variance, and of the martingale ∫√v dW that moves the spot. */
export class VariancePath {
  /** For each step, ∫v dt and ∫√v dW. */
  readonly clocks: Float64Array;
  readonly shocks: Float64Array;
  private readonly process: SquareRootProcess;
  private readonly stretches;

  constructor(process: SquareRootProcess, legs: readonly Leg[]) {
    const { meanReversion, correlation } = process;
    const volatility = Math.max(process.volatility, LEAST_VOLATILITY);
    this.process = process;
    this.stretches = legs.map(({ first, end, years }) => {
      const step = stepOf({ ...process, volatility }, years);
      // ξ∫√v dZ is the variance's surprise with what reversion took of it. The rest of the shock is independent.
      const loading = (correlation * (1 + meanReversion * step.endWeight)) / volatility;
      return {
        first,
        end,
        ...step,
        loading,
        ownShare: Math.max(1 - (2 * correlation ** 2 * step.endWeight) / years, 0),
      };
    });
    [this.clocks, this.shocks] = [0, 0].map(() => new Float64Array(legs[legs.length - 1].end));
  }

  build({ own, common }: Draws): void {
    const { clocks, shocks } = this;
    let level = this.process.today;
    for (const { first, end, kept, inflow, unit, endWeight, fixed, loading, ownShare } of this.stretches) {
      for (let step = first; step < end; step++) {
        const carried = kept * level;
        const mean = carried + inflow;
        const next = mean > 1e-100 ? nextLevel(mean, (unit * (mean + carried)) / (mean * mean), common[step]) : 0;
        clocks[step] = Math.max(fixed + endWeight * (level + next), 1e-30);
        shocks[step] = loading * (next - mean) + Math.sqrt(ownShare * clocks[step]) * own[step];
        level = next;
      }
    }
  }

  /** The clock of a bridge that meets a line. Half way there, after this shock more, the variance has moved with it. */
  clockTowards(step: number, years: number, shock: number): number {
    const clock = this.clocks[step];
    const lift = this.process.correlation * this.process.volatility * shock * years;
    return clock + Math.min(Math.max(lift, -0.75 * clock), 3 * clock);
  }
}

/** The constants are an envelope of measured biases, in deviations of one path. */
export function stepsForVariance({ maturity, states }: Timeline, process: SquareRootProcess, paths: number): number {
  const watched = states.some(({ rules }) => rules.some((each) => barriersOf(each).length > 0));
  const renewals = (maturity * process.volatility ** 2) / meanOver(process, 0, maturity);
  const dispersion = Math.min(dispersionAt(process, maturity), 10);
  const secondOrder = 0.3 + 0.1 * (process.meanReversion * maturity) ** 2 + 0.2 * renewals;
  const firstOrder = watched ? 0.01 * Math.sqrt(renewals * dispersion) : 0;
  const allowed = 0.5 / Math.sqrt(paths);
  return Math.ceil(Math.max(Math.sqrt(secondOrder / allowed), firstOrder / allowed));
}

export const hestonPathModel = (unbumped: Timeline, heston: Heston): PathModel => ({
  stepsFor: (paths) => stepsForVariance(unbumped, varianceProcess(heston), paths),
  stepCost: VARIANCE_STEP_COST,
  setupCost: () => 0,
  correlation: () => heston.correlation,
  paths({ spot }, shift, legs, draws) {
    const path = new VariancePath(varianceProcess(shiftedHeston(heston, shift.volatility)), legs);
    return {
      build(offset, moves, variances) {
        path.build(draws);
        let x = Math.log(spot) + offset;
        for (const leg of legs) {
          const { first, end, years, rate, interval, hasLines } = leg;
          const carry = (rate - interval.dividendYield) * years;
          for (let step = first; step < end; step++) {
            const move = carry + path.shocks[step] - 0.5 * path.clocks[step];
            moves[step] = move;
            if (hasLines) {
              const middle = x + 0.5 * move;
              variances[step] = path.clockTowards(
                step,
                years,
                0.5 * (nearestLine(leg, step - first + 0.5, middle) - middle),
              );
            }
            x += move;
          }
          x = afterDividend(interval, x);
        }
      },
    };
  },
});
