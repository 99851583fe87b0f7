import { PRICE_EXAMPLES } from '../../openapi/examples.ts';
import { LIMITS } from '../../src/input/limits.ts';
import { priceRequestSchema } from '../../src/api/request.ts';
import { planPrice } from '../../src/pricing/plan.ts';

export const DOUBLE_KNOCK_OUT = PRICE_EXAMPLES.double.value;

/** A real request that is estimated at `seconds` of work, or up to a fifth more. */
export function slowRequest(seconds: number) {
  for (let steps = 100; steps <= LIMITS.steps; steps = Math.ceil(1.2 * steps)) {
    const request = { ...DOUBLE_KNOCK_OUT, method: { type: 'finite-difference', steps, spaceSteps: 100_000 } };
    if (seconds < 10) request.method.spaceSteps = 1000;
    if (planPrice(priceRequestSchema.parse(request)).cost >= 1e6 * seconds) return request;
  }
  throw new Error(`No request takes ${seconds} s.`);
}
