// The stepper, with the transpose of each of its operations: where a mass on the result goes to in the operands.
import type { ContinuousBarrier, Payment } from '../../../../contract/states.ts';
import { logLevelAt } from '../../../../contract/timeline.ts';
import { exDividend, type Interval } from '../../../../market/interval.ts';
import { doubles } from '../../../../numerics/doubles.ts';
import type { Range } from '../../../../numerics/range.ts';
import { IntervalGradient } from '../../gradient.ts';
import type { Boundaries } from '../../induction.ts';
import type { BoundaryValue } from '../rollback.ts';
import { PdeStepper, type RollbackPart } from '../stepper.ts';
import { type GridValues, spread } from '../values/grid-values.ts';
import type { ValueFunction } from '../values/value-function.ts';
import type { Deposit } from './projection.ts';

/** A mass on the values along a barrier, at a time. */
type DepositAlong = (time: number, mass: number) => void;

export interface RecordedPart extends RollbackPart {
  /** On its grid at the subinterval's start. */
  readonly masses: Float64Array;
  /** By time, the masses of other states' paths that enter this one at a barrier, with their spots. */
  readonly entering: Map<number, [spot: number, mass: number][]>;
  /** Given if it ends its interval: its terminal values, had the interval another dividend. */
  readonly underDividend?: (interval: Interval) => ValueFunction;
}

/** What no quote moves: a payoff. */
const ABSORBED: Deposit = () => undefined;

const onNode = new Float64Array(1);

export class Tape extends PdeStepper {
  /** In the order in which they were rolled back. */
  readonly parts: RecordedPart[] = [];
  readonly gradient = new IntervalGradient(this.solver.timeline.intervals);
  private readonly deposits = new Map<ValueFunction, Deposit>();
  private readonly depositsAlong = new Map<BoundaryValue, DepositAlong>();
  /** Of the state and interval in hand. */
  private entering: RecordedPart['entering'] = new Map();
  private afterDividend: ValueFunction | undefined;

  depositOf(values: ValueFunction): Deposit {
    return this.deposits.get(values) ?? ABSORBED;
  }

  depositAlong(boundary: BoundaryValue, time: number, mass: number): void {
    this.depositsAlong.get(boundary)?.(time, mass);
  }

  override amount(payment: Payment, date: number): ValueFunction {
    const flow = this.gradient.flowOf(payment, { date });
    return this.with(super.amount(payment, date), (spot, mass) => {
      flow.mass += mass;
      flow.spotMass += mass * spot;
    });
  }

  override amountAlong(payment: Payment, index: number, barrier: ContinuousBarrier): BoundaryValue {
    const values = super.amountAlong(payment, index, barrier);
    this.depositsAlong.set(values, (time, mass) => {
      const flow = this.gradient.flowOf(payment, { date: index, time });
      [flow.mass, flow.spotMass] = [mass, mass * this.spotOn(barrier, index, time)];
    });
    return values;
  }

  override splice(outer: ValueFunction, inner: ValueFunction, range: Range): ValueFunction {
    const [toOuter, toInner] = [this.depositOf(outer), this.depositOf(inner)];
    const [min, max] = [range.low === -Infinity ? -1 : Math.exp(range.low), Math.exp(range.high)];
    return this.with(super.splice(outer, inner, range), (spot, mass) => {
      (spot > min && spot < max ? toInner : toOuter)(spot, mass);
    });
  }

  override add(values: ValueFunction, other: ValueFunction, weight: number, range: Range): ValueFunction {
    const [toValues, toOther] = [this.depositOf(values), this.depositOf(other)];
    const [min, max] = [Math.exp(range.low), Math.exp(range.high)];
    return this.with(super.add(values, other, weight, range), (spot, mass) => {
      toValues(spot, mass);
      if (spot >= min && spot < max) toOther(spot, weight * mass);
    });
  }

  override atMost(values: ValueFunction, cap: Payment, date: number): ValueFunction {
    const [toValues, flow] = [this.depositOf(values), this.gradient.flowOf(cap, { date })];
    const { cash } = this.worth.onDate(cap, date);
    return this.with(super.atMost(values, cap, date), (spot, mass) => {
      values.continuationAt(spot, onNode);
      if (onNode[0] > cash) flow.mass += mass;
      else toValues(spot, mass);
    });
  }

  override orExercise(values: ValueFunction, strikes?: number[]): ValueFunction {
    return this.with(super.orExercise(values, strikes), this.depositOf(values));
  }

  override beforeDividend(values: ValueFunction, interval: Interval): ValueFunction {
    const toValues = this.depositOf(values);
    this.afterDividend = values;
    return this.with(super.beforeDividend(values, interval), (spot, mass) => {
      toValues(exDividend(interval, spot), mass);
    });
  }

  override rollBack(index: number, state: number, terminal: ValueFunction, boundaries: Boundaries<BoundaryValue>) {
    const entering: RecordedPart['entering'] = new Map();
    this.entering = entering;
    const first = this.parts.length;
    const after = this.afterDividend ?? terminal;
    this.afterDividend = undefined;
    const rolledBack = super.rollBack(index, state, terminal, boundaries);
    const underDividend = (interval: Interval) => {
      const before = super.beforeDividend(after, interval);
      return this.parts[first].terms.american ? super.orExercise(before) : before;
    };
    this.parts[first] = { ...this.parts[first], underDividend };
    const along = (barrier: ContinuousBarrier) => {
      const values = rolledBack.along(barrier);
      this.depositsAlong.set(values, (time, mass) => {
        entering.set(time, [...(entering.get(time) ?? []), [this.spotOn(barrier, index, time), mass]]);
      });
      return values;
    };
    return { values: rolledBack.values, along };
  }

  /** Every day must be on the tape. */
  override rollBackFixings(): undefined {
    return undefined;
  }

  protected override acrossStill(): undefined {
    return undefined;
  }

  protected override rolledBack(part: RollbackPart, grid: GridValues): ValueFunction {
    const masses = { ...grid, values: doubles(grid.values.length) };
    this.parts.push({ ...part, masses: masses.values, entering: this.entering });
    let cell = 0;
    return this.with(super.rolledBack(part, grid), (spot, mass) => {
      cell = spread(masses, spot, mass, cell);
    });
  }

  private with(values: ValueFunction, deposit: Deposit): ValueFunction {
    this.deposits.set(values, deposit);
    return values;
  }

  private spotOn(barrier: ContinuousBarrier, index: number, time: number): number {
    return Math.exp(logLevelAt(barrier, this.solver.timeline.intervals[index], time));
  }
}
