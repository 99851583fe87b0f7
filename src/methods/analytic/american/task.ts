// What the integral equation is asked for, and the bumps that its Greeks need.
import { NO_BUMP, type MarketBump } from '../../../market/interval.ts';
import { minStake } from '../../greeks/bounds.ts';
import { PARAMETER_OF } from '../../greeks/bumps.ts';
import type { Task } from '../../method.ts';
import type { Put, Vanilla } from './put.ts';

export interface AmericanTask extends Task<'analytic'> {
  readonly option: Vanilla;
  readonly tolerance: number;
  /** Up and then down, for each parameter. */
  readonly bumps: readonly MarketBump[];
}

/** Of the put's rates. The price bends over a distance like the rate itself, so only rounding keeps it this large. */
export const rateBump = ({ deviation }: Put): number => Math.max(1e-6 * Math.min(deviation, 1), 1e-10);

/** Relative to the volatility. It keeps volga's rounding well within its target, which is tighter at a low variance. */
const volatilityBump = (option: Vanilla): number => Math.max(1e-4, 2.5e-5 / Math.sqrt(minStake(option)));

export function bumpsOf({ greeks }: Task, option: Vanilla, put: Put): MarketBump[] {
  const bumps: MarketBump[] = [];
  for (const greek of greeks) {
    const parameter = PARAMETER_OF[greek];
    if (!parameter || bumps.some((bump) => bump[parameter] !== 0)) continue;
    const size =
      parameter === 'volatility'
        ? volatilityBump(option) * option.intervals[0].volatility
        : rateBump(put) / option.maturity;
    bumps.push({ ...NO_BUMP, [parameter]: size }, { ...NO_BUMP, [parameter]: -size });
  }
  return bumps;
}
