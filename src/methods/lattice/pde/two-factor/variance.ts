// What Heston and stochastic-local volatility share: a random variance beside known rates.
import type { Timeline } from '../../../../contract/timeline.ts';
import { decayTime, dispersionAt, meanAt, type SquareRootProcess } from '../../../../numerics/square-root-process.ts';
import type { Coefficients, Dynamics } from './dynamics.ts';

/**
 * Meshes are not sized for a variance under this fraction of the contract's largest, or their cells would have no end.
 */
const MIN_VARIANCE = 1e-4;

/** `meanVolatilities` are the roots of the spot's mean variance in each interval. */
export function varianceDynamics(
  { intervals, maturity }: Timeline,
  meanVolatilities: readonly number[],
  factor: SquareRootProcess,
): Omit<Dynamics, 'dispersal' | 'coefficients'> {
  const { today, meanReversion, volatility, correlation } = factor;
  const floor = Math.sqrt(MIN_VARIANCE) * meanVolatilities.reduce((max, each) => Math.max(max, each), 0);
  // The price bends most on the paths whose variance stays low.
  const volatilities = intervals.map(
    ({ from, to }, index) =>
      Math.max(meanVolatilities[index], floor) / (1 + dispersionAt(factor, (from + to) / 2)) ** 0.25,
  );
  const dispersion = dispersionAt(factor, maturity);
  const level = Math.max(today, meanAt(factor, maturity));
  return {
    maturity,
    volatilities,
    factor,
    role: 'variance',
    noise: Math.min(Math.sqrt(dispersion), 1),
    // Without variance the drift meets a barrier undamped, and the price has a thin boundary layer there.
    layerWidth: 1 / (1 + dispersion) ** 0.75,
    // Room for vega's bumps.
    margin: 0.1 * level,
    shareMeasureDrift:
      0.5 * Math.max(correlation, 0) * volatility * Math.sqrt(level) * decayTime(meanReversion / 2, maturity),
  };
}

export function varianceCoefficients(
  timeline: Timeline,
  factor: SquareRootProcess,
): Omit<Coefficients, 'steady' | 'fillBySpot'> {
  return {
    timeline,
    factor,
    // The lowest nodes have no diffusion to speak of and may hold most of the mass, so adding any costs an order.
    peclet: Infinity,
    fillByFactor({ rate }, levels, { rates, variances }) {
      rates.fill(rate);
      variances.set(levels);
    },
  };
}
