// The convolution stepper as a scheme for refinement: a series of ever longer filters on ever denser nodes.
import { hasEarlyChoice, type Timeline } from '../../../contract/timeline.ts';
import type { MarketBump } from '../../../market/bump.ts';
import { once } from '../../../numerics/once.ts';
import { naturalSize } from '../../greeks/bump-sizes.ts';
import { clamp, rangeOfLogs } from '../../../numerics/range.ts';
import type { ValueChange, Task } from '../../method.ts';
import { thetaFromEquation, toleranceOf } from '../../valuation.ts';
import { WORK_LIMIT } from '../trinomial/cost.ts';
import { NODE_ROUNDING, roundingError } from '../trinomial/valuation.ts';
import { likelyBumps } from '../greeks.ts';
import { backwardInduction } from '../induction.ts';
import { type RefinementAxis, type GridValuation, type Scheme, SMOOTH_BUMP, type WorkMeter } from '../scheme.ts';
import { LANE_COST_FRACTION } from './cost.ts';
import { NestedGrid } from './grid/grid.ts';
import { GAIN, LEVELS, resolutionAt } from './grid/resolution.ts';
import { LaneMarkets } from './markets.ts';
import { type ConvolutionPlan, planConvolution } from './plan.ts';
import { valuationsAt, type PriceDeltaGamma } from './valuation.ts';
import { convolutionStepper } from './stepper.ts';

interface ConvolutionValuation extends GridValuation {
  /** For the bumps that were solved along with it. */
  readonly changes: readonly ValueChange[];
}

/** The last change is about `GAIN` times the error, unless the coarser level was lucky. See `schedules-coverage`. */
const SAFETY = 4;
/** Of the tolerance. The bound rests on one difference, and where that vanished the error has been half of this. */
const MIN_BOUND_FRACTION = 0.25;
/** Level 1's error bound is nearly always under this fraction of the contract's size. It sets the starting level. */
const FIRST_BOUND = 5e-7;

const AXIS: RefinementAxis = {
  series: ([level]) => [[level], [level - 1]],
  errorOf: ([fine, coarse]) => SAFETY * Math.abs(fine - coarse),
};

/** Lanes share their exercise boundaries, which gives a first derivative, but not the second that a wide bump is for. */
const movesBoundary = (timeline: Timeline, { volatility }: MarketBump): boolean =>
  hasEarlyChoice(timeline) && Math.abs(volatility) > 2 * SMOOTH_BUMP * naturalSize(timeline, 'volatility', SMOOTH_BUMP);

const minus = (from: PriceDeltaGamma, less: PriceDeltaGamma): PriceDeltaGamma => ({
  price: from.price - less.price,
  delta: from.delta - less.delta,
  gamma: from.gamma - less.gamma,
});

function solver(timeline: Timeline, plan: ConvolutionPlan, spots: readonly number[]) {
  return (level: number, markets: LaneMarkets, spend: WorkMeter): ConvolutionValuation[] => {
    const bySpot = plan.parts.map((part) => {
      const grid = new NestedGrid(plan, level, markets.lanes.length);
      const values = backwardInduction(part, convolutionStepper(part, markets, grid, spend));
      return valuationsAt(values, spots, markets, grid);
    });
    return spots.map((spot, at) => {
      const [base, ...bumped] = markets.lanes.map((_, lane) => bySpot.map((part) => part[at][lane]).reduce(minus));
      const theta = thetaFromEquation({ spot, intervals: timeline.intervals }, base);
      const { price, delta, gamma } = base;
      return { price, delta, gamma, theta, changes: bumped.map((each) => minus(each, base)) };
    });
  };
}

/** Undefined where convolution cannot bound its error. */
export function convolutionScheme(
  task: Task<'lattice'>,
  spots: readonly number[],
): Scheme<ConvolutionValuation> | undefined {
  const { timeline, options } = task;
  const tolerance = toleranceOf(timeline, options.tolerance);
  const plan = planConvolution(timeline, rangeOfLogs(spots), tolerance);
  if (!plan) return undefined;
  const solve = solver(timeline, plan, spots);
  // A further lane costs far less than a further pass, so the bumps that the Greeks will ask for go with the price.
  const likely = likelyBumps(task, { minBump: SMOOTH_BUMP }).filter((bump) => !movesBoundary(timeline, bump));
  const markets = once(() => new LaneMarkets(timeline, likely));
  const laneOf = (bump: MarketBump) => likely.findIndex((each) => each.equals(bump));
  const sharesPass = (bump: MarketBump) => laneOf(bump) < 0 && !movesBoundary(timeline, bump);
  const passesFor = (bump: MarketBump) => (movesBoundary(timeline, bump) ? 1 : LANE_COST_FRACTION);
  const gains = Math.log((FIRST_BOUND * plan.magnitude) / tolerance) / Math.log(GAIN);
  const first = clamp(1 + Math.ceil(gains), 1, LEVELS - 1);
  return {
    cost: plan.work(first - 1) + plan.work(first),
    workLimit: WORK_LIMIT,
    axes: [AXIS],
    first: [first],
    extrapolation: 0,
    minBoundFraction: MIN_BOUND_FRACTION,
    minBumpLevel: first,
    minBump: SMOOTH_BUMP,
    work: ([level]) => plan.work(level),
    solve: ([level], spend) => solve(level, markets(), spend),
    changes([level], bumps, base, spend) {
      const together = bumps.filter(sharesPass);
      const lanes = together.length > 0 ? solve(level, new LaneMarkets(timeline, together), spend) : [];
      return bumps.map((bump) => {
        if (laneOf(bump) >= 0) return base.map(({ changes }) => changes[laneOf(bump)]);
        if (sharesPass(bump)) return lanes.map(({ changes }) => changes[together.indexOf(bump)]);
        // The unbumped lane still decides the meshes, so that their error stays the same.
        return solve(level, new LaneMarkets(timeline, [bump], 1), spend).map((moved, at) => ({
          price: moved.price - base[at].price + moved.changes[0].price,
          delta: moved.delta - base[at].delta + moved.changes[0].delta,
        }));
      });
    },
    solvesFor: (bumps) => bumps.reduce((sum, bump) => sum + passesFor(bump), Number(bumps.some(sharesPass))),
    residualErrors([{ price, delta }], spot) {
      const [{ volatility, from, to }] = timeline.intervals;
      return {
        price: 0,
        gamma: (NODE_ROUNDING * Math.abs(price)) / ((spot * volatility) ** 2 * (to - from)),
        fixed: plan.truncation + roundingError(plan.magnitude, 4 * timeline.intervals.length, delta, spot),
      };
    },
    details: ([level]) => ({ scheme: 'convolution', density: resolutionAt(level).density }),
  };
}
