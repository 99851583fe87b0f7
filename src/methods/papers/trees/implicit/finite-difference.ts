// The fully implicit scheme, after Zvan, Forsyth and Vetzal, that Appolloni's thesis compares BIL with.
import { jumpsAtStrike } from '../../../../contract/payoff.ts';
import type { Warning } from '../../../../api/answer.ts';
import type { OptionsOf } from '../../../../api/method.ts';
import type { BarrierOption } from '../../../../contract/shapes.ts';
import { type StateInterval, lowerAt, upperAt } from '../../../../contract/timeline.ts';
import type { Range } from '../../../../numerics/range.ts';
import { locate, lagrange } from '../../../../numerics/lagrange.ts';
import type { BumpedMethod, BumpedSolution, BumpedTask } from '../../../greeks/bumped-method.ts';
import type { Valuation } from '../../../method.ts';
import { Claim, type Ending } from '../claim.ts';
import { ImplicitGrid } from './grid.ts';
import { reachesOf, rangeObstacle } from '../reach.ts';
import { flatBarriers, withinScope } from '../scope.ts';
import { type Slice, type Slices, valueOn } from '../slice.ts';
import { BUMPING, solutionOf } from '../solution.ts';
import { coarseMesh, FEW_STEPS } from '../warnings.ts';
import { Meter } from '../work.ts';

/** One interval's discretisation. A knock-in's second grid spans the whole reach. */
interface Period {
  readonly steps: number;
  readonly spaceSteps: number;
  readonly reach: Range;
  readonly corridor: Range;
  readonly endsOnLower: boolean;
  readonly endsOnUpper: boolean;
}

// Microseconds for one node, fitted to timings on one AMD EPYC core.
const NODE_STEP = 0.006;
const NODE_SETUP = 0.2;

const JUMP_OFF_GRID: Warning = {
  code: 'strike-off-mesh',
  message: 'The payoff jumps between two nodes, so the error falls only like 1/spaceSteps, and oscillates.',
};

function periodsOf(timeline: BarrierOption, { steps, spaceSteps }: OptionsOf<'finite-difference'>): Period[] {
  return reachesOf(timeline).map((around, index) => {
    const interval = timeline.intervals[index];
    const [lower, upper] = [lowerAt(interval, interval.from), upperAt(interval, interval.from)];
    // A corridor that is almost or wholly out of reach still needs a grid.
    const margin = (around.high - around.low) / 10;
    const reach = { low: Math.min(around.low, upper - margin), high: Math.max(around.high, lower + margin) };
    return {
      steps: Math.max(Math.round((steps * (interval.to - interval.from)) / timeline.maturity), 1),
      spaceSteps,
      reach,
      corridor: { low: Math.max(lower, reach.low), high: Math.min(upper, reach.high) },
      endsOnLower: lower >= reach.low,
      endsOnUpper: upper <= reach.high,
    };
  });
}

/** Even in spot between two barriers, as in the thesis. An open side is too far away for that, so then in log spot. */
function spotAt({ low, high }: Range, share: number, betweenBarriers: boolean): number {
  return Math.exp(low) * (betweenBarriers ? 1 + share * Math.expm1(high - low) : Math.exp(share * (high - low)));
}

const spotsOver = (span: Range, spaceSteps: number, betweenBarriers: boolean): Float64Array =>
  new Float64Array(spaceSteps + 1).map((_, i) => spotAt(span, i / spaceSteps, betweenBarriers));

function solvePeriod(claim: Claim, period: Period, market: StateInterval, ending: Ending, meter: Meter): Slices {
  const { steps, spaceSteps, corridor, endsOnLower, endsOnUpper } = period;
  const timeStep = (market.to - market.from) / steps;
  const exercisable = claim.american ? claim : undefined;
  const knockedIn = claim.knocksIn
    ? new ImplicitGrid({
        spots: spotsOver(period.reach, spaceSteps, false),
        market,
        timeStep,
        valueAtEnd: (logSpot) => ending.knockedIn(logSpot),
        exercisable,
      })
    : undefined;
  const alive = new ImplicitGrid({
    spots: spotsOver(corridor, spaceSteps, endsOnLower && endsOnUpper),
    market,
    timeStep,
    valueAtEnd: (logSpot) => ending.alive(logSpot),
    exercisable: knockedIn ? undefined : exercisable,
  });
  const hitAt = (level: number, time: number) =>
    knockedIn
      ? Math.max(valueOn(knockedIn, Math.exp(level)), 0)
      : claim.orExercise(claim.rebateAt(time, market, ending), level);
  for (let step = 1; step <= steps; step++) {
    const time = market.to - step * timeStep;
    knockedIn?.stepBack();
    alive.stepBack(
      endsOnLower ? hitAt(corridor.low, time) : undefined,
      endsOnUpper ? hitAt(corridor.high, time) : undefined,
    );
    meter.spend(periodCost(claim.timeline, period) / steps);
  }
  return { alive: alive.slice(), knockedIn: knockedIn?.slice() };
}

function periodCost({ knock }: BarrierOption, { steps, spaceSteps }: Period): number {
  return (spaceSteps + 20) * (NODE_SETUP + NODE_STEP * steps) * (knock === 'in' ? 2 : 1);
}

/** The thesis's reading: a straight line for the price, and the parabola through the three nearest nodes for slopes. */
function valuationAt({ spots, values, thetas }: Slice, spot: number): Valuation {
  const gap = locate(spots, spot);
  const line = { first: gap, last: gap + 1 };
  const nearest = spot - spots[gap] <= spots[gap + 1] - spot ? gap : gap + 1;
  const first = Math.min(Math.max(nearest - 1, 0), spots.length - 3);
  const { slope, curvature } = lagrange(spots, values, { first, last: first + 2 }, spot);
  const [price, theta] = [values, thetas].map((column) => lagrange(spots, column, line, spot).value);
  return { price, delta: slope, gamma: curvature, theta };
}

function coarseness(
  { spot, maturity, knock }: BarrierOption,
  market: StateInterval,
  period: Period,
): string | undefined {
  const { corridor, reach, steps, spaceSteps } = period;
  const { volatility, rate, dividendYield } = market;
  const timeStep = (market.to - market.from) / steps;
  const width = corridor.high - corridor.low;
  const inSpot = period.endsOnLower && period.endsOnUpper;
  const aliveWidth = inSpot ? (Math.exp(corridor.low) * Math.expm1(width)) / spot : width;
  const spacing = Math.max(aliveWidth, knock === 'in' ? reach.high - reach.low : 0) / spaceSteps;
  const carry = Math.abs(rate - dividendYield);
  // Upwinding and the implicit step each smear the solution like extra variance.
  if (carry * spacing > volatility ** 2 / 2 || carry ** 2 * timeStep > 0.01 * volatility ** 2) {
    return 'The drift is so strong against the volatility that the grid adds variance of its own.';
  }
  if (spacing > 0.1 * Math.min(volatility * Math.sqrt(maturity), 1)) return 'The nodes are far apart around the spot.';
  const fastest = Math.max(Math.abs(rate), Math.abs(dividendYield));
  const few = (period.endsOnLower || period.endsOnUpper ? steps : maturity / timeStep) < FEW_STEPS;
  return few || fastest ** 2 * timeStep * maturity > 0.01 ? 'The time steps are long.' : undefined;
}

function periodObstacle(timeline: BarrierOption, { reach, corridor, steps, spaceSteps }: Period, index: number) {
  const { from, to, rate, dividendYield } = timeline.intervals[index];
  if ((Math.min(rate, dividendYield) * (to - from)) / steps < -0.5) {
    return 'A rate this negative makes so long an implicit step unstable: ask for more steps.';
  }
  return rangeObstacle(timeline.knock === 'in' ? reach : corridor, (corridor.high - corridor.low) / spaceSteps);
}

function solve(
  task: BumpedTask<'finite-difference', BarrierOption>,
  periods: readonly Period[],
  cost: number,
): BumpedSolution {
  const { timeline } = task;
  const meter = new Meter(task.progress, cost);
  const value = (bumped: BarrierOption) => {
    const claim = new Claim(bumped);
    const slices = claim.rollBack((index, ending) =>
      solvePeriod(claim, periods[index], bumped.intervals[index], ending, meter),
    );
    return valuationAt(slices.alive, bumped.spot);
  };
  const reason = periods.map((period, index) => coarseness(timeline, timeline.intervals[index], period)).find(Boolean);
  return {
    ...solutionOf(task, value(timeline), value),
    warnings: [
      ...(reason === undefined ? [] : [coarseMesh(reason)]),
      ...(jumpsAtStrike(timeline) ? [JUMP_OFF_GRID] : []),
    ],
  };
}

export const finiteDifference: BumpedMethod<'finite-difference'> = {
  type: 'finite-difference',
  covers:
    'European and American contracts with continuously monitored single, double, step or early-ending barriers, ' +
    'under piecewise-constant volatility, rate and yield, on a grid.',
  bumping: () => BUMPING,
  prepare(task) {
    const timeline = withinScope(task.timeline, [flatBarriers]);
    if (typeof timeline === 'string') return timeline;
    const periods = periodsOf(timeline, task.options);
    const cost = periods.reduce((sum, period) => sum + periodCost(timeline, period), 0) * (1 + task.bumps.length);
    const obstacle = periods.map((period, index) => periodObstacle(timeline, period, index)).find(Boolean);
    return obstacle ?? { cost, solve: () => solve({ ...task, timeline }, periods, cost) };
  },
};
