import type { PriceAnswer } from '../src/api/answer.ts';
import type { PriceRequest } from '../src/api/request.ts';
import type { Progress } from '../src/methods/method.ts';
import { solvedAnswer } from '../src/pricing/answer.ts';
import type { WorkItem } from '../src/pricing/work-items.ts';
import { type Plan, planPrice } from '../src/pricing/plan.ts';
import { priceChecked } from '../src/pricing/price.ts';
import { withinWorkLimit } from '../src/pricing/work-limit.ts';

/** In microseconds. */
const PIECE_COST = 25_000;
const MAX_PIECES = 2000;

/**
 * The pieces of a plan for the task `solveBlocks`, whose outputs, joined in order, go to `combineBlocks`. Undefined
 * for a plan that is small or cannot be cut. The cut depends on the plan alone, and never on the number of threads.
 */
export function blockPieces(plan: Plan, workLimit?: number): WorkItem<BlockRange>[] | undefined {
  if ('settlement' in plan || !plan.blocks || plan.cost < 2 * PIECE_COST) return undefined;
  const blocks = plan.blocks.count;
  const count = Math.min(blocks, Math.ceil(plan.cost / PIECE_COST), MAX_PIECES);
  return Array.from({ length: count }, (_, index) => {
    const [from, to] = [index, index + 1].map((edge) => Math.floor((edge * blocks) / count));
    return { input: { request: plan.request, from, to, workLimit }, cost: (plan.cost * (to - from)) / blocks };
  });
}

/** What the event loop needs to know of a plan. Unlike the plan, it can come from another thread. */
export function estimate({ request, workLimit }: { request: PriceRequest; workLimit: number }) {
  const plan = planPrice(request, { workLimit });
  return {
    cost: plan.cost,
    method: 'task' in plan ? plan.task.options.type : undefined,
    pieces: blockPieces(plan, workLimit),
  };
}

// A plan holds functions and cannot be sent, so the tasks below make it again. The sender has checked its cost.

/** `workLimit` is for work that only the solve shows to be needed. */
export function price(request: PriceRequest, progress: Progress, workLimit?: number): PriceAnswer {
  return priceChecked(request, { workLimit, progress });
}

/** `price` from JSON to JSON: text crosses threads several times faster than objects, and is ready to send. */
export function quote({ request, workLimit }: { request: string; workLimit?: number }, progress: Progress): string {
  return JSON.stringify(price(JSON.parse(request) as PriceRequest, progress, workLimit));
}

/** The blocks of a request from `from` up to, but not including, `to`. */
export interface BlockRange {
  readonly request: PriceRequest;
  readonly from: number;
  readonly to: number;
  /** For the calibration, since the paths' work is known. */
  readonly workLimit?: number;
}

function planInBlocks(request: PriceRequest, progress: Progress) {
  const plan = planPrice(request, { progress });
  if ('settlement' in plan || !plan.blocks) throw new Error('This request has no blocks.');
  return { plan, blocks: plan.blocks };
}

export function solveBlocks({ request, from, to, workLimit }: BlockRange, progress: Progress): number[][] {
  const solved: number[][] = [];
  const report = () => {
    progress(solved.length / (to - from));
  };
  const { blocks } = planInBlocks(request, report);
  for (let index = from; index < to; index++) {
    report();
    solved.push(withinWorkLimit(workLimit, () => blocks.solve(index), { pointer: '/method' }));
  }
  return solved;
}

/** `solved` holds all of the request's blocks, in order. */
export function combineBlocks(
  { request, solved }: { request: PriceRequest; solved: readonly (readonly number[])[] },
  progress: Progress,
): PriceAnswer {
  const { plan, blocks } = planInBlocks(request, progress);
  return solvedAnswer(plan, blocks.combine(solved));
}
