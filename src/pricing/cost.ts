// What a price costs in microseconds, apart from the calibrations that it shares with others on its market.
import type { Plan } from './plan.ts';

export interface Cost {
  readonly own: number;
  readonly shared: number;
}

export const NO_COST: Cost = { own: 0, shared: 0 };

export function costOf(plan: Plan): Cost {
  const shared = 'task' in plan ? (plan.sharedCost ?? 0) : 0;
  return { own: plan.cost - shared, shared };
}

export const sumOfCosts = (costs: readonly Cost[]): Cost =>
  costs.reduce((sum, { own, shared }) => ({ own: sum.own + own, shared: sum.shared + shared }), NO_COST);
