// The Greeks that no method gives, with their bounds: of a settled contract, of exercise or an observation today, and of a later payment.
import type { Greeks } from '../api/answer.ts';
import type { Greek } from '../api/request.ts';
import { knockInOf, type Terms, termsAtSpot } from '../contract/terms.ts';
import { observedToday } from '../contract/today.ts';
import { type BoundedGreeks, boundsSpanning, mapGreeks } from '../methods/greeks/bounds.ts';
import type { Solution } from '../methods/method.ts';
import { waitMoves } from './payment.ts';
import type { SettledPlan, SolvingPlan } from './plan.ts';
import { exercised, issuerCallToday, paidToday, receivable, settle } from './settle.ts';

function only(wanted: readonly Greek[], figures: Greeks): Greeks {
  const greeks: Greeks = {};
  for (const greek of wanted) greeks[greek] = figures[greek] ?? 0;
  return greeks;
}

/** The terms with the spot a hair lower and a hair higher, between which a strike is a kink or a jump. */
const bothSides = (terms: Terms): Terms[] =>
  [-2, 2].map((units) => termsAtSpot(terms, terms.market.spot * (1 + units * Number.EPSILON)));

export function settledGreeks({ request, terms, state, settlement }: SettledPlan): BoundedGreeks {
  const greeks = only(request.greeks, settlement);
  const sides =
    state === 'knocked-out' ? [] : bothSides(terms).map((side) => ({ greeks: settle(side, undefined) ?? {} }));
  return { greeks, greekErrors: boundsSpanning(greeks, sides) };
}

/** A Bermudan holder exercises if today is one of the dates, and that pays more than holding on. */
export function orExercisedToday({ request, terms }: SolvingPlan, held: Solution): Solution {
  if (knockInOf(terms) || !terms.exerciseTimes.includes(0)) return held;
  const { price, greekErrors, errorEstimate = 0 } = held;
  const today = exercised(terms);
  const greeks = today.price > price ? only(request.greeks, today) : held.greeks;
  const possible = bothSides(terms)
    .map(exercised)
    .flatMap((side): BoundedGreeks[] => [
      ...(side.price > Math.max(0, price - errorEstimate) ? [{ greeks: side }] : []),
      ...(side.price <= price + errorEstimate ? [held] : []),
    ]);
  return {
    ...held,
    price: Math.max(today.price, price),
    greeks,
    greekErrors: greekErrors && boundsSpanning(greeks, possible),
  };
}

/** Adds what today's observation pays. The issuer calls if that costs less than `held`, which is what goes on. */
export function withObservationToday({ request, terms }: SolvingPlan, held: Solution): Solution {
  const today = observedToday(terms);
  if (!today) return held;
  const { price, greekErrors, errorEstimate = 0, confidenceInterval: interval } = held;
  const [paid, cap] = [paidToday(terms, today), issuerCallToday(terms, today)];
  const goingOn = { greeks: mapGreeks(held.greeks, (value, greek) => value + (paid[greek] ?? 0)), greekErrors };
  const called = { greeks: only(request.greeks, paidToday(terms, today, true)) };
  const { greeks } = cap < price ? called : goingOn;
  const possible = [
    ...(cap < price + errorEstimate ? [called] : []),
    ...(cap < price - errorEstimate ? [] : [goingOn]),
  ];
  const whole = (value: number) => paid.price + Math.min(value, cap);
  return {
    ...held,
    price: whole(price),
    greeks,
    greekErrors: greekErrors && boundsSpanning(greeks, possible),
    confidenceInterval: interval && { ...interval, lower: whole(interval.lower), upper: whole(interval.upper) },
  };
}

/** Adds what past days have fixed, and is still to be paid. */
export function withReceivables({ terms }: SolvingPlan, own: Solution): Solution {
  if (!terms.past?.receivables.length) return own;
  const [owed, { confidenceInterval: interval }] = [receivable(terms), own];
  return {
    ...own,
    price: own.price + owed.price,
    greeks: mapGreeks(own.greeks, (value, greek) => value + (owed[greek] ?? 0)),
    confidenceInterval: interval && {
      ...interval,
      lower: interval.lower + owed.price,
      upper: interval.upper + owed.price,
    },
  };
}

/** Adds what the wait for a later payment does to rho and dividend rho. */
export function withRhoOfDeferral({ deferral, deferredPart, request }: SolvingPlan, solved: Solution): Solution {
  const { greeks, greekErrors } = solved;
  if (!deferral || !waitMoves(deferral, request.greeks)) return solved;
  const { price, errorEstimate = 0 } = deferredPart?.solve() ?? solved;
  const durations: Greeks = deferral.durations;
  const durationOf = (greek: Greek) => (durations[greek] ?? 0) * (deferredPart ? deferral.discount : 1);
  return {
    ...solved,
    greeks: mapGreeks(greeks, (value, greek) => value - durationOf(greek) * price),
    greekErrors:
      greekErrors && mapGreeks(greekErrors, (error, greek) => error + Math.abs(durationOf(greek)) * errorEstimate),
  };
}
