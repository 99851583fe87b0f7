import { estimate } from '../../../workers/price.ts';
import type { PriceRequest } from '../../api/request.ts';
import { LIMITS } from '../../input/limits.ts';
import type { Signal } from './call.ts';
import type { Pool } from './pool.ts';

// Costs are in microseconds.
/** Planning takes up to about this for each date of a request. */
const DATE_COST = 15;
/** A plan that takes longer than this is made in a thread, to keep the event loop free. */
const LOOP_COST = 1000;

/** A schedule that generates its fixings is taken for a year of them, which is enough to send it to a thread. */
const GENERATED_DATES = 300;

/** The entries of every list in a request, whatever they hold: dates, curve points, holidays or quotes. */
function countEntries(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  const { count, every } = value as { count?: number; every?: string };
  const own = Array.isArray(value) ? value.length : (count ?? (every ? GENERATED_DATES : 0));
  return Object.values(value).reduce<number>((sum, inner) => sum + countEntries(inner), own);
}

/** The plans that probabilities add. */
const PROBABILITY_PLANS = 6;

/** How many times each date is planned. With an issuer's call, a note's memory takes states for each coupon missed. */
function plansOfADate({ contract: { memory, observations }, probabilities }: PriceRequest): number {
  const isCallable = memory && Array.isArray(observations) && observations.some(({ issuerCall }) => issuerCall);
  return (
    (isCallable ? Math.min(observations.length, LIMITS.rememberedCoupons) : 1) *
    (probabilities ? 1 + PROBABILITY_PLANS : 1)
  );
}

/** Prices a request in the pool, on all of its threads where the method allows, and gives the answer as JSON. */
export async function quoteInPool(pool: Pool, request: PriceRequest, workLimit: number, signal: Signal) {
  const planningCost =
    DATE_COST * plansOfADate(request) * (countEntries(request.contract) + countEntries(request.market));
  const { cost, method, pieces } =
    planningCost <= LOOP_COST
      ? estimate({ request, workLimit })
      : await pool.run('estimate', { input: { request, workLimit }, cost: planningCost }, { signal });
  if (!pieces) {
    const whole = { input: { request: JSON.stringify(request), workLimit }, cost: planningCost + cost };
    return { method, json: await pool.run('quote', whole, { signal }) };
  }
  const solved = (await pool.runAll('solveBlocks', pieces, { signal })).flat();
  const combining = { input: { request, solved }, cost: planningCost + solved.length };
  return { method, json: JSON.stringify(await pool.run('combineBlocks', combining, { signal })) };
}
