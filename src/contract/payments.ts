// What one observation pays, and where the contract goes on, as ranges of log spot.
import type { Range } from '../numerics/range.ts';
import type { ObservationTerms } from './observation-terms.ts';
import type { Payoff } from './schema.ts';
import { type Continuation, type Payment, type Payments, paysAnything } from './states.ts';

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
