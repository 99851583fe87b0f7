import type { BlockRange } from '../../../workers/price.ts';
import type { PriceRequest } from '../../contract/schemas/request.ts';
import { type Plan, planPrice } from '../../pricing/plan.ts';
import type { Piece, Signal } from './call.ts';
import type { Pool } from './pool.ts';

// Costs are in microseconds.
/** Planning takes up to about this for each date of a request. */
const DATE_COST = 15;
/** A plan that takes longer than this is made in a thread, to keep the event loop free. */
const LOOP_COST = 1000;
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

/** What the event loop needs to know of a plan. Unlike the plan, it can come from another thread. */
export function estimateOf(request: PriceRequest, workLimit: number) {
  const plan = planPrice(request, { workLimit });
  return { cost: plan.cost, method: 'method' in plan ? plan.method.type : undefined, pieces: blockPieces(plan) };
}

function countDates({ contract: { barrier, exerciseTimes }, market }: PriceRequest): number {
  const periods = barrier && 'periods' in barrier ? barrier.periods : undefined;
  const { volatility, rate, dividendYield, dividends } = market;
  const lists = [periods, barrier?.monitoring?.times, exerciseTimes, volatility, rate, dividendYield, dividends];
  return lists.reduce<number>(
    (sum, list) => sum + (Array.isArray(list) ? list.length : 0),
    barrier?.monitoring?.count ?? 0,
  );
}

/** Prices a request in the pool, on all of its threads where the method allows, and gives the answer as JSON. */
export async function quoteInPool(pool: Pool, request: PriceRequest, workLimit: number, signal: Signal) {
  const planningCost = DATE_COST * countDates(request);
  const { cost, method, pieces } =
    planningCost <= LOOP_COST
      ? estimateOf(request, workLimit)
      : await pool.run('estimate', { input: { request, workLimit }, cost: planningCost }, { signal });
  if (!pieces) {
    const whole = { input: JSON.stringify(request), cost: planningCost + cost };
    return { method, json: await pool.run('quote', whole, { signal }) };
  }
  const solved = (await pool.runAll('solveBlocks', pieces, { signal })).flat();
  const combining = { input: { request, solved }, cost: planningCost + solved.length };
  return { method, json: JSON.stringify(await pool.run('combineBlocks', combining, { signal })) };
}
