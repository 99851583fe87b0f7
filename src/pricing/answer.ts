import { Refusal } from '../input/refusal.ts';
import type { Greeks, PriceAnswer } from '../contract/schemas/answer.ts';
import { knockInOf } from '../contract/terms.ts';
import type { Solution } from '../methods/method.ts';
import { toleranceOf } from '../methods/valuation.ts';
import { doubtsAbout } from './doubts.ts';
import { greeksFrom } from './greeks.ts';
import { deferred, greeksNeeded, thetaOfPace } from './payment.ts';
import type { Plan, SettledPlan, SolvingPlan } from './plan.ts';
import { exercised, type Settlement } from './settle.ts';

function settledGreeks({ request }: Plan, settlement: Settlement): Greeks {
  return Object.fromEntries(request.greeks.map((greek) => [greek, settlement[greek] ?? 0]));
}

/** An exact answer, in the shape that the method asked for would have given. */
export function settledAnswer(plan: SettledPlan): PriceAnswer {
  const { method } = plan.request;
  const { price } = plan.settlement;
  return {
    price,
    ...(['auto', 'lattice', 'analytic'].includes(method.type) && { errorEstimate: 4 * Number.EPSILON * price }),
    ...(method.type === 'monte-carlo' && {
      standardError: 0,
      confidenceInterval: { level: 0.99, lower: price, upper: price },
    }),
    greeks: settledGreeks(plan, plan.settlement),
    state: plan.state,
    method: method.type === 'auto' ? { type: 'analytic' } : method,
    warnings: doubtsAbout(plan.request, plan.agreed),
  };
}

/** What a Bermudan holder gets by exercising, if today is one of the dates. */
function exerciseToday({ terms }: Plan): Settlement | undefined {
  return !knockInOf(terms) && terms.exerciseTimes.includes(0) ? exercised(terms) : undefined;
}

/** A caller who names `analytic` gives no tolerance, and is held to the default one. */
function toleranceWarnings({ request: { method }, task }: SolvingPlan, { errorEstimate = 0 }: Solution) {
  const tolerance = toleranceOf(task.timeline, 'tolerance' in method ? method.tolerance : undefined);
  if (errorEstimate <= tolerance) return [];
  const limit = task.options.type === 'analytic' ? 'in double precision' : 'within the limits of work and rounding';
  const message =
    `The tolerance of ${tolerance.toPrecision(2)} could not be met ${limit}. ` +
    `The error is under ${errorEstimate.toPrecision(2)}.`;
  return [{ code: 'tolerance-not-met', message }];
}

function checkFinite(answer: PriceAnswer): PriceAnswer {
  const { price, errorEstimate = 0, standardError = 0, greeks, method } = answer;
  if (
    Number.isFinite(Object.values(greeks).reduce((sum, value) => sum + value, price + errorEstimate + standardError))
  ) {
    return answer;
  }
  const detail = `${method.type} has no finite answer for these inputs.`;
  throw new Refusal('unsupported', [{ pointer: '/method/type', detail }]);
}

function solvedGreeks({ request, terms, task, deferral, deferredPart }: SolvingPlan, solution: Solution): Greeks {
  const needed = greeksNeeded(terms, request.greeks);
  const greeks = greeksFrom(solution, task.bumps, needed);
  if (greeks.theta !== undefined) greeks.theta += thetaOfPace(terms, greeks);
  if (deferral && request.greeks.includes('rho')) {
    const waiting = deferredPart ? deferral.discount * deferredPart.solve().price : solution.price;
    greeks.rho = (greeks.rho ?? 0) - deferral.duration * waiting;
  }
  return needed === request.greeks ? greeks : Object.fromEntries(request.greeks.map((greek) => [greek, greeks[greek]]));
}

export function solvedAnswer(plan: SolvingPlan, solved: Solution): PriceAnswer {
  const solution = plan.deferral ? deferred(solved, plan.deferral) : solved;
  const { errorEstimate, standardError, confidenceInterval } = solution;
  const today = exerciseToday(plan);
  const exercising = today !== undefined && today.price > solution.price;
  return checkFinite({
    price: exercising ? today.price : solution.price,
    ...(errorEstimate !== undefined && { errorEstimate }),
    ...(standardError !== undefined && { standardError, confidenceInterval }),
    greeks: exercising ? settledGreeks(plan, today) : solvedGreeks(plan, solution),
    state: plan.state,
    method: { ...plan.task.options, ...solution.details },
    warnings: [
      ...doubtsAbout(plan.request, plan.agreed),
      ...(solution.warnings ?? []),
      ...toleranceWarnings(plan, solution),
    ],
  });
}
