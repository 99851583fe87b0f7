// The trinomial stepper as a scheme for refinement: a series of ever denser grids.
import { NO_BUMP, type MarketBump, bumped } from '../../../market/bump.ts';
import { totalVariance } from '../../../market/interval.ts';
import type { ValueChange, Task } from '../../method.ts';
import { changeBetween, toleranceOf } from '../../valuation.ts';
import { backwardInduction } from '../induction.ts';
import { type GridLevel, type Scheme, SMOOTH_BUMP, type WorkMeter } from '../scheme.ts';
import { densityAt, densityAxis } from './bound.ts';
import { costAt, costOf, firstLevel, NODE_STEP_COST, sizedPlanOf, WORK_LIMIT } from './cost.ts';
import { releaseCopies } from './grid/copies.ts';
import type { TrinomialPlan } from './plan/plan.ts';
import { difference, exercisedAt, roundingError, type TrinomialValuation, valuationAt } from './valuation.ts';
import { trinomialStepper } from './stepper.ts';

/** Nodes at a density of 1; six times as many fill about 200 MB. */
const MAX_NODES = 8e5;
/** Weighs delta's error, as a price change over one standard deviation, in the price's bound. `coverage` checks it. */
const DELTA_WEIGHT = 0.3;
/** In cells: the least error assumed in an exercise boundary's position, since grids can agree on it by chance. */
const MIN_BOUNDARY_ERROR = 0.1;

/**
 * With an exercise boundary, one grid's price is smooth in the market but for small jumps, where the boundary is fitted
 * to other nodes. A bump this small seldom crosses a jump, and the other grids reveal it when it does.
 */
const BUMP_BETWEEN_STEPS = 1e-7;

const changeOf = (base: TrinomialValuation, moved: TrinomialValuation): ValueChange =>
  changeBetween(base.continued ?? base, moved.continued ?? moved);

export function trinomialScheme(task: Task<'lattice'>, spots: readonly number[]): Scheme<TrinomialValuation> | string {
  const { timeline, options } = task;
  const sized = sizedPlanOf(timeline, spots, toleranceOf(timeline, options.tolerance));
  if (sized.widest > MAX_NODES) {
    return 'The volatility is so low beside the drift that its grid would not fit in memory.';
  }
  const { whole, less } = sized;
  const axis = densityAxis(sized.smooth);
  const deviation = Math.min(1, Math.sqrt(totalVariance(timeline)));
  const solve = ([level]: GridLevel, spend: WorkMeter, bump: MarketBump = NO_BUMP): TrinomialValuation[] => {
    const { intervals } = bumped(timeline, bump);
    const stepping = {
      density: densityAt(level),
      spend: (nodeSteps: number) => {
        spend(NODE_STEP_COST * nodeSteps);
      },
    };
    const valuationsOf = (plan: TrinomialPlan) => {
      releaseCopies();
      const pieces = backwardInduction(plan.timeline, trinomialStepper(plan, intervals, stepping));
      return spots.map((spot) => valuationAt(pieces, plan, intervals, spot));
    };
    const subtracted = less && valuationsOf(less);
    return valuationsOf(whole).map((valuation, at) => (subtracted ? difference(valuation, subtracted[at]) : valuation));
  };
  return {
    cost: costOf(sized),
    workLimit: WORK_LIMIT,
    axes: [axis],
    first: [firstLevel(sized)],
    extrapolation: 0,
    minBumpLevel: 2,
    minBump: sized.smooth ? SMOOTH_BUMP : BUMP_BETWEEN_STEPS,
    work: ([level]) => costAt(sized, level),
    solve,
    changes: (level, bumps, base, spend) =>
      bumps.map((bump) => solve(level, spend, bump).map((bumped, at) => changeOf(base[at], bumped))),
    residualErrors(series, spot, level) {
      const [fine] = series;
      const seriesOf = (of: 'clearance' | 'delta') => series.map((valuation) => valuation[of]);
      // All three grids may put the spot on the wrong side of an exercise boundary, and then agree on the payoff.
      const misplaced = axis.errorOf(seriesOf('clearance'), level);
      const minError = MIN_BOUNDARY_ERROR * fine.spacing;
      const boundaryError = Math.max(Number.isFinite(misplaced) ? misplaced : 0, fine.continued ? minError : 0);
      const overlap = boundaryError > Math.abs(fine.clearance) ? boundaryError - Math.abs(fine.clearance) : 0;
      const deltaError = axis.errorOf(seriesOf('delta'), level);
      const gammaJump = overlap > 0 ? Math.abs((fine.continued ?? fine).gamma) : 0;
      const isBeside = Math.max(boundaryError, minError) > Math.abs(fine.clearance);
      const { truncation, magnitude } = less ?? whole;
      return {
        // The price's error may pass through zero at this very spot; delta shows it then.
        price: Math.max(DELTA_WEIGHT * spot * deviation * deltaError, (gammaJump * (spot * overlap) ** 2) / 2),
        gamma: fine.gammaRounding,
        otherSide: isBeside ? (fine.continued ?? exercisedAt(whole.exercise, spot)) : undefined,
        fixed: truncation + roundingError(magnitude, sized.steps * densityAt(level[0]) ** 2, fine.delta, spot),
      };
    },
    details: ([level]) => ({ density: densityAt(level) }),
  };
}
