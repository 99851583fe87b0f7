import { z } from 'zod';
import { parse } from '../input/parse.ts';
import type { PriceAnswer } from '../api/answer.ts';
import { type PriceRequest, type PriceRequestInput, priceRequestSchema } from '../api/request.ts';
import { settledAnswer, solvedAnswer } from './answer.ts';
import { type Plan, planPrice, type PricingOptions } from './plan.ts';
import { gapWarnings } from './warnings/gaps.ts';
import { withinWorkLimit } from './work-limit.ts';

// Uncompiled, checking a request takes longer than a closed form does.
const compiledRequestSchema = z.compile(priceRequestSchema);

/** Without the warnings that take further prices, for one of many trials. */
export function runTrial(plan: Plan): PriceAnswer {
  return 'settlement' in plan ? settledAnswer(plan) : solvedAnswer(plan, plan.solve());
}

export function runPlan(plan: Plan): PriceAnswer {
  const answer = runTrial(plan);
  if ('task' in plan && plan.task.timeline.model.surface) answer.warnings.push(...gapWarnings(plan.task, answer.price));
  return answer;
}

/** Prices a request that has been checked. */
export function priceChecked(request: PriceRequest, options: PricingOptions = {}): PriceAnswer {
  const plan = planPrice(request, options);
  return withinWorkLimit(options.workLimit, () => runPlan(plan), { pointer: '/method' });
}

/** Prices one request, synchronously. Throws a Refusal for one that is invalid, unsupported or over the work limit. */
export function price(request: PriceRequestInput, options?: PricingOptions): PriceAnswer {
  return priceChecked(parse(compiledRequestSchema, request), options);
}
