// The fully implicit scheme for V_t + ½σ²S²V_SS + (r − q)S·V_S = rV, of first order in time and second in spot. It
// follows Zvan, Forsyth and Vetzal, as Appolloni's thesis does to compare BIL with it.
import { jumpsAtStrike } from '../../../../contract/payoff.ts';
import type { Warning } from '../../../../api/answer.ts';
import type { OptionsOf } from '../../../../api/method.ts';
import type { BarrierOption } from '../../../../contract/shapes.ts';
import { type StateInterval, lowerAt, upperAt } from '../../../../contract/timeline.ts';
import { clamp, type Range } from '../../../../numerics/range.ts';
import { locate, lagrange } from '../../../../numerics/lagrange.ts';
import type { BumpedMethod, BumpedTask } from '../../../greeks/bumped-method.ts';
import type { Valuation } from '../../../method.ts';
import { TreeContract, type TerminalValues } from '../contract.ts';
import { ImplicitGrid } from './grid.ts';
import { domainsOf, rangeObstacle } from '../domain.ts';
import { flatBarriers, withinScope } from '../scope.ts';
import { type TimeSlice, type StateSlices, valueOn } from '../slice.ts';
import { BUMPING, solutionOf } from '../solution.ts';
import { coarseMesh, FEW_STEPS } from '../warnings.ts';
import { Meter } from '../work.ts';

/** One interval's discretisation. A knock-in's second grid spans the whole domain. */
interface GridPeriod {
  readonly steps: number;
  readonly spaceSteps: number;
  readonly domain: Range;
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

function periodsOf(timeline: BarrierOption, { steps, spaceSteps }: OptionsOf<'finite-difference'>): GridPeriod[] {
  return domainsOf(timeline).map((around, index) => {
    const interval = timeline.intervals[index];
    const [lower, upper] = [lowerAt(interval, interval.from), upperAt(interval, interval.from)];
    // A corridor that is almost or wholly outside the domain still needs a grid.
    const margin = (around.high - around.low) / 10;
    const domain = { low: Math.min(around.low, upper - margin), high: Math.max(around.high, lower + margin) };
    return {
      steps: Math.max(Math.round((steps * (interval.to - interval.from)) / timeline.maturity), 1),
      spaceSteps,
      domain,
      corridor: { low: Math.max(lower, domain.low), high: Math.min(upper, domain.high) },
      endsOnLower: lower >= domain.low,
      endsOnUpper: upper <= domain.high,
    };
  });
}

/** Even in spot between two barriers, as in the thesis. An open side is too far away for that, so then in log spot. */
function spotAt({ low, high }: Range, fraction: number, betweenBarriers: boolean): number {
  return Math.exp(low) * (betweenBarriers ? 1 + fraction * Math.expm1(high - low) : Math.exp(fraction * (high - low)));
}

const spotsOver = (span: Range, spaceSteps: number, betweenBarriers: boolean): Float64Array =>
  new Float64Array(spaceSteps + 1).map((_, i) => spotAt(span, i / spaceSteps, betweenBarriers));

function solvePeriod(
  contract: TreeContract,
  period: GridPeriod,
  market: StateInterval,
  terminal: TerminalValues,
  meter: Meter,
): StateSlices {
  const { steps, spaceSteps, corridor, endsOnLower, endsOnUpper } = period;
  const timeStep = (market.to - market.from) / steps;
  const gridOn = (spots: Float64Array, valueAtEnd: TerminalValues['alive'], exercisable: boolean) =>
    new ImplicitGrid({ spots, market, timeStep, valueAtEnd, exercisable: exercisable ? contract : undefined });
  const knockedIn = contract.knocksIn
    ? gridOn(spotsOver(period.domain, spaceSteps, false), terminal.knockedIn, contract.american)
    : undefined;
  const aliveSpots = spotsOver(corridor, spaceSteps, endsOnLower && endsOnUpper);
  const alive = gridOn(aliveSpots, terminal.alive, contract.american && !knockedIn);
  const hitAt = (level: number, time: number) =>
    knockedIn
      ? Math.max(valueOn(knockedIn, Math.exp(level)), 0)
      : contract.orExercise(contract.rebateAt(time, market, terminal), level);
  for (let step = 1; step <= steps; step++) {
    const time = market.to - step * timeStep;
    knockedIn?.stepBack();
    alive.stepBack(
      endsOnLower ? hitAt(corridor.low, time) : undefined,
      endsOnUpper ? hitAt(corridor.high, time) : undefined,
    );
    meter.spend(periodCost(contract.timeline, period) / steps);
  }
  return { alive: alive.slice(), knockedIn: knockedIn?.slice() };
}

function periodCost({ knock }: BarrierOption, { steps, spaceSteps }: GridPeriod): number {
  return (spaceSteps + 20) * (NODE_SETUP + NODE_STEP * steps) * (knock === 'in' ? 2 : 1);
}

/** As in the thesis: linear interpolation for the price, and a parabola through the three nearest nodes for slopes. */
function valuationAt({ spots, values, thetas }: TimeSlice, spot: number): Valuation {
  const gap = locate(spots, spot);
  const linear = { first: gap, last: gap + 1 };
  const nearest = spot - spots[gap] <= spots[gap + 1] - spot ? gap : gap + 1;
  const first = clamp(nearest - 1, 0, spots.length - 3);
  const { slope, curvature } = lagrange(spots, values, { first, last: first + 2 }, spot);
  const [price, theta] = [values, thetas].map((column) => lagrange(spots, column, linear, spot).value);
  return { price, delta: slope, gamma: curvature, theta };
}

function coarseness({ spot, maturity, knock }: BarrierOption, market: StateInterval, period: GridPeriod) {
  const { corridor, domain, steps, spaceSteps } = period;
  const { volatility, rate, dividendYield } = market;
  const timeStep = (market.to - market.from) / steps;
  const width = corridor.high - corridor.low;
  const inSpot = period.endsOnLower && period.endsOnUpper;
  const aliveWidth = inSpot ? (Math.exp(corridor.low) * Math.expm1(width)) / spot : width;
  const spacing = Math.max(aliveWidth, knock === 'in' ? domain.high - domain.low : 0) / spaceSteps;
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

function periodObstacle(timeline: BarrierOption, { domain, corridor, steps, spaceSteps }: GridPeriod, index: number) {
  const { from, to, rate, dividendYield } = timeline.intervals[index];
  if ((Math.min(rate, dividendYield) * (to - from)) / steps < -0.5) {
    return 'A rate this negative makes so long an implicit step unstable: ask for more steps.';
  }
  return rangeObstacle(timeline.knock === 'in' ? domain : corridor, (corridor.high - corridor.low) / spaceSteps);
}

function solve(task: BumpedTask<'finite-difference', BarrierOption>, periods: GridPeriod[], cost: number) {
  const { timeline } = task;
  const meter = new Meter(task.progress, cost);
  const value = (bumped: BarrierOption) => {
    const contract = new TreeContract(bumped);
    const slices = contract.rollBack((index, terminal) =>
      solvePeriod(contract, periods[index], bumped.intervals[index], terminal, meter),
    );
    return valuationAt(slices.alive, bumped.spot);
  };
  const reason = periods.map((period, index) => coarseness(timeline, timeline.intervals[index], period)).find(Boolean);
  const warnings = reason === undefined ? [] : [coarseMesh(reason)];
  if (jumpsAtStrike(timeline)) warnings.push(JUMP_OFF_GRID);
  return { ...solutionOf(task, value(timeline), value), warnings };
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
