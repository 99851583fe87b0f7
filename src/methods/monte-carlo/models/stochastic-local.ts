// Stochastic-local volatility: the local volatility step, time-changed by a Heston variance.
import type { Timeline } from '../../../contract/timeline.ts';
import { varianceProcess } from '../../../market/models/heston.ts';
import type { StochasticLocalModel } from '../../../market/models/stochastic-local.ts';
import { totalVariance } from '../../../market/interval.ts';
import { once } from '../../../numerics/once.ts';
import { meanAt, meanOver, type SquareRootProcess } from '../../../numerics/square-root-process.ts';
import { calibrationCostOf, leveraged } from '../../../market/models/leverage/calibration.ts';
import { misfitWarnings } from '../../leverage-misfit.ts';
import type { PathPeriod } from '../periods.ts';
import { byOffset, localPathModel, tablesOf } from './local.ts';
import type { PathModel } from './path-model.ts';
import { stepsForVariance, VARIANCE_STEP_COST } from './heston.ts';
import { VariancePath } from './variance.ts';

/** The leverage's refinement level. It errs by about 1e-5 of the spot, far under the noise of any affordable run. */
const LEVEL = 3;
/** For counting steps before the variance is fitted: an equity index's κ, and its ξ over the volatility. */
const TYPICAL_INDEX = { meanReversion: 5, volatility: 6 };

function likelyVariance(timeline: Timeline, { heston, mixing }: StochasticLocalModel): SquareRootProcess {
  if (heston) return { ...varianceProcess(heston), volatility: mixing * heston.volatilityOfVariance };
  const today = totalVariance(timeline) / timeline.maturity;
  const volatility = mixing * TYPICAL_INDEX.volatility * Math.sqrt(today);
  return { today, longRun: today, meanReversion: TYPICAL_INDEX.meanReversion, volatility, correlation: 0 };
}

/** The tables are built for a variance at its mean, and `scales` divides each step's ∫v dt by that mean. */
function setUp(model: StochasticLocalModel, periods: readonly PathPeriod[], progress: () => void) {
  const market = leveraged(model, progress);
  const { surface, variance } = market;
  const leverage = market.leverage(LEVEL);
  leverage.extendTo(periods[periods.length - 1].interval.to, progress);
  const localVariances = (time: number, logSpots: Float64Array, target: Float64Array) => {
    leverage.fill(time, logSpots.map(Math.exp), target);
    target.set(target.map((each) => each * each * meanAt(variance, time)));
  };
  // Theta starts its paths before today, from the variance whose mean then comes to today's.
  const start = periods[0].interval.from;
  const process = { ...variance, today: Math.max(meanAt(variance, start), variance.today / 2) };
  const scales = periods.flatMap(({ interval, first, end, years }) =>
    Array.from({ length: end - first }, (_, step) => {
      const [from, to] = [step, step + 1].map((steps) => interval.from + steps * years - start);
      return 1 / (years * meanOver(process, from, to));
    }),
  );
  const tables = tablesOf(surface, periods, localVariances);
  return { tables, variance: new VariancePath(process, periods, scales) };
}

export function stochasticLocalPathModel(
  unbumped: Timeline,
  model: StochasticLocalModel,
  progress: () => void,
): PathModel {
  const { maturity } = unbumped;
  const local = localPathModel(unbumped, model.surface);
  const market = once(() => leveraged(model, progress));
  const calibration = calibrationCostOf(model, maturity, LEVEL);
  return {
    stepsFor: (paths) =>
      Math.max(local.stepsFor(paths), stepsForVariance(unbumped, likelyVariance(unbumped, model), paths)),
    isRough: local.isRough,
    stepsInRootTime: true,
    stepCost: local.stepCost + VARIANCE_STEP_COST,
    setupCost: (steps) => local.setupCost(steps) + calibration,
    correlation: () => market().variance.correlation,
    warnings: (allowed) => [...market().warnings, ...misfitWarnings(unbumped, market().leverage(LEVEL), allowed)],
    diffusion: (bump, periods) =>
      byOffset(model.surface, bump, (surface) => setUp({ ...model, surface }, periods, progress)),
  };
}
