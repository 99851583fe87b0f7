import type { Payoff } from './schema.ts';

/** Every payoff is `cash + shares·spot` where from ≤ spot < to, and nothing elsewhere. */
export interface LinearPayoff {
  readonly cash: number;
  readonly shares: number;
  readonly from: number;
  readonly to: number;
}

export function linearPayoff(payoff: Payoff): LinearPayoff {
  if (payoff.type === 'cash') return { cash: payoff.amount, shares: 0, from: 0, to: Infinity };
  const call = payoff.option === 'call';
  const from = call ? payoff.strike : 0;
  const to = call ? Infinity : payoff.strike;
  if (payoff.type === 'digital') return { cash: payoff.cash, shares: 0, from, to };
  if (payoff.type === 'asset-or-nothing') return { cash: 0, shares: 1, from, to };
  return { cash: call ? -payoff.strike : payoff.strike, shares: call ? 1 : -1, from, to };
}

export const jumpsAtStrike = ({ payoff }: { readonly payoff: Payoff }): boolean =>
  payoff.type === 'digital' || payoff.type === 'asset-or-nothing';

export function payoffAt({ cash, shares, from, to }: LinearPayoff, spot: number): number {
  return spot >= from && spot < to ? cash + shares * spot : 0;
}

export function payoffSlopeAt({ shares, from, to }: LinearPayoff, spot: number): number {
  return spot >= from && spot < to ? shares : 0;
}
