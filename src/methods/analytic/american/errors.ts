// The parts of a bound that the price and the Greeks share.
import { driftOf, earningsAt, placeOf, type Put, steepnessOf, unitOf, type Vanilla } from './put.ts';
import { ON_BOUNDARY, type Reading } from './solver.ts';

/** The readings at one spot, from level 0 up. */
export type Series = readonly Reading[];

/** The first level that has a bound. With a wide spread or a strong drift, the coarsest may all miss a bend. */
export function firstBounded(put: Put): number {
  const width = Math.max(put.spread, steepnessOf(put) / 2.5);
  return width <= 1 ? 2 : Math.min(2 + Math.ceil(Math.log2(width)), 5);
}

/** A level errs about a tenth as much as the one before. Levels can agree by chance, so earlier changes count too. */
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

/** A low but usual bound at level 0, as a share of the premium's rough size, over a sweep of hard contracts. */
const USUAL_ERROR = 0.003;

/** What the price's bound usually comes to at level 0. It falls tenfold with each level. */
export function usualError(option: Vanilla, put: Put, spot: number): number {
  const { spread, start } = put;
  const width = Math.min(spread, 1);
  const distance = Math.max(0, placeOf(option, spot) - start + Math.min(driftOf(put), 0)) / spread;
  const earned = Math.min(earningsAt(put, start - width), 1);
  return USUAL_ERROR * unitOf(option, spot) * width * earned * Math.exp(-(distance * distance) / 2);
}

/** How far today's boundary may be off, in log spot. */
export function boundaryError({ spread }: Put, series: Series): number {
  if (!Number.isFinite(finestOf(series).clearance)) return 0;
  return errorOf(series, ({ clearance }) => clearance) + 2 * ON_BOUNDARY * spread;
}

/** The jump, across a boundary beside the spot, of the price's second derivative in log spot. */
export const curvatureJump = (option: Vanilla, put: Put, spot: number): number =>
  (2 * unitOf(option, spot) * Math.abs(earningsAt(put, placeOf(option, spot)))) / put.spread ** 2;

/** A price of this size is a difference of terms as large as the strike, each good to a few units in the last place. */
export function roundingOf({ payoff, rebate }: Vanilla, put: Put, spot: number, size: number): number {
  const growth = Math.exp(Math.max(0, -put.rate, -put.dividendYield));
  return 64 * Number.EPSILON * (growth * Math.min(spot, payoff.strike) + rebate.amount + Math.abs(size));
}
