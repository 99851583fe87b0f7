// Explicit three-branch steps between barriers on nodes, as a series of ever denser grids.
import { NO_BUMP, type MarketBump, shifted, totalVariance } from '../../../market/interval.ts';
import type { ValueChange, Task } from '../../method.ts';
import { toleranceOf } from '../../valuation.ts';
import { backwardInduction } from '../induction.ts';
import { type GridLevel, type Scheme, SMOOTH_BUMP, type WorkMeter } from '../scheme.ts';
import { densityAt, densityAxis } from './bound.ts';
import { costAt, costOf, firstLevel, NODE_STEP_COST, outlineOf, WORK_LIMIT } from './effort.ts';
import type { Plan } from './plan/plan.ts';
import { difference, otherSide, read, type Reading } from './reading.ts';
import { constantStepper } from './stepper.ts';

/** Nodes at a density of 1; six times as many fill about 200 MB. */
const MOST_NODES = 8e5;
/** A difference in delta counts for this share of the price change that it implies over a standard deviation. */
const DELTA_SHARE = 0.3;
/** In cells: an exercise boundary is never taken to be placed better than this. */
const LEAST_DOUBT = 0.1;

/**
 * With an exercise boundary, one grid's price is smooth in the market but for small steps, where the boundary is read
 * from other nodes. A bump this small seldom meets one, and the other grids show it when it does.
 */
const BUMP_BETWEEN_STEPS = 1e-7;

function changeOf(base: Reading, bumped: Reading): ValueChange {
  const [from, to] = [base.continued ?? base, bumped.continued ?? bumped];
  return { price: to.price - from.price, delta: to.delta - from.delta };
}

export function constantScheme(task: Task<'lattice'>, spots: readonly number[]): Scheme<Reading> | string {
  const { timeline, options } = task;
  const outline = outlineOf(timeline, spots, toleranceOf(timeline, options.tolerance));
  if (outline.widest > MOST_NODES) {
    return 'The volatility is so low beside the drift that its grid would not fit in memory.';
  }
  const { whole, less } = outline;
  const axis = densityAxis(outline.smooth);
  const deviation = Math.min(1, Math.sqrt(totalVariance(timeline)));
  const solve = ([level]: GridLevel, spend: WorkMeter, shift: MarketBump = NO_BUMP): Reading[] => {
    const { intervals } = shift === NO_BUMP ? timeline : shifted(timeline, shift);
    const pass = {
      density: densityAt(level),
      spend: (nodeSteps: number) => {
        spend(NODE_STEP_COST * nodeSteps);
      },
    };
    const readingsOf = (plan: Plan) => {
      const profile = backwardInduction(plan.timeline, constantStepper(plan, intervals, pass));
      return spots.map((spot) => read(profile, plan, intervals, spot));
    };
    const subtracted = less && readingsOf(less);
    return readingsOf(whole).map((reading, at) => (subtracted ? difference(reading, subtracted[at]) : reading));
  };
  return {
    cost: costOf(outline),
    workLimit: WORK_LIMIT,
    axes: [axis],
    first: [firstLevel(outline)],
    extrapolation: 0,
    minBumpLevel: 2,
    minBump: outline.smooth ? SMOOTH_BUMP : BUMP_BETWEEN_STEPS,
    work: ([level]) => costAt(outline, level),
    solve,
    changes: (level, shifts, base, spend) =>
      shifts.map((shift) => solve(level, spend, shift).map((bumped, at) => changeOf(base[at], bumped))),
    residualErrors(series, spot, level) {
      const [fine] = series;
      const errorIn = (of: 'clearance' | 'delta') =>
        axis.errorOf(
          series.map((reading) => reading[of]),
          level,
        );
      // All three grids may put the spot on the wrong side of an exercise boundary, and then agree on the payoff.
      const misplaced = errorIn('clearance');
      const doubt = Math.max(
        Number.isFinite(misplaced) ? misplaced : 0,
        fine.continued ? LEAST_DOUBT * fine.spacing : 0,
      );
      const overlap = doubt > Math.abs(fine.clearance) ? doubt - Math.abs(fine.clearance) : 0;
      const bend = overlap > 0 ? Math.abs((fine.continued ?? fine).gamma) : 0;
      const { truncation, magnitude } = less ?? whole;
      const placing = Math.abs(fine.delta) * spot * (1 + Math.abs(Math.log(spot)));
      return {
        // The price's error may pass through zero at this very spot; delta shows it then.
        price: Math.max(DELTA_SHARE * spot * deviation * errorIn('delta'), (bend * (spot * overlap) ** 2) / 2),
        gamma: fine.gammaRounding,
        otherSide:
          Math.max(doubt, LEAST_DOUBT * fine.spacing) > Math.abs(fine.clearance)
            ? otherSide(fine, whole, spot)
            : undefined,
        fixed:
          truncation + Number.EPSILON * (magnitude * (outline.steps * densityAt(level[0]) ** 2 + 100) + 4 * placing),
      };
    },
    details: ([level]) => ({ density: densityAt(level) }),
  };
}
