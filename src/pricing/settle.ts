import { paymentDateOf } from '../contract/delivery.ts';
import type { Hit } from '../contract/knocks.ts';
import { linearPayoff, payoffAt, payoffSlopeAt } from '../contract/payoff.ts';
import type { Greeks } from '../api/answer.ts';
import type { Greek } from '../api/request.ts';
import { NO_REBATE, type Rebate } from '../contract/states.ts';
import { knockInOf, type Terms } from '../contract/terms.ts';
import { type ObservedToday, observedToday } from '../contract/today.ts';
import { discountFactor } from '../market/carry.ts';
import { rateSensitivityOf, sensitivityOf, integral, valueAfter } from '../market/curves/piecewise.ts';

/** A value that needs no method. A Greek that is left out is 0. */
export interface Settlement extends Greeks {
  readonly price: number;
}

function sumOf(one: Settlement, other: Settlement): Settlement {
  const sum = { ...one };
  for (const key of Object.keys(other) as (Greek | 'price')[]) sum[key] = (one[key] ?? 0) + (other[key] ?? 0);
  return sum;
}

export function exercised({ payoff, market: { spot } }: Terms): Settlement {
  const item = linearPayoff(payoff);
  return { price: payoffAt(item, spot), delta: payoffSlopeAt(item, spot) };
}

/** The value of an amount that is certain. */
function paidOn(date: number, { market }: Terms, amount: number): Settlement {
  const { rate, model, spotDate } = market;
  if (date === spotDate) return { price: amount };
  const today = valueAfter(rate, spotDate);
  const bond = model.zeroBond?.(date, today);
  if (bond) return { price: amount * bond.price, theta: amount * bond.theta, rho: amount * bond.rho };
  const price = amount * discountFactor(market, date);
  return { price, theta: today * price, rho: -integral(rate, spotDate, date, sensitivityOf) * price };
}

/** The same for an amount that today's spot fixes. */
const fixedToday = (date: number, terms: Terms, { price, delta = 0 }: Settlement): Settlement => ({
  ...paidOn(date, terms, price),
  delta: paidOn(date, terms, delta).price,
});

/** The value of units of the underlying that are certain, and due at expiry. They miss its yield until then. */
function sharesAtExpiry({ maturity, market, delivery: { paymentDate } }: Terms, shares: number): Settlement {
  const { spot, spotDate, dividendYield, dividends } = market;
  const over = (of?: typeof sensitivityOf) => integral(dividendYield, spotDate, paymentDate, of);
  const missed = dividends.filter(({ time }) => time > 0 && time <= maturity);
  const delta = missed.reduce((kept, { proportion }) => kept * (1 - proportion), shares * Math.exp(-over()));
  const price = delta * spot;
  if (paymentDate === spotDate) return { price, delta };
  const theta = valueAfter(dividendYield, spotDate) * price;
  return { price, delta, theta, rho: -over(rateSensitivityOf) * price, dividendRho: -over(sensitivityOf) * price };
}

const dueAtExpiry = (terms: Terms, { amount, shares }: Rebate): Settlement =>
  shares ? sharesAtExpiry(terms, shares) : paidOn(terms.delivery.paymentDate, terms, amount);

function rebateOf(terms: Terms, { when, rebate = NO_REBATE }: Hit): Settlement {
  if (rebate.paid === 'at-expiry') return dueAtExpiry(terms, rebate);
  if (when === 'earlier') return { price: 0 };
  return rebate.shares ? { price: rebate.shares * terms.market.spot, delta: rebate.shares } : { price: rebate.amount };
}

function knockedOut(terms: Terms, hit: Hit): Settlement {
  const rebate = rebateOf(terms, hit);
  if (hit.when !== 'on' || terms.exerciseFrom > 0 || knockInOf(terms)) return rebate;
  // The holder may exercise an instant before the hit. Nothing is left to hedge afterwards, so there is no delta.
  const { price } = exercised(terms);
  return price > rebate.price ? { price } : rebate;
}

/** Of a contract that expires now, after any observation. */
export function expiring(terms: Terms): Settlement {
  const [{ payoff, delivery }, knockIn] = [terms, knockInOf(terms)];
  const principal = payoff.type === 'note' ? paidOn(delivery.paymentDate, terms, payoff.principal) : { price: 0 };
  if (knockIn) return sumOf(dueAtExpiry(terms, knockIn.rebate), principal);
  const paid = exercised(terms);
  if (payoff.inUnderlying) return sharesAtExpiry(terms, paid.delta ?? 0);
  return sumOf(fixedToday(delivery.paymentDate, terms, paid), principal);
}

/** What today's observation pays, with the call amount if the issuer calls. */
export function paidToday(terms: Terms, { observation, pays }: ObservedToday, issuerCalls = false): Settlement {
  const price = pays.cash + pays.shares * terms.market.spot + (issuerCalls ? observation.callAmount : 0);
  return fixedToday(paymentDateOf(observation, terms.delivery), terms, { price, delta: pays.shares });
}

/** What a call costs the issuer today; Infinity where there is none. */
export const issuerCallToday = (terms: Terms, { observation }: ObservedToday): number =>
  observation.issuerCall
    ? paidOn(paymentDateOf(observation, terms.delivery), terms, observation.callAmount).price
    : Infinity;

/** The value of the payments that past days have fixed, and that are still to come. */
export function receivable(terms: Terms): Settlement {
  return (terms.past?.receivables ?? []).reduce<Settlement>(
    (sum, { time, cash, shares }) => {
      const withCash = sumOf(sum, paidOn(time, terms, cash));
      const due = { ...terms, delivery: { ...terms.delivery, paymentDate: time } };
      return shares === 0 ? withCash : sumOf(withCash, sharesAtExpiry(due, shares));
    },
    { price: 0 },
  );
}

/** The value of a contract that has ended, or does so today; undefined if it needs a method. */
export function settle(terms: Terms, knockOut: Hit | undefined): Settlement | undefined {
  if (terms.past?.ending) return receivable(terms);
  const own = endingToday(terms, knockOut);
  return own && terms.past ? sumOf(own, receivable(terms)) : own;
}

function endingToday(terms: Terms, knockOut: Hit | undefined): Settlement | undefined {
  if (knockOut) return knockedOut(terms, knockOut);
  const today = observedToday(terms);
  if (today?.ends) return paidToday(terms, today);
  if (terms.maturity > 0) return undefined;
  const final = expiring(terms);
  if (!today) return final;
  return issuerCallToday(terms, today) < final.price
    ? paidToday(terms, today, true)
    : sumOf(final, paidToday(terms, today));
}
