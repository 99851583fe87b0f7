// What the integral equation is asked for, and the bumps that its Greeks need.
import type { MarketBump } from '../../../market/bump.ts';
import { minStake } from '../../greeks/bounds.ts';
import type { BumpSizes, Difference } from '../../greeks/differences.ts';
import type { Task } from '../../method.ts';
import type { Put, Vanilla } from './put.ts';

export interface AmericanTask extends Task<'analytic'> {
  readonly option: Vanilla;
  readonly tolerance: number;
  readonly differences: readonly Difference[];
  readonly bumps: readonly MarketBump[];
}

/** Of the put's rates. The price bends over a distance like the rate itself, so only rounding keeps it this large. */
export const rateBump = ({ deviation }: Put): number => Math.max(1e-6 * Math.min(deviation, 1), 1e-10);

/** Relative to the volatility. It keeps volga's rounding well within its target, which is tighter at a low variance. */
const volatilityBump = (option: Vanilla): number => Math.max(1e-4, 2.5e-5 / Math.sqrt(minStake(option)));

/** The gap across a kink counts twice, for rho at a rate and yield of 0, where it grows as one over the bump's logarithm. */
export const bumpSizesOf =
  (option: Vanilla, put: Put): BumpSizes =>
  (parameter) => {
    if (parameter === 'spot') return undefined;
    const isRate = parameter !== 'volatility';
    const fraction = isRate ? rateBump(put) : volatilityBump(option);
    const step = isRate ? fraction / option.maturity : fraction * option.intervals[0].volatility;
    return { steps: [step, -step], fraction, kinkWeight: isRate ? 2 : 0 };
  };
