// What a later payment does to a method's answer. A method pays at the delivery date.
import type { Terms } from '../contract/terms.ts';
import { isRebate, type Outcome, withOutcomes } from '../contract/states.ts';
import { rebatesOf, type Timeline } from '../contract/timeline.ts';
import { sensitivityOf, integral } from '../market/curves/piecewise.ts';
import { mapGreeks } from '../methods/greeks/bounds.ts';
import type { Solution } from '../methods/method.ts';

/** The wait from delivery to the payment date. */
export interface Deferral {
  readonly discount: number;
  /** Minus the derivative of the discount's logarithm in a shift of the rate. */
  readonly duration: number;
}

export function deferralOf({ market: { rate }, delivery: { deliveryDate, paymentDate } }: Terms): Deferral | undefined {
  if (paymentDate === deliveryDate) return undefined;
  const discount = Math.exp(-integral(rate, deliveryDate, paymentDate));
  return { discount, duration: integral(rate, deliveryDate, paymentDate, sensitivityOf) };
}

export const paysAtHit = (timeline: Timeline): boolean =>
  rebatesOf(timeline).some(({ paid, amount }) => paid === 'at-hit' && amount > 0);

function timesAtHit(timeline: Timeline, factor: number): Timeline {
  const scaled = (outcome: Outcome) =>
    isRebate(outcome) && outcome.paid === 'at-hit' ? { ...outcome, amount: factor * outcome.amount } : outcome;
  return { ...timeline, states: timeline.states.map((state) => withOutcomes(state, scaled)) };
}

/** The contract in units of the discount. A rebate paid at the hit does not wait, so in them it is larger. */
export const beforeDeferral = (timeline: Timeline, { discount }: Deferral): Timeline =>
  timesAtHit(timeline, 1 / discount);

/** The part of a contract that waits for the payment date. */
export const dueAtExpiry = (timeline: Timeline): Timeline => timesAtHit(timeline, 0);

export function deferred(solution: Solution, { discount }: Deferral): Solution {
  const { errorEstimate, greekErrors, standardError, confidenceInterval: interval } = solution;
  return {
    ...solution,
    price: discount * solution.price,
    greeks: mapGreeks(solution.greeks, (value) => discount * value),
    greekErrors: greekErrors && mapGreeks(greekErrors, (error) => discount * error),
    errorEstimate: errorEstimate && discount * errorEstimate,
    standardError: standardError && discount * standardError,
    confidenceInterval: interval && { ...interval, lower: discount * interval.lower, upper: discount * interval.upper },
  };
}
