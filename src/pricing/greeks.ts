// The Greeks that no method gives, with their bounds: of a settled contract, of exercise today, and of settlement dates.
import type { Greeks } from '../contract/schemas/answer.ts';
import type { Greek } from '../contract/schemas/request.ts';
import { knockInOf, type Terms, termsAtSpot } from '../contract/terms.ts';
import { type Bounded, spanning } from '../methods/greeks/bounds.ts';
import type { Solution } from '../methods/method.ts';
import { thetaOfPace } from './payment.ts';
import type { SettledPlan, SolvingPlan } from './plan.ts';
import { exercised, settle } from './settle.ts';

function only(wanted: readonly Greek[], figures: Greeks): Greeks {
  const greeks: Greeks = {};
  for (const greek of wanted) greeks[greek] = figures[greek] ?? 0;
  return greeks;
}

/** The terms with the spot a hair lower and a hair higher, between which a strike is a kink or a jump. */
const bothSides = (terms: Terms): Terms[] =>
  [-2, 2].map((units) => termsAtSpot(terms, terms.market.spot * (1 + units * Number.EPSILON)));

export function settledGreeks({ request, terms, state, settlement }: SettledPlan): Bounded {
  const greeks = only(request.greeks, settlement);
  const sides =
    state === 'knocked-out' ? [] : bothSides(terms).map((side) => ({ greeks: settle(side, undefined) ?? {} }));
  return { greeks, greekErrors: spanning(greeks, sides) };
}

/** A Bermudan holder exercises if today is one of the dates, and that pays more than holding on. */
export function orExercisedToday({ request, terms }: SolvingPlan, held: Solution): Solution {
  if (knockInOf(terms) || !terms.exerciseTimes.includes(0)) return held;
  const { price, greekErrors, errorEstimate = 0 } = held;
  const today = exercised(terms);
  const greeks = today.price > price ? only(request.greeks, today) : held.greeks;
  const possible = bothSides(terms)
    .map(exercised)
    .flatMap((side): Bounded[] => [
      ...(side.price > Math.max(0, price - errorEstimate) ? [{ greeks: side }] : []),
      ...(side.price <= price + errorEstimate ? [held] : []),
    ]);
  return {
    ...held,
    price: Math.max(today.price, price),
    greeks,
    greekErrors: greekErrors && spanning(greeks, possible),
  };
}

/** Adds what a drifting pace does to theta and a later payment to rho, and keeps the Greeks that were asked for. */
export function withSettlementDates(
  { request, terms, task, deferral, deferredPart }: SolvingPlan,
  solved: Solution,
): Solution {
  if (!deferral && task.greeks === request.greeks) return solved;
  const [greeks, errors] = [{ ...solved.greeks }, { ...solved.greekErrors }];
  const add = (greek: Greek, value: number, error: number) => {
    greeks[greek] = (greeks[greek] ?? 0) + value;
    errors[greek] = (errors[greek] ?? 0) + error;
  };
  const { rho, dividendRho } = errors;
  add(
    'theta',
    thetaOfPace(terms, greeks),
    Math.abs(thetaOfPace(terms, { rho })) + Math.abs(thetaOfPace(terms, { dividendRho })),
  );
  if (deferral && request.greeks.includes('rho')) {
    const { price, errorEstimate = 0 } = deferredPart?.solve() ?? solved;
    const duration = deferral.duration * (deferredPart ? deferral.discount : 1);
    add('rho', -duration * price, Math.abs(duration) * errorEstimate);
  }
  return {
    ...solved,
    greeks: only(request.greeks, greeks),
    greekErrors: solved.greekErrors && only(request.greeks, errors),
  };
}
