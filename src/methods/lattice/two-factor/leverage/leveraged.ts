// One market under stochastic-local volatility, with its leverage from the cache.
import { varianceProcess } from '../../../../market/heston/model.ts';
import { fittedHeston, type StochasticLocalModel } from '../../../../market/heston/stochastic.ts';
import { cached } from '../../../../market/smile/cache.ts';
import { calibrate } from '../../../../market/smile/calibration.ts';
import type { Surface } from '../../../../market/smile/surface.ts';
import type { SquareRootProcess } from '../../../../numerics/square-root-process.ts';
import { Leverage } from './leverage.ts';

export interface Leveraged {
  readonly surface: Surface;
  /** With the mixing in its volatility. */
  readonly variance: SquareRootProcess;
  /** It may not yet reach the maturity. */
  leverage(level: number): Leverage;
}

/** Fits the surface and the variance where they are not cached, and calls `progress` often while it does. */
export function leveraged({ surface: terms, mixing, heston }: StochasticLocalModel, progress: () => void): Leveraged {
  const calibration = calibrate(terms, progress);
  const { surface } = calibration;
  const unmixed = varianceProcess(heston ?? fittedHeston(terms, progress).heston);
  const variance = { ...unmixed, volatility: mixing * unmixed.volatility };
  // All contracts within the quotes share one calibration.
  let horizon = surface.expiries[surface.expiries.length - 1];
  while (horizon < terms.delivery.maturity) horizon *= 2;
  const levels: (Leverage | undefined)[] = [];
  const leverage = (level: number) =>
    (levels[level] ??= cached(
      `leverage${[level, horizon, ...Object.values(variance)].join()}${calibration.key()}`,
      () => new Leverage(surface, variance, horizon, level),
      (made) => made.bytes(),
    ));
  return { surface, variance, leverage };
}
