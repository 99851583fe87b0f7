// Solves the pricing equation by finite differences, in the spot S alone or with a square-root factor y:
//
//   V_t + ½σ²S²·V_SS + (r − q)S·V_S + [ρσξ√y·S·V_Sy + ½ξ²y·V_yy + κ(θ − y)·V_y] − rV = 0,
//
// with V = rebate on a barrier, V linear in S far out, and V ≥ payoff where the holder may exercise.
// Under local volatility σ = σ(t, S) and the bracket is absent; under Heston σ = L(t, S)·√y; under CIR r = y.
//
// In S it takes central differences on a non-uniform mesh whose ends follow the barriers (Tavella and Randall, "Pricing
// financial instruments: the finite difference method", 2000). In time it takes TR-BDF2 steps for one factor and
// modified Craig-Sneyd ADI steps for two: see numerics/pde. Both are of the second order in spot and time.
import type { ContinuousBarrier, Payment, Rebate } from '../../../contract/states.ts';
import { barriersInto, logLevelAt } from '../../../contract/timeline.ts';
import { discountsOf, isStill } from '../../../market/interval.ts';
import { copyOf, doubles } from '../../../numerics/doubles.ts';
import type { Boundaries, Observed, RolledBack, Stepper } from '../induction.ts';
import type { WorkMeter } from '../scheme.ts';
import { BarrierSamples, NOT_SAMPLED } from './barrier-samples.ts';
import { gridWork, type StepCost } from './cost.ts';
import { nodesOf } from './mesh/spot-nodes.ts';
import { type PdeSubinterval, timeAfter } from './mesh/subintervals.ts';
import { type BoundaryValue, Rollback, type RollbackTerms } from './rollback.ts';
import type { PdeSolver } from './solver.ts';
import { projectionOnOwnMesh } from './values/fixings.ts';
import { type GridValues, type Snapshot } from './values/grid-values.ts';
import { ValueOperations } from './values/operations.ts';
import { constant, type ValueFunction } from './values/value-function.ts';

export interface PdeDiscretisation {
  /** For each interval, earliest first. */
  readonly subintervals: readonly (readonly PdeSubinterval[])[];
  /** The number of parts into which their cells and steps are divided. */
  readonly refinement: number;
  readonly cost: StepCost;
  /** For each interval, the first of the run of fixings that it can end, or −1. */
  readonly runStarts: readonly number[];
  /** Well above the shares that any value holds far from its kinks. */
  readonly maxShares: number;
}

/** All that rolls one state back over one subinterval of the interval at `index`. */
export interface RollbackPart {
  readonly index: number;
  readonly terms: RollbackTerms;
  readonly terminal: ValueFunction;
  readonly isSmooth: boolean;
}

/** Values that have diffused for this fraction of a subinterval's length are smooth on its mesh. */
const SMOOTHING_TIME = 1 / 8;

/** As a fraction of a first interval without variance. */
const THETA_STEP = 1 / 16;

const isSmoothFor = ({ from, to }: PdeSubinterval, later: PdeSubinterval | undefined): boolean =>
  !later || later.timeToNextEvent + later.to - later.from >= SMOOTHING_TIME * (to - from);

export class PdeStepper extends ValueOperations implements Stepper<ValueFunction, BoundaryValue> {
  /** The present state's values today and at the next two time steps, from which theta is read. */
  readonly snapshots: Snapshot[] = [];
  private readonly discountAt;
  /** Where today has no variance: the grid of each value function that is nothing more than one. */
  private readonly grids = new WeakMap<ValueFunction, GridValues>();

  constructor(
    protected readonly solver: PdeSolver,
    private readonly discretisation: PdeDiscretisation,
    protected readonly spend: WorkMeter,
    private readonly readsTheta = true,
  ) {
    super(solver.timeline, solver.factorNodes);
    this.discountAt = discountsOf(solver.timeline.intervals);
  }

  amount(payment: Payment, date: number): ValueFunction {
    // Cash beside shares is due at maturity itself, where no rate discounts it.
    if (payment.shares || payment.paid === 'after-wait') return this.linear(payment, date);
    const { intervals, maturity } = this.solver.timeline;
    const along = this.cashAlong(payment, Math.min(date, intervals.length - 1));
    const time = date < intervals.length ? intervals[date].from : maturity;
    if (payment.amount === 0 || payment.paid === 'at-hit')
      return constant((target) => {
        along(time, target);
      });
    const worth = new Float64Array(this.solver.factorNodes);
    along(time, worth);
    return constant((target) => {
      for (let j = 0; j < worth.length; j++) target[j] = worth[j];
    });
  }

  amountAlong(payment: Payment, index: number, barrier: ContinuousBarrier): BoundaryValue {
    if (!payment.shares) return this.cashAlong(payment, index);
    const interval = this.solver.timeline.intervals[index];
    return (time, target) => {
      target.fill(this.worth.within(payment, index, time).shares * Math.exp(logLevelAt(barrier, interval, time)));
    };
  }

  private cashAlong({ amount, paid }: Payment, index: number): BoundaryValue {
    const { fillDiscounts } = this.solver;
    const discounted = amount !== 0 && paid === 'at-expiry';
    return (time, target) => {
      if (discounted && fillDiscounts) fillDiscounts(time, target);
      const worth = discounted && !fillDiscounts ? amount * this.discountAt(index, time) : amount;
      for (let j = 0; j < target.length; j++) target[j] = discounted && fillDiscounts ? amount * target[j] : worth;
    };
  }

  rollBack(
    index: number,
    state: number,
    terminal: ValueFunction,
    boundaries: Boundaries<BoundaryValue>,
  ): RolledBack<ValueFunction, BoundaryValue> {
    const { solver } = this;
    const { subintervals, refinement, maxShares } = this.discretisation;
    const { timeline, factorNodes } = solver;
    const market = timeline.intervals[index];
    const { american } = timeline.states[state].rules[index];
    const still = isStill(market) ? this.acrossStill(index, terminal, american) : undefined;
    if (still) return { values: still, along: () => NOT_SAMPLED };
    const exercise = american ? this.exercise : undefined;
    const sampled: BarrierSamples[] = [];
    for (const barrier of barriersInto(timeline, state, index))
      sampled.push(new BarrierSamples(barrier, market, factorNodes));
    let values = terminal;
    let diffusing = index + 1;
    while (diffusing < subintervals.length && isStill(timeline.intervals[diffusing])) diffusing++;
    let later = diffusing < subintervals.length ? subintervals[diffusing][0] : undefined;
    for (let part = subintervals[index].length - 1; part >= 0; part--) {
      const subinterval = subintervals[index][part];
      const mesh = subinterval.meshes[state];
      const { barrierSides } = mesh;
      const nodes = nodesOf(mesh, refinement);
      const steps = subinterval.steps * refinement;
      const terms = { subinterval, steps, market, nodes, barrierSides, american, exercise, boundaries, maxShares };
      const isSmooth = solver.interpolatesSmoothValues && isSmoothFor(subinterval, later);
      const rollback = new Rollback(solver.open(terms), terms, values, isSmooth);
      this.takeSteps(rollback, subinterval, steps, sampled);
      values = this.rolledBack({ index, terms, terminal: values, isSmooth }, rollback.snapshot());
      later = subinterval;
    }
    const along = (barrier: ContinuousBarrier) =>
      sampled.find((each) => each.barrier === barrier)?.valuesAt ?? NOT_SAMPLED;
    return { values, along };
  }

  private takeSteps(
    rollback: Rollback,
    subinterval: PdeSubinterval,
    steps: number,
    sampled: readonly BarrierSamples[],
  ): void {
    const { perNode, startSteps } = this.discretisation.cost;
    const cells = rollback.spots.length - 1;
    this.spend(gridWork(perNode, cells, startSteps));
    for (let step = 0, from = subinterval.to; step <= steps; step++) {
      const time = timeAfter(subinterval, step / steps);
      if (time < from) this.spend(gridWork(rollback.step(from, time), cells, 1));
      from = time;
      for (let at = 0; at < sampled.length; at++) sampled[at].add(time, rollback.now);
      if (subinterval.from === 0 && step >= steps - (this.readsTheta ? 2 : 0))
        this.snapshots[steps - step] = { time, grid: rollback.snapshot() };
    }
  }

  rollBackFixings(last: number, later: readonly ValueFunction[], observed: Observed<ValueFunction>) {
    const { solver, discretisation } = this;
    const { subintervals, refinement, runStarts, maxShares } = discretisation;
    const first = runStarts[last];
    if (first < 0 || !solver.rollBackRun) return undefined;
    const nodes = nodesOf(subintervals[last][0].meshes[0], refinement);
    const { spots } = nodes;
    const grids = later.flatMap(({ grid }) =>
      grid?.spots === spots ? { spots, values: copyOf(grid.values), strikeNode: 0 } : [],
    );
    if (grids.length < later.length) return undefined;
    // These read the run's values as they stand, and a rebate on the date that it has reached.
    const onGrids = grids.map((grid) => this.remembered(grid, false));
    let index = last;
    const worthOf = (rebate: Rebate) => {
      const isDiscounted = rebate.paid === 'at-expiry' && rebate.amount !== 0;
      return constant((target) => {
        target[0] = rebate.amount * (isDiscounted ? this.discountAt(index, subintervals[index][0].to) : 1);
      });
    };
    const projections = observed(onGrids, worthOf).flatMap((values) => projectionOnOwnMesh(values, spots) ?? []);
    if (projections.length < later.length) return undefined;
    const [values, fixed] = [grids.map((grid) => grid.values), doubles(spots.length)];
    const observe = (reached: number) => {
      index = reached;
      for (let state = values.length - 1; state >= 0; state--) {
        projections[state](fixed);
        values[state].set(fixed);
      }
    };
    solver.rollBackRun({ first, last, subintervals, refinement, nodes, values, observe, maxShares }, this.spend);
    return { first, values: onGrids };
  }

  /** The values at the start of a subinterval, given its grid there. */
  protected rolledBack({ terms }: RollbackPart, grid: GridValues): ValueFunction {
    return this.remembered(grid, terms.american);
  }

  private remembered(grid: GridValues, american: boolean): ValueFunction {
    const values = this.fromGrid(grid, american);
    if (isStill(this.solver.timeline.intervals[0])) this.grids.set(values, grid);
    return values;
  }

  /** Crosses an interval without variance exactly, unless a second factor, a barrier or today's valuation needs a mesh. */
  protected acrossStill(index: number, terminal: ValueFunction, american: boolean): ValueFunction | undefined {
    const { timeline, factorNodes } = this.solver;
    const market = timeline.intervals[index];
    if (factorNodes > 1 || timeline.states.some(({ rules }) => rules[index].lower ?? rules[index].upper))
      return undefined;
    const grid = this.grids.get(terminal);
    if (grid?.strikeNode === 0) {
      const gridAt = (time: number) => this.driftedGrid(grid, market, time, american);
      // Theta is the slope through three times. They are close, so that the spot drifts across no exercise boundary.
      for (let step = 0; index === 0 && step < 3; step++) {
        const time = step * THETA_STEP * market.to;
        this.snapshots[step] = { time, grid: gridAt(time) };
      }
      return this.remembered(gridAt(market.from), american);
    }
    if (index === 0) return undefined;
    const values = this.drifted(terminal, market);
    return american ? this.orExercise(values) : values;
  }
}
