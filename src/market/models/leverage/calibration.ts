// One market under stochastic-local volatility, with its leverage from the cache.
import type { InputWarning } from '../../../input/findings.ts';
import { varianceProcess } from '../heston.ts';
import { type StochasticLocalModel, varianceFitCost, varianceOf } from '../stochastic-local.ts';
import { clockKey } from '../../dates/variance-clock.ts';
import { cached } from '../../smile/cache.ts';
import { anchorCount } from '../../smile/cost.ts';
import type { AnchorSmiles } from '../../smile/interpolated.ts';
import { calibrate, type Calibration } from '../../smile/calibration.ts';
import type { Surface } from '../../smile/surface.ts';
import type { SurfaceTerms } from '../../smile/terms.ts';
import type { SquareRootProcess } from '../../../numerics/square-root-process.ts';
import { Leverage, leverageCost } from './leverage.ts';
import { SpotLeverage, type WeightedLeverage } from './spot-leverage.ts';

export interface LeverageCalibration {
  readonly surface: Surface;
  /** With the mixing in its volatility. */
  readonly variance: SquareRootProcess;
  /** Of the variance's fit. */
  readonly warnings: readonly InputWarning[];
  /** Tell apart the smiles at which the leverage is calibrated. */
  readonly anchorKeys: readonly string[];
  /** It may not yet reach the maturity. */
  leverage(level: number): SpotLeverage;
}

/** A straight line between the two middle anchors, given the weights of a B-spline, which keep the spot's position. */
function linearWeights(anchors: readonly AnchorSmiles[]): AnchorSmiles[] {
  if (anchors.length === 1) return [...anchors];
  const fraction = anchors.reduce((sum, { weight }, at) => sum + weight * (at - 1), 0);
  return [
    { ...anchors[1], weight: 1 - fraction },
    { ...anchors[2], weight: fraction },
  ];
}

/** In anchors' spacings. A second difference over a longer move hardly sees the straight lines between them. */
const SHORT_MOVE = 3;

/** Two anchors are enough for a price. A second difference over a short move needs the curvature of all four. */
function anchorsOf(calibration: Calibration, origin: Calibration | undefined): AnchorSmiles[] {
  const [own, unmoved] = [calibration.anchors(), origin?.anchors()];
  const move = origin && Math.log(calibration.surface.dividends.at(0).scale / origin.surface.dividends.at(0).scale);
  if (!unmoved || Math.abs(move ?? 0) > SHORT_MOVE * Math.abs(own[1].offset - own[0].offset)) return linearWeights(own);
  const terms = [...linearWeights(unmoved), ...own, ...unmoved.map((each) => ({ ...each, weight: -each.weight }))];
  const byKey = new Map<string, AnchorSmiles>();
  for (const term of terms)
    byKey.set(term.key(), { ...term, weight: term.weight + (byKey.get(term.key())?.weight ?? 0) });
  return [...byKey.values()];
}

/**
 * Fits the surface and the variance where they are not cached, and calls `progress` often while it does. `origin` is
 * given if the surface is a move of the spot from it.
 */
export function leveraged(
  model: StochasticLocalModel,
  progress: () => void,
  origin?: SurfaceTerms,
): LeverageCalibration {
  const { surface: terms, mixing } = model;
  const calibration = calibrate(terms, progress);
  const { surface } = calibration;
  const { heston, warnings } = varianceOf(model, progress);
  const unmixed = varianceProcess(heston);
  const variance = { ...unmixed, volatility: mixing * unmixed.volatility };
  // All contracts within the quotes share one calibration.
  let horizon = surface.expiries[surface.expiries.length - 1];
  while (horizon < terms.delivery.maturity) horizon *= 2;
  // Any other surface depends on the spot only through its cash dividends, and too faintly to bend.
  const bends = origin?.slices[0].type === 'grid';
  const anchors = anchorsOf(calibration, bends ? calibrate(origin, progress) : undefined);
  const atAnchor = (anchor: AnchorSmiles, level: number): WeightedLeverage => {
    const key = `leverage${[level, horizon, ...Object.values(variance)].join()}${anchor.key()}${clockKey(terms.clock)}`;
    const make = () => new Leverage(anchor.surface, variance, horizon, level);
    return { weight: anchor.weight, leverage: cached(key, make, (made) => made.bytes()) };
  };
  const levels: (SpotLeverage | undefined)[] = [];
  const leverage = (level: number) =>
    (levels[level] ??= new SpotLeverage(
      surface,
      variance,
      anchors.map((anchor) => atAnchor(anchor, level)),
    ));
  return { surface, variance, warnings, anchorKeys: anchors.map((anchor) => anchor.key()), leverage };
}

/** The likely microseconds of the variance's fit and of a level of the leverage, if they are not cached. */
export const calibrationCostOf = (model: StochasticLocalModel, maturity: number, level: number): number =>
  Math.min(anchorCount(model.surface), 2) * leverageCost(model.dates, maturity, level) + varianceFitCost(model);
