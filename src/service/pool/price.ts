import type { BlockRange } from '../../../workers/price.ts';
import type { PriceAnswer } from '../../contract/schemas/answer.ts';
import type { Plan } from '../../pricing/plan.ts';
import type { Piece, RunOptions } from './call.ts';
import type { Pool } from './pool.ts';

/** In microseconds. */
const PIECE_COST = 25_000;
const MOST_PIECES = 2000;

/**
 * The pieces of a plan for the task `solveBlocks`, whose outputs, joined in order, go to `combineBlocks`. Undefined
 * for a plan that is small or cannot be cut. The cut depends on the plan alone, and never on the number of threads.
 */
export function blockPieces(plan: Plan): Piece<BlockRange>[] | undefined {
  if ('settlement' in plan || !plan.method.blocks || plan.cost < 2 * PIECE_COST) return undefined;
  const blocks = plan.method.blocks.count(plan.task);
  const count = Math.min(blocks, Math.ceil(plan.cost / PIECE_COST), MOST_PIECES);
  return Array.from({ length: count }, (_, index) => {
    const [from, to] = [index, index + 1].map((edge) => Math.floor((edge * blocks) / count));
    return { input: { request: plan.request, from, to }, cost: (plan.cost * (to - from)) / blocks };
  });
}

/** Prices a plan in the pool, on all of its threads where the method allows. */
export async function priceInPool(pool: Pool, plan: Plan, options: RunOptions = {}): Promise<PriceAnswer> {
  const { request, cost } = plan;
  const pieces = blockPieces(plan);
  if (!pieces) return pool.run('price', { input: request, cost }, options);
  const spread = { ...options, priority: options.priority === 'job' ? 'job' : 'bulk' } as const;
  const solved = (await pool.runAll('solveBlocks', pieces, spread)).flat();
  const last = { priority: options.priority, signal: options.signal };
  return pool.run('combineBlocks', { input: { request, solved }, cost: solved.length }, last);
}

/** The same answer as JSON, by the fastest way. */
export async function quoteInPool(pool: Pool, plan: Plan, options: RunOptions): Promise<string> {
  if (blockPieces(plan)) return JSON.stringify(await priceInPool(pool, plan, options));
  return pool.run('quote', { input: JSON.stringify(plan.request), cost: plan.cost }, options);
}
