// Stochastic-local volatility: Heston's variance with dS/S = (r − q)dt + L(t, S)·√v dW. The grid on which the leverage
// L is calibrated is a third axis of refinement.
import type { StochasticLocalModel } from '../../../../market/models/stochastic-local.ts';
import { NO_BUMP } from '../../../../market/bump.ts';
import { once } from '../../../../numerics/once.ts';
import type { SquareRootProcess } from '../../../../numerics/square-root-process.ts';
import { misfitIn, misfitWarnings } from '../../../leverage-misfit.ts';
import type { Task } from '../../../method.ts';
import { toleranceOf } from '../../../valuation.ts';
import { surfaceSizing } from '../mesh/surface-sizing.ts';
import type { RefinementAxis, GridLevel, Scheme } from '../../scheme.ts';
import { EXTRAPOLATION } from '../richardson.ts';
import { clamp, rangeOfLogs } from '../../../../numerics/range.ts';
import { bumpingOf, twoFactorPde } from './model.ts';
import { probingPower } from './axes.ts';
import { expectedWork, WORK_LIMIT } from './cost.ts';
import type { Dynamics } from './dynamics.ts';
import { calibrationCostOf } from '../../../../market/models/leverage/calibration.ts';
import { Calibrations } from './calibrations.ts';
import type { PdeValuation } from '../values/valuation.ts';
import { pdeScheme } from '../scheme.ts';
import { wideSpotStep, withWideSpotBump } from '../wide-spot-bump.ts';
import { spotBumpOf } from '../../../../market/smile/terms.ts';
import { varianceDynamics } from './variance.ts';

const FIRST: GridLevel = [3, 2, 3];
/** The error falls about tenfold from one level of the leverage to the next. */
const CHANGE_WEIGHT = { min: 0.2, max: 0.5 };
/** One change can vanish by chance. */
const EARLIER_WEIGHT = 0.003;
const PERSISTENCE = { ratio: 0.7, finestLevel: 5 };
/** For the cost, which is wanted before any fit. */
const TYPICAL = { noise: 0.8, correlation: -0.6 };

/**
 * Whether refinement will leave a misfit: it has all but stopped falling, which the first level is too coarse to show, or
 * the next level is seldom within the work limit. One that leaves room within the tolerance is an error like any other.
 */
const persists = (level: number, misfit: number, coarser: number, tolerance: number): boolean =>
  level >= PERSISTENCE.finestLevel ? misfit > tolerance / 2 : level > FIRST[2] && misfit > PERSISTENCE.ratio * coarser;

/** Above the first level there are two changes to compare, and a quick fall from one to the other is partly trusted. */
const leverageAxis: RefinementAxis = {
  series: ([power, factorNodes, level]) =>
    [level, level - 1, Math.max(level - 2, FIRST[2] - 1)].map((each) => [probingPower(power), factorNodes, each]),
  errorOf([finest, fine, coarse]) {
    const [change, earlier] = [Math.abs(finest - fine), Math.abs(fine - coarse)];
    const weight =
      earlier > 0 ? clamp((2 * change) / earlier, CHANGE_WEIGHT.min, CHANGE_WEIGHT.max) : CHANGE_WEIGHT.max;
    return Math.max(weight * change, EARLIER_WEIGHT * earlier);
  },
};

/**
 * The leverage expects the variance to follow its mean, so theta lets it. Were it held, the spot's volatility would drift
 * off the surface's, even with no mixing.
 */
const withVarianceDrift = (
  valuation: PdeValuation,
  { today, meanReversion, longRun }: SquareRootProcess,
): PdeValuation => ({
  ...valuation,
  theta: valuation.theta + meanReversion * (longRun - today) * valuation.perFactor.price,
});

/** Nothing is calibrated until a grid is solved. */
export function stochasticLocalScheme(
  task: Task<'lattice'>,
  model: StochasticLocalModel,
  spots: readonly number[],
): Scheme<PdeValuation> {
  const { timeline } = task;
  const { maturity } = timeline;
  const tolerance = toleranceOf(timeline, task.options.tolerance);
  // A slight move must span many cells of the leverage's table, and many hops of an exercise boundary.
  const spotBump = spotBumpOf(model.surface, timeline.exercise === 'european' ? 8 : 16);
  const calibrations = new Calibrations(task, model, spotBump);
  const schemeAt = (at: readonly number[]) => {
    const { surface, variance } = calibrations.market();
    const sizing = surfaceSizing(timeline, surface, rangeOfLogs(at));
    const dynamics: Dynamics = {
      ...varianceDynamics(timeline, sizing.volatilities, variance),
      dispersal: sizing.dispersal,
      maxTimeRatio: sizing.maxTimeRatio,
      coefficients: (bump, level, spend) => calibrations.coefficients(bump, level[2], spend),
    };
    return pdeScheme(task, twoFactorPde(task, dynamics, at), at);
  };
  const scheme = once(() => schemeAt(spots));
  const axis = (index: number): RefinementAxis => ({
    series: (level, ofBumps) => scheme().axes[index].series(level, ofBumps),
    errorOf: (results, level) => scheme().axes[index].errorOf(results, level),
    correctionOf: (results) => scheme().axes[index].correctionOf?.(results) ?? 0,
  });
  const leverageAt = (level: number) => calibrations.market().leverage(level);
  const calibration = calibrationCostOf(model, maturity, FIRST[2]);
  const cost = calibration + expectedWork(timeline, TYPICAL, tolerance);
  const own: Scheme<PdeValuation> = {
    cost,
    spotBump,
    calibrationFraction: calibration / cost,
    workLimit: WORK_LIMIT,
    axes: [axis(0), axis(1), leverageAxis],
    first: FIRST,
    extrapolation: EXTRAPOLATION,
    ...bumpingOf(timeline),
    // Each bump has a leverage of its own, which takes six times as long on the next level.
    bumpLevel: (priced) => priced.with(2, Math.max(priced[2] - 1, FIRST[2])),
    work: (level) => scheme().work(level),
    setupWork: (level, bumps) => calibrations.owed(level[2], [NO_BUMP, ...bumps]),
    solve: (level, spend) =>
      scheme()
        .solve(level, spend)
        .map((valuation) => withVarianceDrift(valuation, calibrations.market().variance)),
    changes: (level, bumps, base, spend) => scheme().changes(level, bumps, base, spend),
    residualErrors(series, spot, level) {
      const residual = scheme().residualErrors(series, spot, level);
      const [misfit, coarser] = [level[2], level[2] - 1].map((each) => misfitIn(timeline, leverageAt(each)));
      return persists(level[2], misfit, coarser, tolerance)
        ? { ...residual, fixed: residual.fixed + misfit }
        : { ...residual, further: [0, misfit] };
    },
    details: (level) => ({ ...scheme().details(level), leverageFineness: 2 ** level[2] }),
    warnings: (level) => [
      ...calibrations.market().warnings,
      ...misfitWarnings(timeline, leverageAt(level[2]), tolerance),
    ],
  };
  const step = spots.length === 1 ? wideSpotStep(timeline, spotBump) : undefined;
  return step ? withWideSpotBump(own, schemeAt, spots[0], step) : own;
}
