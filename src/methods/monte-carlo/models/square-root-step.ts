// Andersen's quadratic-exponential step (2008) of a square-root process. It has the exact mean and variance whether
// or not Feller's condition holds.
import { normalCdf } from '../../../numerics/normal.ts';
import type { SquareRootProcess } from '../../../numerics/square-root-process.ts';

/** Andersen's switching level ψc, which may be 1 to 2: above this variance over squared mean, a step is exponential. */
export const EXPONENTIAL_FROM = 1;

/** Lower bounds on P(Z > z) for z up to each eighth, which spare most paths at zero the normal distribution. */
const TAIL_BOUNDS = Float64Array.from({ length: 128 }, (_, eighths) => normalCdf(-(eighths + 1) / 8));

/** A draw with this mean, and a variance of `psi` times its square, that is never negative. */
export function nextLevel(mean: number, psi: number, z: number): number {
  if (psi <= EXPONENTIAL_FROM) {
    const steady = Math.sqrt(1 - psi / 2);
    const noisy = psi / (2 + 2 * steady);
    return mean * (steady + z * (2 * Math.sqrt(steady * noisy) + noisy * z));
  }
  const positive = 2 / (1 + psi);
  if (TAIL_BOUNDS[Math.min(Math.max(0, 8 * z) | 0, 127)] >= positive) return 0;
  const tail = normalCdf(-z);
  return tail < positive ? (mean / positive) * Math.log(positive / tail) : 0;
}

/**
 * From x the step has the mean m = kept·x + inflow and the variance unit·(m + kept·x). Its integral is taken as
 * fixed + endWeight·(x + next): the trapezoid rule, adjusted so that it is exact for a process that only reverts.
 */
export function stepOf(
  { meanReversion, longRun, volatility }: Omit<SquareRootProcess, 'today' | 'correlation'>,
  years: number,
) {
  const reversion = meanReversion * years;
  const reverted = -Math.expm1(-reversion);
  const endWeight = reversion < 1e-8 ? years / 2 : Math.tanh(reversion / 2) / meanReversion;
  return {
    decay: 1 - reverted,
    inflow: longRun * reverted,
    unit: 0.5 * volatility ** 2 * (reversion < 1e-12 ? years : reverted / meanReversion),
    endWeight,
    fixed: longRun * (years - 2 * endWeight),
  };
}
