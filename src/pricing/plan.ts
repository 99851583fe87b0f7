import { cutTimeline } from '../contract/cut.ts';
import { hitOf } from '../contract/hit.ts';
import { Refusal } from '../input/refusal.ts';
import type { State } from '../contract/schemas/answer.ts';
import type { PriceRequest } from '../contract/schemas/request.ts';
import { readTerms, type Terms } from '../contract/terms.ts';
import type { Progress } from '../methods/method.ts';
import { select, type Selection } from './select.ts';
import { settle, type Settlement } from './settle.ts';

export interface PricingOptions {
  /** Work estimated at more than this many microseconds is refused. No limit by default. */
  readonly workLimit?: number;
  /** Told the share of the work that is done; it may throw to stop the work. */
  readonly progress?: Progress;
}

interface Checked {
  readonly request: PriceRequest;
  /** Without the barrier, once knocked in. */
  readonly terms: Terms;
  readonly state: State;
}

export interface SettledPlan extends Checked {
  readonly settlement: Settlement;
  readonly cost: number;
}

export interface SolvingPlan extends Checked, Selection {}

/** A request that is known to be priceable, with what it will cost in microseconds. Making one does no numerics. */
export type Plan = SettledPlan | SolvingPlan;

const SETTLEMENT_COST = 2;

const ignoreProgress: Progress = () => undefined;

export function checkWork(cost: number, workLimit = Infinity, pointer = ''): void {
  if (cost <= workLimit) return;
  const seconds = (microseconds: number) => Number((microseconds / 1e6).toPrecision(2));
  const detail = `This needs about ${seconds(cost)} s of work, and the limit is ${seconds(workLimit)} s.`;
  throw new Refusal('too-much-work', [{ pointer, detail }]);
}

export function planPrice(request: PriceRequest, { workLimit, progress = ignoreProgress }: PricingOptions = {}): Plan {
  const agreed = readTerms(request.contract, request.market);
  const hit = hitOf(agreed);
  const state = hit === 'none' ? 'alive' : agreed.barrier?.knock === 'in' ? 'knocked-in' : 'knocked-out';
  const settlement = settle(agreed, hit);
  if (settlement) return { request, terms: agreed, state, settlement, cost: SETTLEMENT_COST };
  const terms = state === 'knocked-in' ? { ...agreed, barrier: undefined } : agreed;
  const { method, task, cost } = select(request.method, {
    timeline: cutTimeline(terms),
    greeks: request.greeks,
    progress,
  });
  checkWork(cost, workLimit, '/method');
  return { request, terms, state, method, task, cost };
}
