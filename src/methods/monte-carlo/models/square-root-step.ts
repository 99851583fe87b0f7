// Andersen's quadratic-exponential step (2008) of a square-root process. It has the exact mean and variance whether
// or not Feller's condition holds.
import { normalCdf } from '../../../numerics/normal.ts';
import type { SquareRootProcess } from '../../../numerics/square-root-process.ts';

/** The variance, as a multiple of the squared mean, above which a step is zero or exponential. */
export const EXPONENTIAL_FROM = 1;

/** Lower bounds on P(Z > z) for z up to each eighth, which spare most paths at zero the normal distribution. */
const TAIL_BOUNDS = Float64Array.from({ length: 128 }, (_, eighths) => normalCdf(-(eighths + 1) / 8));

/** A draw with this mean, and a variance of `spread` times its square, that is never negative. */
export function nextLevel(mean: number, spread: number, z: number): number {
  if (spread <= EXPONENTIAL_FROM) {
    const steady = Math.sqrt(1 - spread / 2);
    const noisy = spread / (2 + 2 * steady);
    return mean * (steady + z * (2 * Math.sqrt(steady * noisy) + noisy * z));
  }
  const positive = 2 / (1 + spread);
  if (TAIL_BOUNDS[Math.min(Math.max(0, 8 * z) | 0, 127)] >= positive) return 0;
  const tail = normalCdf(-z);
  return tail < positive ? (mean / positive) * Math.log(positive / tail) : 0;
}

/**
 * From x the step has the mean m = kept·x + inflow and the variance unit·(m + kept·x). Its integral is taken as
 * fixed + endWeight·(x + next): the trapezoid rule, bent so that it is exact for a process that only reverts.
 */
export function stepOf(
  { meanReversion, longRun, volatility }: Omit<SquareRootProcess, 'today' | 'correlation'>,
  years: number,
) {
  const pull = meanReversion * years;
  const reverted = -Math.expm1(-pull);
  const endWeight = pull < 1e-8 ? years / 2 : Math.tanh(pull / 2) / meanReversion;
  return {
    kept: 1 - reverted,
    inflow: longRun * reverted,
    unit: 0.5 * volatility ** 2 * (pull < 1e-12 ? years : reverted / meanReversion),
    endWeight,
    fixed: longRun * (years - 2 * endWeight),
  };
}
