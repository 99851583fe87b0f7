import { Refusal } from '../input/refusal.ts';
import type { PriceAnswer } from '../api/answer.ts';
import type { Greek } from '../api/request.ts';
import { greekWarnings } from '../methods/greeks/bounds.ts';
import type { Solution } from '../methods/method.ts';
import { toleranceOf } from '../methods/valuation.ts';
import { inputWarnings } from './warnings/index.ts';
import { thetaWarnings } from './warnings/theta.ts';
import { orExercisedToday, settledGreeks, withObservationToday, withReceivables, withRhoOfDeferral } from './greeks.ts';
import { deferred } from './payment.ts';
import type { Plan, SettledPlan, SolvingPlan } from './plan.ts';
import { expiring } from './settle.ts';

/** What the answer of a contract with a start date says of its past. */
function pastOf({ state, agreed: { past, barriers } }: Plan): Pick<PriceAnswer, 'hit' | 'paid'> | undefined {
  if (!past) return undefined;
  const knock = state === 'knocked-out' ? 'out' : state === 'knocked-in' ? 'in' : undefined;
  const barrier = barriers.find((each) => each.knock === knock);
  const hit = !barrier ? (past.hits.out ?? past.hits.in) : barrier.touched ? past.hits[barrier.knock] : past.today;
  return { ...(hit !== undefined && { hit }), paid: [...past.paid] };
}

/** An exact answer, in the shape that the method asked for would have given. */
export function settledAnswer(plan: SettledPlan): PriceAnswer {
  const { method } = plan.request;
  const { price } = plan.settlement;
  const bounded = ['auto', 'lattice', 'analytic'].includes(method.type);
  const { greeks, greekErrors } = settledGreeks(plan);
  return {
    price,
    ...(bounded && { errorEstimate: 4 * Number.EPSILON * Math.abs(price) }),
    ...(method.type === 'monte-carlo' && {
      standardError: 0,
      confidenceInterval: { level: 0.99, lower: price, upper: price },
    }),
    greeks,
    ...(bounded && { greekErrors }),
    state: plan.state,
    ...pastOf(plan),
    method: method.type === 'auto' ? { type: 'analytic' } : method,
    warnings: inputWarnings(plan.request, plan.agreed),
    ...(plan.probabilities && { probabilities: plan.probabilities.solve(expiring(plan.terms).price) }),
  };
}

function toleranceWarnings({ task }: SolvingPlan, tolerance: number, { errorEstimate = 0 }: Solution) {
  if (errorEstimate <= tolerance) return [];
  const limit =
    task.options.type === 'analytic' && task.timeline.exercise === 'european'
      ? 'in double precision'
      : 'within the limits of work and rounding';
  const message =
    `The tolerance of ${tolerance.toPrecision(2)} could not be met ${limit}. ` +
    `The error is under ${errorEstimate.toPrecision(2)}.`;
  return [{ code: 'tolerance-not-met', message }];
}

function checkFinite(answer: PriceAnswer): PriceAnswer {
  const { price, errorEstimate = 0, standardError = 0, greeks, greekErrors, method } = answer;
  let sum = price + errorEstimate + standardError;
  for (const greek of Object.keys(greeks) as Greek[]) sum += (greeks[greek] ?? 0) + (greekErrors?.[greek] ?? 0);
  if (Number.isFinite(sum)) return answer;
  const detail = `${method.type} has no finite answer for these inputs.`;
  throw new Refusal('unsupported', [{ pointer: '/method/type', detail }]);
}

export function solvedAnswer(plan: SolvingPlan, solved: Solution): PriceAnswer {
  const held = withRhoOfDeferral(plan, plan.deferral ? deferred(solved, plan.deferral) : solved);
  const solution = withReceivables(plan, withObservationToday(plan, orExercisedToday(plan, held)));
  const { errorEstimate, greekErrors, standardError, confidenceInterval } = solution;
  const { method } = plan.request;
  // A caller who names `analytic` gives no tolerance, and is held to the default one.
  const tolerance = toleranceOf(plan.task.timeline, 'tolerance' in method ? method.tolerance : undefined);
  const warnings = inputWarnings(plan.request, plan.agreed);
  if (solution.warnings) warnings.push(...solution.warnings);
  if (greekErrors) {
    const { task, terms, deferral } = plan;
    warnings.push(...greekWarnings(task.timeline, terms.market.spot, tolerance, solution, deferral?.durations));
  }
  if (solution.greeks.theta !== undefined) warnings.push(...thetaWarnings(plan.terms));
  warnings.push(...toleranceWarnings(plan, tolerance, solution));
  const { price, greeks } = solution;
  const { state } = plan;
  const used = solution.details ? Object.assign({}, plan.task.options, solution.details) : { ...plan.task.options };
  const sampling = standardError !== undefined && { standardError, confidenceInterval };
  const answer = checkFinite(
    errorEstimate === undefined
      ? { price, ...sampling, greeks, state, method: used, warnings }
      : { price, errorEstimate, greeks, greekErrors, state, method: used, warnings },
  );
  if (plan.agreed.past) Object.assign(answer, pastOf(plan));
  return plan.probabilities ? { ...answer, probabilities: plan.probabilities.solve(held.price) } : answer;
}
