// Heston's variance: the factor scales the spot's diffusion.
import type { Timeline } from '../../../../contract/timeline.ts';
import { shiftedHeston, varianceProcess } from '../../../../market/models/heston/model.ts';
import { realLogMoment } from '../../../../market/models/heston/moments.ts';
import type { Heston } from '../../../../market/models/heston/schema.ts';
import { shifted } from '../../../../market/interval.ts';
import { meanOver } from '../../../../numerics/square-root-process.ts';
import type { Dynamics, Spread, Spreading } from '../dynamics.ts';
import { varianceCoefficients, varianceDynamics } from './variance.ts';

/** The spot is a martingale, so it never passes e^16 times its forward with a chance over e^−16. */
const FURTHEST = 16;
const POWER_RATIO = 0.7;
const POWERS = 30;

/** Chernoff's bound with Doob's inequality: the tails are exponential, and far wider than a normal law's. */
function tailsOf(heston: Heston, time: number, deviations: number): Pick<Spread, 'down' | 'up'> {
  const first = deviations / Math.sqrt(time * meanOver(varianceProcess(heston), 0, time));
  const distance = (powerAt: (excess: number) => number) => {
    let least = Infinity;
    for (let tried = 0, excess = first; tried < POWERS; tried++, excess *= POWER_RATIO) {
      const bound = (realLogMoment(heston, time, powerAt(excess)) + deviations ** 2 / 2) / excess;
      if (bound > least) break;
      least = bound;
    }
    return Math.min(least, FURTHEST);
  };
  return { down: distance((excess) => -excess), up: distance((excess) => 1 + excess) };
}

function spreadingOf(heston: Heston, deviations: number): Spreading {
  let variance = 0;
  return ({ from, to, volatility, rate, dividendYield }) => {
    const carry = rate - dividendYield;
    variance += volatility ** 2 * (to - from);
    const drifts = { least: carry, likely: carry - volatility ** 2 / 2, most: carry };
    return { ...tailsOf(heston, to, deviations), drifts, deviation: Math.sqrt(variance) };
  };
}

export function hestonDynamics(timeline: Timeline, heston: Heston): Dynamics {
  const factor = varianceProcess(heston);
  const intervals = timeline.intervals.map((interval) => ({
    ...interval,
    volatility: Math.sqrt(meanOver(factor, interval.from, interval.to)),
  }));
  return {
    ...varianceDynamics({ ...timeline, intervals }, factor),
    spreading: (deviations) => spreadingOf(heston, deviations),
    coefficients: (shift) => ({
      ...varianceCoefficients(shifted(timeline, shift), varianceProcess(shiftedHeston(heston, shift.volatility))),
      steady: true,
      fillRows: (_interval, _time, _spots, volatilities) => volatilities.fill(1),
    }),
  };
}
