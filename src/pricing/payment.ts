// What settlement dates add to a method's answer. A method pays at the delivery date, and holds its rates in time.
import { paceOf } from '../contract/delivery.ts';
import type { Greeks } from '../contract/schemas/answer.ts';
import type { Greek } from '../contract/schemas/request.ts';
import type { Terms } from '../contract/terms.ts';
import { isRebate, type Outcome, withOutcomes } from '../contract/states.ts';
import { rebatesOf, type Timeline } from '../contract/timeline.ts';
import { gainOf, integral, type Stretches, valueAfter } from '../market/stretches.ts';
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
  return { discount, duration: integral(rate, deliveryDate, paymentDate, gainOf) };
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

/** Whether interest and variance run over different spans, so that a passing day changes their ratio. */
const paceDrifts = ({ delivery }: Terms): boolean => paceOf(delivery) !== 1 && paceOf(delivery) !== 0;

/** The Greeks to get from a method, for those that are wanted. */
export function greeksNeeded(terms: Terms, wanted: readonly Greek[]): readonly Greek[] {
  if (!paceDrifts(terms) || !wanted.includes('theta')) return wanted;
  return [...new Set<Greek>([...wanted, 'rho', 'dividendRho'])];
}

/**
 * The spot date moves on with today, so a year that passes takes a year of interest, where a method takes `pace`
 * years. The difference is spread over the contract's life, as a shift of the rate and the yield would be.
 */
export function thetaOfPace(terms: Terms, { rho = 0, dividendRho = 0 }: Greeks): number {
  if (!paceDrifts(terms)) return 0;
  const { spotDate, deliveryDate } = terms.delivery;
  const { rate, dividendYield } = terms.market;
  const excess = (curve: Stretches) => (paceOf(terms.delivery) - 1) * valueAfter(curve, spotDate);
  const rateShift = excess(rate) / integral(rate, spotDate, deliveryDate, gainOf);
  const dragged = rateShift * integral(dividendYield, spotDate, deliveryDate, ({ rateGain = 0 }) => rateGain);
  const yieldShift = (excess(dividendYield) - dragged) / integral(dividendYield, spotDate, deliveryDate, gainOf);
  return rho * rateShift + dividendRho * yieldShift;
}
