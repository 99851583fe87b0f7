// Heston's model: dS/S = (r − q)dt + √v dW and dv = κ(θ − v)dt + ξ√v dZ.
import type { Timeline } from '../../../../contract/timeline.ts';
import { type HestonModel, varianceProcess } from '../../../../market/models/heston.ts';
import { realLogMoment } from '../../../../market/heston/moments.ts';
import type { Heston } from '../../../../market/heston/schema.ts';
import { bumped } from '../../../../market/bump.ts';
import { meanOver } from '../../../../numerics/square-root-process.ts';
import type { Dispersal, DispersalModel } from '../mesh/domain.ts';
import type { Dynamics } from './dynamics.ts';
import { varianceCoefficients, varianceDynamics } from './variance.ts';

/** The spot is a martingale, so it never passes e^16 times its forward with a chance over e^−16. */
const MAX_DISTANCE = 16;
// The bound holds for any moment, so a coarse geometric search for the best one is enough.
const POWER_RATIO = 0.7;
const POWERS = 30;

/** Chernoff's bound with Doob's inequality: the tails are exponential, and far wider than a normal law's. */
function tailsOf(heston: Heston, time: number, deviations: number): Pick<Dispersal, 'down' | 'up'> {
  const first = deviations / Math.sqrt(time * meanOver(varianceProcess(heston), 0, time));
  const distance = (powerAt: (excess: number) => number) => {
    let min = Infinity;
    for (let tried = 0, excess = first; tried < POWERS; tried++, excess *= POWER_RATIO) {
      const bound = (realLogMoment(heston, time, powerAt(excess)) + deviations ** 2 / 2) / excess;
      if (bound > min) break;
      min = bound;
    }
    return Math.min(min, MAX_DISTANCE);
  };
  return { down: distance((excess) => -excess), up: distance((excess) => 1 + excess) };
}

function dispersalOf(heston: Heston, deviations: number): DispersalModel {
  let variance = 0;
  return ({ from, to, volatility, rate, dividendYield }) => {
    const carry = rate - dividendYield;
    variance += volatility ** 2 * (to - from);
    const drifts = { min: carry, likely: carry - volatility ** 2 / 2, max: carry };
    return { ...tailsOf(heston, to, deviations), drifts, deviation: Math.sqrt(variance) };
  };
}

export function hestonDynamics(timeline: Timeline, heston: HestonModel): Dynamics {
  const factor = varianceProcess(heston);
  const volatilities = timeline.intervals.map(({ from, to }) => Math.sqrt(meanOver(factor, from, to)));
  return {
    ...varianceDynamics(timeline, volatilities, factor),
    dispersal: (deviations) => dispersalOf(heston, deviations),
    coefficients(bump) {
      const moved = bumped({ ...timeline, model: heston }, bump);
      return {
        ...varianceCoefficients(moved, varianceProcess(moved.model)),
        steady: true,
        fillBySpot: (_interval, _time, _spots, target) => target.fill(1),
      };
    },
  };
}
