// The finite-difference grids of any model, as a series that the refinement loop can climb.
import { type MarketBump, NO_BUMP } from '../../../market/bump.ts';
import { once } from '../../../numerics/once.ts';
import { rangeOfLogs } from '../../../numerics/range.ts';
import type { Task } from '../../method.ts';
import { changeBetween, toleranceOf } from '../../valuation.ts';
import { hasExerciseIsland } from '../exercise-island.ts';
import { backwardInduction } from '../induction.ts';
import type { GridLevel, Scheme, WorkMeter } from '../scheme.ts';
import { lostProbability, stakedTolerance } from '../truncation.ts';
import { sizeOf, workOf } from './cost.ts';
import { runStarts } from './fixing-runs.ts';
import { subintervalsOf } from './mesh/subintervals.ts';
import { EXTRAPOLATION } from './richardson.ts';
import { maxSharesOf } from './rollback.ts';
import type { PdeModel } from './solver.ts';
import { type PdeDiscretisation, PdeStepper } from './stepper.ts';
import { type PdeValuation, withTheta } from './values/valuation.ts';

export function pdeScheme(
  { timeline, options }: Task<'lattice'>,
  model: PdeModel,
  spots: readonly number[],
): Scheme<PdeValuation> & { discretisation(level: GridLevel): PdeDiscretisation } {
  const { axes } = model;
  // Under 1e-12 rounding takes over. The normal tail beyond z is about exp(−(z + 0.3)²/2) there.
  const lost = lostProbability(
    stakedTolerance(timeline, toleranceOf(timeline, options.tolerance)),
    timeline.scale,
    1e-12,
    1e-6,
  );
  const deviations = Math.sqrt(-2 * Math.log(lost)) - 0.3;
  // The meshes serve every level and bump. Only a solve makes them, since that takes far longer than a plan may.
  const meshes = once(() => {
    const subintervals = subintervalsOf(timeline, model.sizing(), rangeOfLogs(spots), deviations);
    const size = sizeOf(subintervals);
    return { subintervals, size, runStarts: runStarts(timeline, subintervals), maxShares: maxSharesOf(timeline) };
  });
  const discretisation = (level: GridLevel): PdeDiscretisation => {
    const { subintervals, runStarts, maxShares } = meshes();
    return { subintervals, runStarts, maxShares, refinement: 2 ** level[0], cost: model.stepCost(level) };
  };
  const rollBack = (level: GridLevel, spend: WorkMeter, bump: MarketBump) => {
    const solver = model.solver(bump, level, spend);
    const stepper = new PdeStepper(solver, discretisation(level), spend, bump === NO_BUMP);
    backwardInduction(timeline, stepper);
    return { solver, snapshots: stepper.snapshots };
  };
  const solve = (level: GridLevel, spend: WorkMeter): PdeValuation[] => {
    const { solver, snapshots } = rollBack(level, spend, NO_BUMP);
    return withTheta(snapshots, (grid) => solver.valuations(grid, spots));
  };
  const solveBumped = (level: GridLevel, spend: WorkMeter, bump: MarketBump) => {
    const { solver, snapshots } = rollBack(level, spend, bump);
    return solver.valuations(snapshots[0].grid, spots);
  };
  // The bound of a second factor has margin enough.
  const island = axes.length === 1 && hasExerciseIsland(timeline);
  const needsSolve = ({ rate }: MarketBump) => rate === 0 || !model.rateIsFactor;
  return {
    extrapolation: EXTRAPOLATION,
    ...model,
    work: (level) => workOf(model.stepCost(level), meshes().size, 2 ** level[0]),
    solve,
    discretisation,
    changes: (level, bumps, base, spend) =>
      bumps.map((bump) =>
        needsSolve(bump)
          ? solveBumped(level, spend, bump).map((moved, at) => changeBetween(base[at], moved))
          : base.map(({ perFactor }) => ({ price: bump.rate * perFactor.price, delta: bump.rate * perFactor.delta })),
      ),
    solvesFor: (bumps) => bumps.filter(needsSolve).length,
    residualErrors(series, _, level) {
      const [{ price, exerciseErrors, otherSide }] = series;
      const prices = series.map((each) => each.price);
      const fixed = lost * timeline.scale + model.noise(price);
      // An island converges at the first order on coarse grids, and extrapolation then leaves this much.
      const slow = island ? (1 - EXTRAPOLATION) * Math.abs(prices[0] - prices[1]) : 0;
      const min = exerciseErrors.price + Math.max(slow, axes[0].errorOf(prices, level));
      return { price: min, delta: exerciseErrors.delta, gamma: exerciseErrors.gamma, otherSide, fixed };
    },
    details(level) {
      const { steps, maxCells } = meshes().size;
      return {
        steps: 2 ** level[0] * steps,
        spaceSteps: 2 ** level[0] * maxCells,
        ...model.details?.(level),
      };
    },
  };
}
