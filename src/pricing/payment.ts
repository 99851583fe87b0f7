// What a later payment does to a method's answer. A method pays at the delivery date.
import type { Greek } from '../api/request.ts';
import type { Terms } from '../contract/terms.ts';
import { isRebate, type Outcome, paysAnything, withOutcomes } from '../contract/states.ts';
import { rebatesOf, type Timeline } from '../contract/timeline.ts';
import { rateSensitivityOf, sensitivityOf, integral } from '../market/curves/piecewise.ts';
import { mapGreeks } from '../methods/greeks/bounds.ts';
import type { Solution } from '../methods/method.ts';

/** The wait from delivery to the payment date. */
export interface Deferral {
  readonly discount: number;
  /** Minus the derivative of the discount's logarithm in a shift of the rate, and in one of the yield. */
  readonly durations: { readonly rho: number; readonly dividendRho: number };
}

/** Cash misses the interest while it waits, and units of the underlying miss the yield. */
export function deferralOf({ payoff, market, delivery: { deliveryDate, paymentDate } }: Terms): Deferral | undefined {
  if (paymentDate === deliveryDate) return undefined;
  const curve = payoff.inUnderlying ? market.dividendYield : market.rate;
  const over = (of?: typeof sensitivityOf) => integral(curve, deliveryDate, paymentDate, of);
  const durations = payoff.inUnderlying
    ? { rho: over(rateSensitivityOf), dividendRho: over(sensitivityOf) }
    : { rho: over(sensitivityOf), dividendRho: 0 };
  return { discount: Math.exp(-over()), durations };
}

export const paysAtHit = (timeline: Timeline): boolean =>
  rebatesOf(timeline).some((rebate) => rebate.paid === 'at-hit' && paysAnything(rebate));

function timesAtHit(timeline: Timeline, factor: number): Timeline {
  const scaled = (outcome: Outcome) =>
    isRebate(outcome) && outcome.paid === 'at-hit'
      ? { ...outcome, amount: factor * outcome.amount, shares: outcome.shares && factor * outcome.shares }
      : outcome;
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

/** Whether the wait for a later payment changes one of these Greeks. */
export const waitMoves = ({ durations }: Deferral, greeks: readonly Greek[]): boolean =>
  greeks.includes('rho') || (durations.dividendRho !== 0 && greeks.includes('dividendRho'));
