import { LIMITS } from '../../input/limits.ts';
import { meanOver, type SquareRootProcess } from '../../numerics/square-root-process.ts';
import type { TimeReader } from '../dates/reader.ts';
import type { PiecewiseCurve } from '../curves/piecewise.ts';
import type { Heston } from '../heston/schema.ts';

export const varianceProcess = (heston: Heston): SquareRootProcess => ({
  today: heston.variance,
  meanReversion: heston.meanReversion,
  longRun: heston.longRunVariance,
  volatility: heston.volatilityOfVariance,
  correlation: heston.correlation,
});

/** The root of the mean variance to the horizon. It sizes bumps and grids, and no price is read from it. */
export function typicalVolatility(reader: TimeReader, heston: Heston, horizon: number): PiecewiseCurve {
  const value = Math.sqrt(meanOver(varianceProcess(heston), 0, horizon));
  if (value < LIMITS.smallestVolatility && horizon > 0) {
    const detail = `The mean variance to maturity must be at least ${LIMITS.smallestVolatility ** 2}.`;
    reader.reject('/market/volatility/variance', detail);
  }
  return [{ until: Infinity, value }];
}

/** Adds to the roots of today's and the long-run variance. */
export function shiftedHeston<Model extends Heston>(model: Model, shift: number): Model {
  if (shift === 0) return model;
  const moved = (variance: number) => (Math.sqrt(variance) + shift) ** 2;
  return { ...model, variance: moved(model.variance), longRunVariance: moved(model.longRunVariance) };
}
