import { estimate } from '../../../workers/price.ts';
import type { PriceRequest } from '../../contract/schemas/request.ts';
import type { Signal } from './call.ts';
import type { Pool } from './pool.ts';

// Costs are in microseconds.
/** Planning takes up to about this for each date of a request. */
const DATE_COST = 15;
/** A plan that takes longer than this is made in a thread, to keep the event loop free. */
const LOOP_COST = 1000;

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
      ? estimate({ request, workLimit })
      : await pool.run('estimate', { input: { request, workLimit }, cost: planningCost }, { signal });
  if (!pieces) {
    const whole = { input: JSON.stringify(request), cost: planningCost + cost };
    return { method, json: await pool.run('quote', whole, { signal }) };
  }
  const solved = (await pool.runAll('solveBlocks', pieces, { signal })).flat();
  const combining = { input: { request, solved }, cost: planningCost + solved.length };
  return { method, json: JSON.stringify(await pool.run('combineBlocks', combining, { signal })) };
}
