// Raises the level until each spot's price is within the tolerance.
import { linearPayoff, payoffAt } from '../../../contract/payoff.ts';
import { toleranceOf } from '../../valuation.ts';
import { boundaryError, curvatureJump, errorOf, finestOf, firstBounded, roundingOf, usualError } from './errors.ts';
import { type Put, steepnessOf, type Vanilla } from './put.ts';
import { type LevelValuation, type Series, Solver, TERMS } from './solver.ts';
import type { AmericanTask } from './task.ts';

interface Priced {
  readonly price: number;
  /** Infinite if too few levels were solved. */
  readonly errorEstimate: number;
}

/** An empirical floor on the bound, as a fraction of the tolerance: all levels can miss the same sharp bend. */
const MIN_BOUND_FRACTION = 0.1;
/** Newton's method leaves about the square of its last step, and a level about a tenth of the error of the one before. */
const lastStepAt = (level: number): number => 0.06 / 3 ** Math.min(level, 7);

const UNSOLVED: Priced = { price: NaN, errorEstimate: Infinity };

/** Undefined where the price is a formula: there is no boundary, or the holder surely exercises. */
function heldError(option: Vanilla, put: Put, spot: number, series: Series): number | undefined {
  const [{ clearance }, boundaryShift] = [finestOf(series), boundaryError(put, series)];
  if (!Number.isFinite(clearance) || clearance < -boundaryShift) return undefined;
  // The time value is quadratic in the distance from the boundary.
  const across = clearance < boundaryShift ? 2 * curvatureJump(option, put, spot) * boundaryShift ** 2 : 0;
  const usual = usualError(option, put, spot) / 10 ** (series.length - 1);
  const change = errorOf(series, ({ price }) => price);
  return Math.max(usual, change) + across;
}

function pricedBy(option: Vanilla, put: Put, spot: number, series: Series, minError: number): Priced {
  const { price, delta } = finestOf(series);
  const error = heldError(option, put, spot, series);
  // Log spot is rounded too, which shows beside a barrier.
  const rounding = roundingOf(option, put, spot, Math.abs(price) + Math.abs(delta) * spot);
  return {
    price: Math.max(price, payoffAt(linearPayoff(option.payoff), spot)),
    errorEstimate: rounding + (error === undefined ? 0 : Math.max(error, minError)),
  };
}

/** Each spot keeps the first level that is good enough for it, so its price does not depend on the other spots. */
export function pricesOf({ option, tolerance, progress }: AmericanTask, put: Put, spots: readonly number[]): Priced[] {
  const solver = new Solver(option, put, steepnessOf(put));
  const minError = MIN_BOUND_FRACTION * Math.min(tolerance, toleranceOf(option, undefined));
  const best = spots.map(() => UNSOLVED);
  const series = spots.map((): LevelValuation[] => []);
  for (let level = 0, open = spots.length; open > 0 && level < TERMS.length; level++) {
    if (!solver.fit(level, lastStepAt(level))) break;
    for (let at = 0; at < spots.length; at++) {
      if (best[at].errorEstimate <= tolerance) continue;
      if (at % 256 === 255) progress(0);
      series[at].push(solver.valuationAt(spots[at]));
      if (level < firstBounded(put)) continue;
      const priced = pricedBy(option, put, spots[at], series[at], minError);
      if (priced.errorEstimate < Infinity) best[at] = priced;
      if (priced.errorEstimate <= tolerance) open--;
    }
  }
  return best;
}
