// What an observation that falls today does, at today's spot.
import type { ObservationTerms } from './observation-terms.ts';
import { accumulatorPayments, notePayments } from './payments.ts';
import { holds } from './states.ts';
import type { Terms } from './terms.ts';
import type { Holding } from './worth.ts';

export interface ObservedToday {
  readonly observation: ObservationTerms;
  readonly pays: Holding;
  /** Whether the spot calls the note. */
  readonly ends: boolean;
  /** After it. */
  readonly unpaidCoupons: number;
}

const [IF_PAID, IF_MISSED] = [0, 1];

export function observedToday({ payoff, schedule, market }: Terms): ObservedToday | undefined {
  const observation = schedule.observations.at(0);
  if (observation?.time !== 0) return undefined;
  const due = schedule.unpaidCoupons + (observation.coupon ?? 0);
  const payments =
    payoff.type === 'accumulator'
      ? accumulatorPayments(payoff, observation)
      : notePayments(observation, due, IF_PAID, IF_MISSED);
  const logSpot = Math.log(market.spot);
  const pays = { cash: 0, shares: 0 };
  for (const { amount, shares = 0 } of payments.pays.filter((range) => holds(range, logSpot))) {
    pays.cash += amount;
    pays.shares += shares;
  }
  const next = payments.next.find((range) => holds(range, logSpot));
  return { observation, pays, ends: !next, unpaidCoupons: schedule.memory && next?.state === IF_MISSED ? due : 0 };
}

/** As the first observation after today finds them. */
export const unpaidAfterToday = (terms: Terms): number =>
  observedToday(terms)?.unpaidCoupons ?? terms.schedule.unpaidCoupons;
