import type { BatchResult } from '../src/service/books/schemas.ts';
import { Failure, post } from './api.ts';
import type { Estimate, Trade } from './forward.ts';

/** Prices without Greeks, in one call. */
export async function priceEach(trades: readonly Trade[], signal: AbortSignal): Promise<BatchResult[]> {
  const requests = trades.map((trade) => ({ ...trade, greeks: [] }));
  return (await post<{ results: BatchResult[] }>('v1/price/batch', { requests }, signal)).results;
}

/** Throws the first failure, with pointers as of a single request. */
export const pricesIn = (results: readonly BatchResult[]): Estimate[] =>
  results.map((result) => {
    if (!('error' in result)) return result;
    // The payoffs are not the user's.
    const errors = result.error.errors
      .map((each) => ({ ...each, pointer: each.pointer.replace(/^\/requests\/\d+/, '') }))
      .filter(({ pointer }) => !pointer.startsWith('/contract/payoff'));
    throw new Failure(result.error.detail, errors);
  });
