// What an observation that falls today does, at today's spot.
import { type Observed, observedAt } from './payments.ts';
import type { Terms } from './terms.ts';

export type ObservedToday = Observed;

export function observedToday({ payoff, schedule, market }: Terms): ObservedToday | undefined {
  const observation = schedule.observations.at(0);
  return observation?.time === 0 ? observedAt(payoff, schedule, observation, market.spot) : undefined;
}

/** As the first observation after today finds them. */
export const unpaidAfterToday = (terms: Terms): number =>
  observedToday(terms)?.unpaidCoupons ?? terms.schedule.unpaidCoupons;
