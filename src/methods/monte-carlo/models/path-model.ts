import type { Warning } from '../../../api/answer.ts';
import type { Timeline } from '../../../contract/timeline.ts';
import type { MarketBump } from '../../../market/bump.ts';
import type { PathPeriod } from '../periods.ts';
import type { Diffusion } from './diffusion.ts';
import type { ShortRate } from './short-rate.ts';

/** All that the simulation knows of a model. Black-Scholes has none of the optional parts. */
export interface PathModel {
  /** The time steps that keep the discretisation bias near half a standard error at worst, for so many paths. */
  stepsFor(paths: number): number;
  /** Whether steps are even in √t, as suits a surface, whose smile is steepest at short expiries. */
  readonly stepsInRootTime?: boolean;
  /** Whether the volatility has detail narrower than a step. */
  readonly isRough?: boolean;
  /** Microseconds for one step of `diffusion`, and to set it up for so many steps. */
  readonly stepCost?: number;
  setupCost?(steps: number): number;
  /** The correlation of the spot with a second factor. It may calibrate. */
  correlation?(): number;
  /** Warns of a calibration error above `allowed`, in price units. */
  warnings?(allowed: number): Warning[];
  readonly shortRate?: {
    readonly meanReversion: number;
    zeroRate(timeline: Timeline): number;
    sampler(periods: readonly PathPeriod[]): ShortRate;
  };
  /** Where volatility depends on the path: the diffusion under a bump, as a function of the bump in log spot. */
  readonly diffusion?: (bump: MarketBump, periods: readonly PathPeriod[]) => (offset: number) => Diffusion;
}

export const isLognormal = ({ shortRate, diffusion }: PathModel): boolean => !shortRate && !diffusion;

/**
 * The n steps at which biases of secondOrder/n² and firstOrder/n path deviations are each half a standard error. Each
 * model's coefficients are an empirical envelope of its biases, not a proven bound.
 */
export function stepsForBias(secondOrder: number, firstOrder: number, paths: number): number {
  const allowed = 0.5 / Math.sqrt(paths);
  return Math.ceil(Math.max(Math.sqrt(secondOrder / allowed), firstOrder / allowed));
}
