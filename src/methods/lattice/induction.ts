// Backward induction over a contract's states and events, from maturity to today, once for every model.
import {
  type Observation,
  isRebate,
  type ContinuousBarrier,
  NO_REBATE,
  type Outcome,
  type Payment,
  type Payments,
  type Rebate,
} from '../../contract/states.ts';
import type { Timeline } from '../../contract/timeline.ts';
import { type Interval, paysDividend } from '../../market/interval.ts';
import { EVERYWHERE, type Range } from '../../numerics/range.ts';

export interface Boundaries<BoundaryValue> {
  readonly lower: BoundaryValue | undefined;
  readonly upper: BoundaryValue | undefined;
}

export interface RolledBack<Values, BoundaryValue> {
  /** At the interval's start. */
  readonly values: Values;
  /** The values along one of `barriersInto` the state. */
  along(barrier: ContinuousBarrier): BoundaryValue;
}

/**
 * All that a model supplies. `Values` is a value function of the spot, and `BoundaryValue` one of time along a barrier.
 */
export interface Stepper<Values, BoundaryValue> {
  /** What exercise pays, plus an amount. */
  payoff(plus: number): Values;
  /** Cash and shares as seen at the start of the interval `date`, or at maturity for one past the last. */
  amount(payment: Payment, date: number): Values;
  amountAlong(payment: Rebate, index: number, barrier: ContinuousBarrier): BoundaryValue;
  /** `values`, plus `weight` times `other` within a range of log spot. Neither may hold a choice to exercise. */
  add(values: Values, other: Values, weight: number, range: Range): Values;
  /** The smaller of these values and an amount of cash, as seen on a date. */
  atMost(values: Values, cap: Payment, date: number): Values;
  /** `inner` within a range of log spot, and `outer` elsewhere. */
  splice(outer: Values, inner: Values, range: Range): Values;
  /** The larger of these values and what exercise pays. */
  orExercise(values: Values): Values;
  beforeDividend(values: Values, interval: Interval): Values;
  /** Rolls a state's values back from an interval's end to its start, with exercise if the state is American there. */
  rollBack(
    index: number,
    state: number,
    values: Values,
    boundaries: Boundaries<BoundaryValue>,
  ): RolledBack<Values, BoundaryValue>;
  /**
   * May take every state back over several intervals at once, from the end of the one at `index` to the start of `first`.
   * They end in the same observation, and have no other event.
   */
  rollBackFixings?(
    index: number,
    values: readonly Values[],
    observed: Observed<Values>,
  ): { first: number; values: Values[] } | undefined;
}

/** Each state's values just before an observation, given those just after it and what a rebate is worth then. */
export type Observed<Values> = (after: readonly Values[], worthOf: (rebate: Rebate) => Values) => Values[];

/** What a hit is worth by spot, wherever the observation has one. */
function hitValues<Values>(
  { triggers }: Observation,
  worth: (outcome: Outcome) => Values,
  stepper: Stepper<Values, unknown>,
) {
  let index = triggers.length - 1;
  const { outcome } = triggers[index];
  let values = worth(outcome);
  while (index >= 0 && triggers[index].outcome === outcome) index--;
  for (; index >= 0; index--) values = stepper.splice(values, worth(triggers[index].outcome), triggers[index]);
  return values;
}

/** A state's values just before a date's payments, given every state's just after them. */
function beforePayments<Values>(
  { pays, next }: Payments,
  after: readonly Values[],
  date: number,
  stepper: Stepper<Values, unknown>,
): Values {
  let values = stepper.amount(NO_REBATE, date);
  next.forEach((part, rank) => {
    const { state, weight } = part;
    values =
      rank === 0 && weight === 1
        ? stepper.splice(values, after[state], part)
        : stepper.add(values, after[state], weight, part);
  });
  for (const payment of pays) values = stepper.add(values, stepper.amount(payment, date), 1, payment);
  return values;
}

/** Today's values of the contract's present state. */
export function backwardInduction<Values, BoundaryValue>(
  { intervals, states }: Timeline,
  stepper: Stepper<Values, BoundaryValue>,
): Values {
  let values = states.map(({ holdsOption, cash, shares }) => {
    const due = (amount: number) => stepper.amount({ amount, shares, paid: 'at-expiry' }, intervals.length);
    if (!holdsOption) return due(cash);
    return shares ? stepper.add(stepper.payoff(cash), due(0), 1, EVERYWHERE) : stepper.payoff(cash);
  });
  // A hit reads the state that it leads to as it is after the observation.
  const observedAt =
    (when: 'opening' | 'closing', index: number, exerciseFirst: boolean): Observed<Values> =>
    (after, worthOf) =>
      states.map(({ rules }, state) => {
        const range = when === 'opening' ? rules[index].opening : rules[index].closing;
        if (!range) return after[state];
        const hit = hitValues(range, (outcome) => (isRebate(outcome) ? worthOf(outcome) : after[outcome]), stepper);
        return stepper.splice(
          rules[index].american && exerciseFirst ? stepper.orExercise(hit) : hit,
          after[state],
          range,
        );
      });
  const observe = (when: 'opening' | 'closing', index: number, exerciseFirst: boolean) => {
    if (!states.some(({ rules }) => (when === 'opening' ? rules[index].opening : rules[index].closing))) return;
    const date = when === 'opening' ? index : index + 1;
    values = observedAt(when, index, exerciseFirst)(values, (rebate) => stepper.amount(rebate, date));
  };
  for (let index = intervals.length - 1; index >= 0; index--) {
    const run = stepper.rollBackFixings?.(index, values, observedAt('closing', index, true));
    if (run) {
      [index, values] = [run.first, run.values];
      continue;
    }
    const drops = paysDividend(intervals[index]);
    states.forEach(({ rules }, state) => {
      const { exercisable, issuerCall } = rules[index];
      if (exercisable) values[state] = stepper.orExercise(values[state]);
      if (issuerCall) values[state] = stepper.atMost(values[state], issuerCall, index + 1);
    });
    if (states.some(({ rules }) => rules[index].payments)) {
      const after = values;
      values = states.map(({ rules }, state) => {
        const { payments } = rules[index];
        return payments ? beforePayments(payments, after, index + 1, stepper) : after[state];
      });
    }
    observe('closing', index, !drops);
    const rolledBack: RolledBack<Values, BoundaryValue>[] = [];
    const boundaryOn = (barrier: ContinuousBarrier | undefined) =>
      barrier &&
      (isRebate(barrier.outcome)
        ? stepper.amountAlong(barrier.outcome, index, barrier)
        : rolledBack[barrier.outcome].along(barrier));
    states.forEach(({ rules }, state) => {
      const { lower, upper, american } = rules[index];
      let ending = drops ? stepper.beforeDividend(values[state], intervals[index]) : values[state];
      if (drops && american) ending = stepper.orExercise(ending);
      rolledBack.push(stepper.rollBack(index, state, ending, { lower: boundaryOn(lower), upper: boundaryOn(upper) }));
      values[state] = rolledBack[state].values;
    });
    observe('opening', index, true);
  }
  return values[states.length - 1];
}
