import type { PriceAnswer } from '../src/contract/schemas/answer.ts';
import type { PriceRequest } from '../src/contract/schemas/request.ts';
import type { Progress } from '../src/methods/method.ts';
import { solvedAnswer } from '../src/pricing/answer.ts';
import { planPrice } from '../src/pricing/plan.ts';
import { runPlan } from '../src/pricing/price.ts';
import { estimateOf } from '../src/service/pool/price.ts';

export function estimate({ request, workLimit }: { request: PriceRequest; workLimit: number }) {
  return estimateOf(request, workLimit);
}

// A plan holds functions and cannot be sent, so the tasks below make it again. The sender has checked the work limit.

export function price(request: PriceRequest, progress: Progress): PriceAnswer {
  return runPlan(planPrice(request, { progress }));
}

/** `price` from JSON to JSON: text crosses threads several times faster than objects, and is ready to send. */
export function quote(request: string, progress: Progress): string {
  return JSON.stringify(price(JSON.parse(request) as PriceRequest, progress));
}

/** The blocks of a request from `from` up to, but not including, `to`. */
export interface BlockRange {
  readonly request: PriceRequest;
  readonly from: number;
  readonly to: number;
}

function planInBlocks(request: PriceRequest, progress: Progress) {
  const plan = planPrice(request, { progress });
  if ('settlement' in plan || !plan.method.blocks) throw new Error('This request has no blocks.');
  return { plan, blocks: plan.method.blocks };
}

export function solveBlocks({ request, from, to }: BlockRange, progress: Progress): number[][] {
  const solved: number[][] = [];
  const report = () => {
    progress(solved.length / (to - from));
  };
  const { plan, blocks } = planInBlocks(request, report);
  for (let index = from; index < to; index++) {
    report();
    solved.push(blocks.solve(plan.task, index));
  }
  return solved;
}

/** `solved` holds all of the request's blocks, in order. */
export function combineBlocks(
  { request, solved }: { request: PriceRequest; solved: readonly (readonly number[])[] },
  progress: Progress,
): PriceAnswer {
  const { plan, blocks } = planInBlocks(request, progress);
  return solvedAnswer(plan, blocks.combine(plan.task, solved));
}
