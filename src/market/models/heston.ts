// Heston's random variance (1993).
import { LIMITS } from '../../input/limits.ts';
import type { Findings } from '../../input/findings.ts';
import { meanOver, type SquareRootProcess } from '../../numerics/square-root-process.ts';
import type { Heston, WrittenHeston } from '../heston/schema.ts';
import type { Shift } from '../interval.ts';
import { type ModelTraits, RANDOM_VARIANCE_TRAITS } from './traits.ts';

export interface HestonModel extends WrittenHeston, ModelTraits {
  bumped(shift: Shift): HestonModel;
}

export const varianceProcess = (heston: Heston): SquareRootProcess => ({
  today: heston.variance,
  meanReversion: heston.meanReversion,
  longRun: heston.longRunVariance,
  volatility: heston.volatilityOfVariance,
  correlation: heston.correlation,
});

/** A bump of the volatility adds to the roots of today's and the long-run variance. */
export function bumpedHeston<Parameters extends Heston>(heston: Parameters, { volatility }: Shift): Parameters {
  if (volatility === 0) return heston;
  const moved = (variance: number) => (Math.sqrt(variance) + volatility) ** 2;
  return { ...heston, variance: moved(heston.variance), longRunVariance: moved(heston.longRunVariance) };
}

/** Its volatility at the money is taken to be the root of the mean variance to the horizon. */
export function readHeston(findings: Findings, written: WrittenHeston, horizon: number) {
  const { meanReversion, longRunVariance, volatilityOfVariance, correlation } = written;
  const value = Math.sqrt(meanOver(varianceProcess(written), 0, horizon));
  if (value < LIMITS.smallestVolatility && horizon > 0) {
    const detail = `The mean variance to maturity must be at least ${LIMITS.smallestVolatility ** 2}.`;
    findings.reject('/market/volatility/variance', detail);
  }
  if (volatilityOfVariance === 0 && correlation !== 0)
    findings.ignore('/market/volatility/correlation', 'volatilityOfVariance is 0');
  if (meanReversion === 0 && longRunVariance !== 0)
    findings.ignore('/market/volatility/longRunVariance', 'meanReversion is 0');
  const model: HestonModel = {
    ...RANDOM_VARIANCE_TRAITS,
    ...written,
    bumped(shift) {
      return bumpedHeston(this, shift);
    },
  };
  return { model, volatility: [{ until: Infinity, value }] };
}
