// What one observation pays, and where the contract goes on, as ranges of log spot.
import type { Range } from '../numerics/range.ts';
import type { ObservationTerms, ScheduleTerms } from './observation-terms.ts';
import type { Payoff } from './schema.ts';
import { type Continuation, holds, type Payment, type Payments, paysAnything } from './states.ts';
import type { Holding } from './worth.ts';

const paying = (amount: number, low: number, high = Infinity, shares = 0): Payment & Range => ({
  amount,
  shares,
  paid: 'after-wait',
  low,
  high,
});

export const goingOn = (state: number, low: number, high: number, weight = 1): Continuation => ({
  state,
  weight,
  low,
  high,
});

export const paymentsOf = (pays: Payments['pays'], next: Payments['next'], jumps = true): Payments => ({
  pays: pays.filter((payment) => payment.low < payment.high && paysAnything(payment)),
  next: next.filter(({ low, high, weight }) => low < high && weight !== 0),
  jumps,
});

export function accumulatorPayments(
  payoff: Extract<Payoff, { type: 'accumulator' }>,
  { amount }: ObservationTerms,
): Payments {
  const { option, strike, leverage } = payoff;
  const [below, above] = option === 'call' ? [leverage * amount, amount] : [-amount, -leverage * amount];
  const x = Math.log(strike);
  const pays = [paying(-below * strike, -Infinity, x, below), paying(-above * strike, x, Infinity, above)];
  // Without leverage there is no kink, and so nothing for a grid to resolve.
  const whole = [paying(-above * strike, -Infinity, Infinity, above)];
  return paymentsOf(below === above ? whole : pays, [goingOn(0, -Infinity, Infinity)], false);
}

/** The log spots from which the coupon is paid, and from which the note is called. */
export function levelsOf({ coupon, couponLevel, callLevel }: ObservationTerms) {
  return { paidFrom: coupon === undefined ? Infinity : Math.log(couponLevel), calledFrom: Math.log(callLevel) };
}

/** `due` is the coupon with any that were missed. The note goes on in one state if that is paid, and in another if not. */
export function notePayments(observation: ObservationTerms, due: number, ifPaid: number, ifMissed = ifPaid): Payments {
  const { paidFrom, calledFrom } = levelsOf(observation);
  const split = ifPaid === ifMissed ? -Infinity : Math.min(paidFrom, calledFrom);
  return paymentsOf(
    [paying(due, paidFrom), paying(observation.callAmount, calledFrom)],
    [goingOn(ifMissed, -Infinity, split), goingOn(ifPaid, split, calledFrom)],
  );
}

/** Of a state that is owed 1 with the next coupon that is paid. */
export function owedPayments(observation: ObservationTerms, state: number): Payments {
  const { paidFrom, calledFrom } = levelsOf(observation);
  return paymentsOf([paying(1, paidFrom)], [goingOn(state, -Infinity, Math.min(paidFrom, calledFrom))]);
}

export interface Observed {
  readonly observation: ObservationTerms;
  readonly pays: Holding;
  /** Whether the spot calls the note. */
  readonly ends: boolean;
  /** After it. */
  readonly unpaidCoupons: number;
}

const [IF_PAID, IF_MISSED] = [0, 1];

/** What an observation does at a spot that is known. */
export function observedAt(
  payoff: Payoff,
  { memory, unpaidCoupons }: Pick<ScheduleTerms, 'memory' | 'unpaidCoupons'>,
  observation: ObservationTerms,
  spot: number,
): Observed {
  const due = unpaidCoupons + (observation.coupon ?? 0);
  const payments =
    payoff.type === 'accumulator'
      ? accumulatorPayments(payoff, observation)
      : notePayments(observation, due, IF_PAID, IF_MISSED);
  const logSpot = Math.log(spot);
  const pays = { cash: 0, shares: 0 };
  for (const { amount, shares = 0 } of payments.pays.filter((range) => holds(range, logSpot))) {
    pays.cash += amount;
    pays.shares += shares;
  }
  const next = payments.next.find((range) => holds(range, logSpot));
  return { observation, pays, ends: !next, unpaidCoupons: memory && next?.state === IF_MISSED ? due : 0 };
}
