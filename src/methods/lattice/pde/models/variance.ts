// What Heston and stochastic-local volatility share: a random variance beside known rates.
import type { Timeline } from '../../../../contract/timeline.ts';
import { locate } from '../../../../numerics/lagrange.ts';
import { decayTime, dispersionAt, meanAt, type SquareRootProcess } from '../../../../numerics/square-root-process.ts';
import type { Coefficients, Dynamics } from '../dynamics.ts';

/** Grids are not sized for a variance under this share of the contract's largest. */
const LEAST_SHARE = 1e-4;

/** The timeline's volatilities are the roots of the spot's mean variances. */
export function varianceDynamics(
  timeline: Timeline,
  factor: SquareRootProcess,
): Omit<Dynamics, 'spreading' | 'coefficients'> {
  const { maturity } = timeline;
  const { today, meanReversion, volatility, correlation } = factor;
  const largest = timeline.intervals.reduce((most, each) => Math.max(most, each.volatility), 0);
  // The price bends most on the paths whose variance stays low.
  const intervals = timeline.intervals.map((interval) => ({
    ...interval,
    volatility:
      Math.max(interval.volatility, Math.sqrt(LEAST_SHARE) * largest) /
      (1 + dispersionAt(factor, (interval.from + interval.to) / 2)) ** 0.25,
  }));
  const dispersion = dispersionAt(factor, maturity);
  const level = Math.max(today, meanAt(factor, maturity));
  return {
    timeline: { ...timeline, intervals },
    factor,
    role: 'variance',
    noise: Math.min(Math.sqrt(dispersion), 1),
    // Without variance the drift meets a barrier undamped, and the price has a sharp corner there.
    layerShare: 1 / (1 + dispersion) ** 0.75,
    // Room for vega's bumps.
    margin: 0.1 * level,
    pull: 0.5 * Math.max(correlation, 0) * volatility * Math.sqrt(level) * decayTime(meanReversion / 2, maturity),
  };
}

export function varianceCoefficients(
  timeline: Timeline,
  factor: SquareRootProcess,
): Omit<Coefficients, 'steady' | 'fillRows'> {
  const { intervals } = timeline;
  const dates = Float64Array.from([0, ...intervals.map(({ to }) => to)]);
  const interestFrom = new Float64Array(dates.length);
  for (let index = intervals.length - 1; index >= 0; index--) {
    interestFrom[index] = interestFrom[index + 1] + intervals[index].rate * (dates[index + 1] - dates[index]);
  }
  return {
    timeline,
    factor,
    // The lowest lines have no diffusion to speak of and may hold most of the mass, so adding any costs an order.
    peclet: Infinity,
    fillLines({ rate }, levels, { rates, variances }) {
      rates.fill(rate);
      variances.set(levels);
    },
    fillDiscounts(time, _, target) {
      const index = locate(dates, time);
      target.fill(Math.exp(intervals[index].rate * (time - dates[index]) - interestFrom[index]));
    },
  };
}
