// Gives a contract's states their observations, and adds the states that a memory of missed coupons needs.
import type { ObservationTerms } from './observation-terms.ts';
import { accumulatorPayments, goingOn, levelsOf, notePayments, owedPayments, paymentsOf } from './payments.ts';
import { isRebate, type Payments, type Rules, type State, withOutcomes } from './states.ts';
import type { Terms } from './terms.ts';
import { unpaidAfterToday } from './today.ts';

/** For each interval, the observation that ends it. */
type ByInterval = readonly (ObservationTerms | undefined)[];

const UNMONITORED: Rules = {
  opening: undefined,
  lower: undefined,
  upper: undefined,
  american: false,
  closing: undefined,
  exercisable: false,
};

function withPayments(state: State, dates: ByInterval, paymentsOn: (observation: ObservationTerms) => Payments): State {
  const rules = state.rules.map((own, index): Rules => {
    const observation = dates[index];
    if (!observation) return own;
    // Written out, since a spread here is a twentieth of a long note's price.
    const { opening, lower, upper, american, closing, exercisable } = own;
    const issuerCall = observation.issuerCall
      ? ({ amount: observation.callAmount, paid: 'after-wait' } as const)
      : undefined;
    return { opening, lower, upper, american, closing, exercisable, payments: paymentsOn(observation), issuerCall };
  });
  return { ...state, rules };
}

/** The same state, listed so many places later. */
const shifted = (state: State, places: number): State =>
  places === 0 ? state : withOutcomes(state, (outcome) => (isRebate(outcome) ? outcome : outcome + places));

/** What each observation with a coupon pays, given its own and so many before it. The first has those unpaid today. */
function couponsDue(coupons: readonly ObservationTerms[], unpaid: number) {
  const amounts = coupons.map(({ coupon = 0 }, rank) => coupon + (rank === 0 ? unpaid : 0));
  const ranks = new Map(coupons.map((observation, rank) => [observation, rank]));
  return (observation: ObservationTerms, missed = 0): number => {
    const rank = ranks.get(observation);
    if (rank === undefined) return 0;
    return amounts.slice(Math.max(rank - missed, 0), rank + 1).reduce((sum, amount) => sum + amount);
  };
}

/** The most coupons that can be missed in a row, and still be paid by a later one. */
function maxMissed(coupons: readonly ObservationTerms[]): number {
  let [run, max] = [0, 0];
  for (const { couponLevel } of coupons.slice(0, -1)) max = Math.max(max, (run = couponLevel > 0 ? run + 1 : 0));
  return max;
}

type Due = ReturnType<typeof couponsDue>;

/**
 * While no issuer can call, the value is affine in the coupons unpaid. So one more state does for any number of them:
 * it is owed 1, and a coupon that is missed buys that much of it. No knock-in stops a coupon, so it has no barrier.
 */
function withOwedState(states: readonly State[], dates: ByInterval, due: Due): State[] {
  const owed = { holdsOption: false, cash: 0, nested: false, rules: dates.map(() => UNMONITORED) };
  const noted = states.map((state, index) =>
    withPayments(shifted(state, 1), dates, (observation) => {
      const { pays, next } = notePayments(observation, due(observation), index + 1);
      const { paidFrom, calledFrom } = levelsOf(observation);
      return paymentsOf(pays, [...next, goingOn(0, -Infinity, Math.min(paidFrom, calledFrom), due(observation))]);
    }),
  );
  return [withPayments(owed, dates, (observation) => owedPayments(observation, 0)), ...noted];
}

/** An issuer's choice depends on what it owes, so each number of coupons missed has its own states, the most first. */
function byCouponsMissed(states: readonly State[], dates: ByInterval, due: Due, max: number): State[] {
  const placeOf = (missed: number) => (max - Math.min(missed, max)) * states.length;
  return Array.from({ length: max + 1 }, (_, rank) => max - rank).flatMap((missed) =>
    states.map((state, index) =>
      withPayments(shifted(state, placeOf(missed)), dates, (observation) => {
        const ifMissed = placeOf(observation.coupon === undefined ? missed : missed + 1) + index;
        return notePayments(observation, due(observation, missed), placeOf(0) + index, ifMissed);
      }),
    ),
  );
}

/** `states` are those of the barrier alone. */
export function withObservations(states: State[], dates: ByInterval, terms: Terms): State[] {
  const { payoff, schedule } = terms;
  if (payoff.type === 'accumulator') {
    return states.map((state) => withPayments(state, dates, (each) => accumulatorPayments(payoff, each)));
  }
  const observations = dates.filter((each) => each !== undefined);
  if (observations.length === 0) return states;
  const coupons = observations.filter(({ coupon }) => coupon !== undefined);
  const due = couponsDue(coupons, unpaidAfterToday(terms));
  const max = schedule.memory ? maxMissed(coupons) : 0;
  const isAffine = max > 0 && !observations.some(({ issuerCall }) => issuerCall);
  return isAffine ? withOwedState(states, dates, due) : byCouponsMissed(states, dates, due, max);
}
