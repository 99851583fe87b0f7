import { OUTPUTS } from './scenario.ts';
import { PRODUCTS } from './simulation.ts';

const [CONTRACT, GROWTH, PLAIN] = [0, 1, 2];

/** A pair's growth that varies by less than this is constant but for rounding, as it is under importance sampling. */
const MIN_GROWTH_VARIANCE = 1e-24;

/**
 * A control whose sum is more standard errors than this from its known mean owes that mean to pairs that were not
 * drawn, and is left out. An at-the-money binary is one: nearly always, exactly one path of a pair pays.
 */
const MAX_Z_SCORE = 4;

/**
 * Control variate weights for a path's outputs. The price takes the minimum-variance ones. Antithetic pairs cancel most
 * of a control, so these can be huge, and would magnify what a bump leaves uncancelled: Greeks therefore subtract only
 * the plain payoff, with a weight of at most 1.
 */
export function regression(totals: readonly number[], pairs: number, usePlain: boolean) {
  const covariance = (i: number, j: number) =>
    totals[OUTPUTS * i + j] - (totals[PRODUCTS + i] * totals[PRODUCTS + j]) / pairs;
  const growthVaries = covariance(GROWTH, GROWTH) > MIN_GROWTH_VARIANCE * pairs;
  const onGrowth = (i: number) => (growthVaries ? covariance(i, GROWTH) / covariance(GROWTH, GROWTH) : 0);
  const beyondGrowth = (i: number) => covariance(i, PLAIN) - onGrowth(PLAIN) * covariance(i, GROWTH);
  const plainExcess = totals[PRODUCTS + PLAIN] - onGrowth(PLAIN) * totals[PRODUCTS + GROWTH];
  const minVariance = Math.max(1e-10 * totals[OUTPUTS * PLAIN + PLAIN], (plainExcess / MAX_Z_SCORE) ** 2);
  const plainVaries = usePlain && beyondGrowth(PLAIN) > minVariance;
  const onPlain = plainVaries ? beyondGrowth(CONTRACT) / beyondGrowth(PLAIN) : 0;
  const onPlainAlone = plainVaries ? covariance(CONTRACT, PLAIN) / covariance(PLAIN, PLAIN) : 0;
  return {
    forPrice: [1, onPlain * onGrowth(PLAIN) - onGrowth(CONTRACT), -onPlain],
    forGreeks: [1, 0, -Math.min(1, Math.max(0, onPlainAlone))],
  };
}
