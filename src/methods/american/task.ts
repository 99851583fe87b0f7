import type { Shift } from '../../market/interval.ts';
import { pairOf, PARAMETER_OF } from '../greeks/bumps.ts';
import type { Task } from '../method.ts';
import type { Vanilla } from './put.ts';

export interface AmericanTask extends Task<'analytic'> {
  readonly option: Vanilla;
  readonly tolerance: number;
  /** A pair for each parameter. */
  readonly bumps: readonly Shift[];
}

/**
 * As shares of each parameter's natural size. Volga needs the wider bump. The price bends over a distance like the rate
 * itself, which may be far under that size.
 */
export const BUMP_SHARES: Shift = { volatility: 1e-4, rate: 1e-6, dividendYield: 1e-6 };

export function bumpsOf({ timeline, greeks }: Task): Shift[] {
  if (greeks.length === 0) return [];
  const parameters = new Set(greeks.map((greek) => PARAMETER_OF[greek]));
  return [...parameters].flatMap((moved) => (moved ? pairOf(timeline, moved, BUMP_SHARES[moved]) : []));
}
