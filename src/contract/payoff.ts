import type { Payoff } from './schema.ts';
import type { Rebate, State } from './states.ts';

/** With `paysIn`, the amount of a cash or digital payoff is in units of the underlying. */
export type PayoffTerms = Payoff & { readonly inUnderlying?: true };

/** Every payoff is `cash + shares·spot` where from ≤ spot < to, and nothing elsewhere. */
export interface LinearPayoff {
  readonly cash: number;
  readonly shares: number;
  readonly from: number;
  readonly to: number;
}

/** Whether it pays on observations. */
export const isScheduled = ({ type }: Payoff): boolean => type === 'note' || type === 'accumulator';

const fixedPayoff = ({ inUnderlying }: PayoffTerms, amount: number, from: number, to: number): LinearPayoff =>
  inUnderlying ? { cash: 0, shares: amount, from, to } : { cash: amount, shares: 0, from, to };

/** That of a note is its loss, since every state repays the principal. An accumulator pays only on its observations. */
export function linearPayoff(payoff: PayoffTerms): LinearPayoff {
  if (payoff.type === 'cash') return fixedPayoff(payoff, payoff.amount, 0, Infinity);
  if (payoff.type === 'accumulator') return { cash: 0, shares: 0, from: 0, to: Infinity };
  if (payoff.type === 'note') {
    return { cash: -payoff.principal, shares: payoff.principal / payoff.strike, from: 0, to: payoff.strike };
  }
  const call = payoff.option === 'call';
  const from = call ? payoff.strike : 0;
  const to = call ? Infinity : payoff.strike;
  if (payoff.type === 'digital') return fixedPayoff(payoff, payoff.cash, from, to);
  if (payoff.type === 'asset-or-nothing') return { cash: 0, shares: 1, from, to };
  return { cash: call ? -payoff.strike : payoff.strike, shares: call ? 1 : -1, from, to };
}

/** What a state pays at expiry: the one that holds the option, or with a knock-in's rebate the one that waits. */
export function heldAtExpiry(payoff: Payoff, waiting?: Rebate): Pick<State, 'holdsOption' | 'cash' | 'shares'> {
  const principal = payoff.type === 'note' ? payoff.principal : 0;
  return { holdsOption: !waiting, cash: principal + (waiting?.amount ?? 0), shares: waiting?.shares };
}

export const jumpsAtStrike = ({ payoff }: { readonly payoff: Payoff }): boolean =>
  payoff.type === 'digital' || payoff.type === 'asset-or-nothing';

export function payoffAt({ cash, shares, from, to }: LinearPayoff, spot: number): number {
  return spot >= from && spot < to ? cash + shares * spot : 0;
}

export function payoffSlopeAt({ shares, from, to }: LinearPayoff, spot: number): number {
  return spot >= from && spot < to ? shares : 0;
}
