// One market under stochastic-local volatility, with its leverage from the cache.
import type { InputWarning } from '../../../input/findings.ts';
import { varianceProcess } from '../heston.ts';
import { type StochasticLocalModel, varianceOf } from '../stochastic-local.ts';
import { clockKey } from '../../dates/variance-clock.ts';
import { cached } from '../../smile/cache.ts';
import { calibrate } from '../../smile/calibration.ts';
import type { Surface } from '../../smile/surface.ts';
import type { SquareRootProcess } from '../../../numerics/square-root-process.ts';
import { Leverage } from './leverage.ts';

/** Of the forward. A spot nearer than this to the dividends' worth is taken to be this far. */
const MIN_MONEYNESS = 1e-30;

export interface LeverageCalibration {
  readonly surface: Surface;
  /** With the mixing in its volatility. */
  readonly variance: SquareRootProcess;
  /** Of the variance's fit. */
  readonly warnings: readonly InputWarning[];
  /** It may not yet reach the maturity. */
  leverage(level: number): Leverage;
}

/** Fits the surface and the variance where they are not cached, and calls `progress` often while it does. */
export function leveraged(model: StochasticLocalModel, progress: () => void): LeverageCalibration {
  const { surface: terms, mixing } = model;
  const calibration = calibrate(terms, progress);
  const { surface } = calibration;
  const { heston, warnings } = varianceOf(model, progress);
  const unmixed = varianceProcess(heston);
  const variance = { ...unmixed, volatility: mixing * unmixed.volatility };
  // All contracts within the quotes share one calibration.
  let horizon = surface.expiries[surface.expiries.length - 1];
  while (horizon < terms.delivery.maturity) horizon *= 2;
  const levels: (Leverage | undefined)[] = [];
  const leverage = (level: number) =>
    (levels[level] ??= cached(
      `leverage${[level, horizon, ...Object.values(variance)].join()}${calibration.key()}${clockKey(terms.clock)}`,
      () => new Leverage(surface, variance, horizon, level),
      (made) => made.bytes(),
    ));
  return { surface, variance, warnings, leverage };
}

// Shared, since each use ends before the next begins.
let logSpots = new Float64Array();

/** Writes L at rising spots. Only their part above the worth of the cash dividends still to come moves. */
export function fillLeverages(
  surface: Surface,
  leverage: Leverage,
  time: number,
  spots: Float64Array,
  target: Float64Array,
): void {
  const { scale, floor } = surface.dividends.at(time);
  if (logSpots.length !== spots.length) logSpots = new Float64Array(spots.length);
  for (let i = 0; i < spots.length; i++) {
    logSpots[i] = Math.log(Math.max(spots[i] - floor, MIN_MONEYNESS * scale) / scale);
  }
  leverage.fillSquares(time, logSpots, target);
  for (let i = 0; i < spots.length; i++) {
    target[i] = Math.sqrt(target[i]) * (spots[i] > floor ? 1 - floor / spots[i] : 0);
  }
}
