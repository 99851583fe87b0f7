// The parts of a bound that the price and the Greeks share.
import { driftOf, earningsAt, logSpotOf, type Put, steepnessOf, unitOf, type Vanilla } from './put.ts';
import { ON_BOUNDARY, type Series } from './solver.ts';

/** The first level that has a bound. With a wide deviation or a strong drift, the coarsest may all miss a bend. */
export function firstBounded(put: Put): number {
  const width = Math.max(put.deviation, steepnessOf(put) / 2.5);
  return width <= 1 ? 2 : Math.min(2 + Math.ceil(Math.log2(width)), 5);
}

/** Empirical weights on the last changes: a level errs a tenth as much as the one before, but two can agree by luck. */
const WEIGHTS = [3, 1, 0.2];

/** The error of the last level, in whatever `valueOf` reads from each. */
export function errorOf<Level>(levels: readonly Level[], valueOf: (level: Level) => number): number {
  let error = 0;
  for (let back = 0, at = levels.length - 1; back < WEIGHTS.length && at > 0; back++, at--) {
    error = Math.max(error, WEIGHTS[back] * Math.abs(valueOf(levels[at]) - valueOf(levels[at - 1])));
  }
  return error;
}

export const finestOf = <Level>(levels: readonly Level[]): Level => levels[levels.length - 1];

/** A low but usual bound at level 0, relative to the premium's rough size. Fitted on a sweep of hard contracts. */
const USUAL_ERROR = 0.003;

/** What the price's bound usually comes to at level 0. It falls tenfold with each level. */
export function usualError(option: Vanilla, put: Put, spot: number): number {
  const { deviation, start } = put;
  const width = Math.min(deviation, 1);
  const distance = Math.max(0, logSpotOf(option, spot) - start + Math.min(driftOf(put), 0)) / deviation;
  const earned = Math.min(earningsAt(put, start - width), 1);
  return USUAL_ERROR * unitOf(option, spot) * width * earned * Math.exp(-(distance * distance) / 2);
}

/** How far today's boundary may be off, in log spot. */
export function boundaryError({ deviation }: Put, series: Series): number {
  if (!Number.isFinite(finestOf(series).clearance)) return 0;
  return errorOf(series, ({ clearance }) => clearance) + 2 * ON_BOUNDARY * deviation;
}

/** The jump, across a boundary beside the spot, of the price's second derivative in log spot. */
export const curvatureJump = (option: Vanilla, put: Put, spot: number): number =>
  (2 * unitOf(option, spot) * Math.abs(earningsAt(put, logSpotOf(option, spot)))) / put.deviation ** 2;

/** A price of this size is a difference of terms as large as the strike, each good to a few units in the last place. */
export function roundingOf({ payoff, rebate }: Vanilla, put: Put, spot: number, size: number): number {
  const growth = Math.exp(Math.max(0, -put.rate, -put.dividendYield));
  return 64 * Number.EPSILON * (growth * Math.min(spot, payoff.strike) + rebate.amount + Math.abs(size));
}
