// The work of a calibration, without doing any of it.
import { innerPieces, wingPieces } from './fit/knots.ts';
import { SVI_POINTS } from './points.ts';
import { isExact } from './svi.ts';
import type { SurfaceTerms } from './terms.ts';

// Microseconds, fitted to the published surfaces and to noisy random ones.
const POINT_COST = 3;
const PIECE_COST = 30;
const CUBED_PIECE_COST = 0.01;

/** The microseconds of one fit that starts near its end. */
export function nearFitCost(terms: SurfaceTerms): number {
  const { slices } = terms;
  if (isExact(terms)) return slices.length;
  return slices.reduce((sum, slice) => {
    const points = slice.type === 'grid' ? slice.strikes.length : slice.type === 'svi' ? SVI_POINTS : 9;
    const pieces = innerPieces(points) + 2 * wingPieces(slice.expiry, slices[slices.length - 1].expiry);
    return sum + POINT_COST * points + PIECE_COST * pieces + CUBED_PIECE_COST * pieces ** 3;
  }, 0);
}

export const anchorCount = ({ slices, carry }: SurfaceTerms): number =>
  slices[0].type === 'grid' || carry.dividends.some(({ time, amount }) => time > 0 && amount > 0) ? 4 : 1;

/** The microseconds of a bump's fits, if they are not cached. */
export const refitCost = (terms: SurfaceTerms): number => anchorCount(terms) * nearFitCost(terms);

/** A fit from afar takes so many refits' work, times this power of the number of slices: close ones cross more often. */
const REFITS = { first: 1.8, power: 0.35 };

/** The largest grids take no more steps than a listed chain, and stay within the default work limit of a call. */
const MAX_APPROACH_COST = 2e6;

/** The microseconds that a calibration takes if it is not cached, also where it ends in a refusal. */
export function calibrationCost(terms: SurfaceTerms): number {
  const refit = nearFitCost(terms);
  const refits = isExact(terms) ? 1 : REFITS.first * terms.slices.length ** REFITS.power;
  return Math.min((refits + anchorCount(terms) - 1) * refit, refit + MAX_APPROACH_COST);
}
