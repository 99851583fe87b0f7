import type { Hit } from '../contract/hit.ts';
import { linearPayoff, payoffAt, payoffSlopeAt } from '../contract/payoff.ts';
import type { Greeks } from '../api/answer.ts';
import { NO_REBATE } from '../contract/states.ts';
import { knockInOf, type Terms } from '../contract/terms.ts';
import { discountFactor } from '../market/market.ts';
import { sensitivityOf, integral, valueAfter } from '../market/curves/piecewise.ts';

/** A value that needs no method. A Greek that is left out is 0. */
export interface Settlement extends Greeks {
  readonly price: number;
}

export function exercised({ payoff, market: { spot } }: Terms): Settlement {
  const item = linearPayoff(payoff);
  return { price: payoffAt(item, spot), delta: payoffSlopeAt(item, spot) };
}

/** The value of an amount that is certain, and due at expiry. */
function paidAtExpiry({ maturity, market, delivery: { paymentDate } }: Terms, amount: number): Settlement {
  const { rate, model, spotDate } = market;
  if (paymentDate === spotDate) return { price: amount };
  const today = valueAfter(rate, spotDate);
  const bond = model.zeroBond?.(maturity, today);
  if (bond) return { price: amount * bond.price, theta: amount * bond.theta, rho: amount * bond.rho };
  const price = amount * discountFactor(market, paymentDate);
  return { price, theta: today * price, rho: -integral(rate, spotDate, paymentDate, sensitivityOf) * price };
}

function knockedOut(terms: Terms, { when, rebate: { amount, paid } = NO_REBATE }: Hit): Settlement {
  const rebate = paid === 'at-expiry' ? paidAtExpiry(terms, amount) : { price: when === 'earlier' ? 0 : amount };
  if (when !== 'on' || terms.exerciseFrom > 0 || knockInOf(terms)) return rebate;
  // The holder may exercise an instant before the hit. Nothing is left to hedge afterwards, so there is no delta.
  const { price } = exercised(terms);
  return price > rebate.price ? { price } : rebate;
}

/** The value of a contract that is knocked out or expires now; undefined if it needs a method. */
export function settle(terms: Terms, knockOut: Hit | undefined): Settlement | undefined {
  if (knockOut) return knockedOut(terms, knockOut);
  if (terms.maturity > 0) return undefined;
  const knockIn = knockInOf(terms);
  if (knockIn) return paidAtExpiry(terms, knockIn.rebate.amount);
  const { price, delta = 0 } = exercised(terms);
  return { ...paidAtExpiry(terms, price), delta: paidAtExpiry(terms, delta).price };
}
