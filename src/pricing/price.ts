import { z } from 'zod';
import { parse } from '../input/parse.ts';
import type { PriceAnswer } from '../api/answer.ts';
import { type PriceRequestInput, priceRequestSchema } from '../api/request.ts';
import { settledAnswer, solvedAnswer } from './answer.ts';
import { type Plan, planPrice, type PricingOptions } from './plan.ts';

// Uncompiled, checking a request takes longer than a closed form does.
const compiledRequestSchema = z.compile(priceRequestSchema);

export function runPlan(plan: Plan): PriceAnswer {
  return 'settlement' in plan ? settledAnswer(plan) : solvedAnswer(plan, plan.solve());
}

/** Prices one request, synchronously. Throws a Refusal for one that is invalid, unsupported or over the work limit. */
export function price(request: PriceRequestInput, options?: PricingOptions): PriceAnswer {
  return runPlan(planPrice(parse(compiledRequestSchema, request), options));
}
