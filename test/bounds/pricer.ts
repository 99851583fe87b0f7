// Prices the requests of one trade, each once.
import { type Greek, price, priceScenarios } from 'corridor-pricer';
import { defaultTolerance, estimatesOf } from './figures.ts';

export interface Effort {
  /** How many times tighter than the default the tolerance of a truth is. */
  readonly tighter: number;
  /** A call that is estimated at more microseconds, or does three times as many, is refused, and left out. */
  readonly workLimit?: number;
}

export function pricerWith({ tighter, workLimit }: Effort) {
  const answers = new Map();
  const once = (call, body) => {
    const key = JSON.stringify(body);
    if (!answers.has(key)) answers.set(key, call(body, { workLimit }));
    return answers.get(key);
  };
  const tightly = (request, tolerance = defaultTolerance(request)) => ({
    type: 'auto',
    tolerance: tolerance / tighter,
  });
  return {
    /** At the default tolerance. */
    answer: (request, type: string, greeks: readonly Greek[]) => once(price, { ...request, greeks, method: { type } }),
    tight: (request, greeks: readonly Greek[] = [], tolerance?: number) =>
      estimatesOf(once(price, { ...request, greeks, method: tightly(request, tolerance) })),
    scenario: (request, axes: object, greeks: readonly Greek[] = []) =>
      estimatesOf(once(priceScenarios, { ...request, ...axes, greeks, method: tightly(request) }).results[0]),
  };
}

export type Pricer = ReturnType<typeof pricerWith>;
