// From quotes to a surface. It is done on first use, in the thread that prices.
import { type InputWarning, fieldName } from '../../input/findings.ts';
import { Refusal } from '../../input/refusal.ts';
import { innerPieces, wingPieces } from './fit/knots.ts';
import { cachedFit, keyOf } from './fitted.ts';
import {
  changeIn,
  deviationsOut,
  type DroppedPoint,
  type FittedPoint,
  missOf,
  ONE_POINT,
  pointerTo,
  shown,
} from './outliers.ts';
import { AffineDividends } from './affine-dividends.ts';
import { pointsOf, contextsOf, SVI_POINTS } from './points.ts';
import { sviSmile } from './smile.ts';
import { Surface } from './surface.ts';
import { isExact, untilMaturity } from './svi.ts';
import type { SurfaceTerms } from './terms.ts';

/** A quote, or a sample of an SVI slice, beside the surface's volatility there. */
export interface Quote {
  readonly pointer: string;
  readonly label?: string;
  readonly expiry: number;
  readonly forward: number;
  readonly strike: number;
  readonly volatility: number;
  readonly fitted: number;
}

export interface Calibration {
  readonly surface: Surface;
  /** Tells the smiles of X, and so its local volatility, from any others. */
  key(): string;
  readonly warnings: readonly InputWarning[];
  /** Those that were fitted. */
  quotes(): Quote[];
  dropped(): { pointer: string; reason: string }[];
  /** The same quotes against their forwards, which depend on nothing that the key leaves out. */
  points(): { expiry: number; logStrike: number; volatility: number }[];
}

/** Dividends that are worth this fraction of a strike are a likely cause of its arbitrage. */
const FLOOR_FRACTION = 0.1;

function quoteOf({ slices }: SurfaceTerms, dividends: AffineDividends, point: FittedPoint): Quote {
  const { k, volatility, fitted, label } = point;
  const slice = slices[point.slice];
  const { scale, floor } = dividends.at(slice.expiry);
  const forward = scale + floor;
  // A grid's strike comes back as it was written.
  const strike = shown(forward * Math.exp(k), 14);
  const pointer = pointerTo(point, slice);
  return { pointer, ...(label && { label }), expiry: slice.expiry, forward, strike, volatility, fitted };
}

const listsOf = (terms: SurfaceTerms, dividends: AffineDividends, points: () => readonly FittedPoint[]) => ({
  quotes: () => points().map((point) => quoteOf(terms, dividends, point)),
  points: () =>
    points().map(({ slice, k, volatility }) => ({ expiry: terms.slices[slice].expiry, logStrike: k, volatility })),
});

function exactly(terms: SurfaceTerms): Calibration {
  const { slices, shifts, delivery } = terms;
  const dividends = new AffineDividends(terms, delivery.maturity);
  const smiles = slices.flatMap((slice, at) => (slice.type === 'svi' ? sviSmile(slice, shifts[at]) : []));
  const points = () =>
    contextsOf(terms, dividends).flatMap((context, slice) =>
      pointsOf(slices[slice], context).map((point) => ({ ...point, slice, fitted: point.volatility })),
    );
  return {
    surface: new Surface(slices, smiles, dividends, terms.clock),
    dropped: () => [],
    key: () => `svi${keyOf(slices, [])}${shifts.join()}`,
    warnings: [],
    ...listsOf(terms, dividends, points),
  };
}

/** In deviations. Within them a quote that cannot be dropped may be missed by a point, and any miss over a basis point is told. */
const NEAR_DEVIATIONS = 2.5;
const REPORTED_MISS = { near: 1e-4, relative: 2e-3, far: 2e-3 };

const worstOf = (points: readonly FittedPoint[]): FittedPoint =>
  points.reduce((one, other) => (missOf(other) > missOf(one) ? other : one));

function byFit(terms: SurfaceTerms, progress: () => void): Calibration {
  const { slices, unbumped, accepted, standardisation = 1 } = terms;
  const { key, dividends, fitted } = cachedFit(terms, progress);
  const { splines, levels, kept, points, dropped } = fitted;
  const isNear = (point: FittedPoint) => deviationsOut(point, slices[point.slice]) <= NEAR_DEVIATIONS;
  const changeOf = (point: FittedPoint) =>
    changeIn(point, slices[point.slice], quoteOf(terms, dividends, point).forward);
  const nameOf = (point: FittedPoint) => fieldName(pointerTo(point, slices[point.slice]));
  const isJudged = slices[0].type !== 'grid' && !unbumped && !accepted;
  const excessive = isJudged ? points.filter((point) => missOf(point) > ONE_POINT && isNear(point)) : [];
  if (excessive.length > 0) {
    const worst = worstOf(excessive);
    const { pointer, expiry, strike } = quoteOf(terms, dividends, worst);
    const beside =
      dividends.at(expiry).floor > FLOOR_FRACTION * strike ? ' beside the cash dividends still to come' : '';
    const detail = `The quotes hold an arbitrage${beside}. The nearest surface without one changes this by ${changeOf(worst)}, and the limit is 1 point.`;
    throw new Refusal('invalid', [{ pointer, detail }]);
  }
  const isTold = (point: FittedPoint) =>
    missOf(point) >
    (isNear(point) ? Math.min(REPORTED_MISS.near, REPORTED_MISS.relative * point.volatility) : REPORTED_MISS.far);
  const warnings: InputWarning[] = [];
  if (dropped.size > 0 || points.some(isTold)) {
    const worst = worstOf(points);
    const message = `The quotes were adjusted to a smooth surface without arbitrage. ${nameOf(worst)} changed most: by ${changeOf(worst)}.`;
    warnings.push({ code: 'quotes-adjusted', message });
  }
  if (dropped.size > 0) {
    const nearest = [...dropped.values()].reduce((one, other) =>
      deviationsOut(other, slices[other.slice]) < deviationsOut(one, slices[one.slice]) ? other : one,
    );
    const message = `${dropped.size} of ${dropped.size + points.length} quotes were left out, of which ${nameOf(nearest)} is the nearest to the money. A calibration lists them.`;
    warnings.push({ code: 'quotes-dropped', message });
  }
  const reasonFor = (point: DroppedPoint) =>
    point.why === 'floor'
      ? 'The cash dividends still to come leave no room for its price.'
      : point.why === 'stale'
        ? 'Its whole expiry is left out, since near the money that contradicts the expiries beside it.'
        : `A smooth surface without arbitrage through the other quotes changes it by ${changeOf(point)}.`;
  return {
    surface: new Surface(
      kept.map((at) => slices[at]),
      splines,
      dividends,
      terms.clock,
      { levels, standardisation },
    ),
    key: () => (standardisation === 1 ? key : `${standardisation}${key}`),
    warnings,
    dropped: () => Array.from(dropped, ([pointer, point]) => ({ pointer, reason: reasonFor(point) })),
    ...listsOf(terms, dividends, () => points),
  };
}

/** Throws a Refusal for quotes that no surface is near. `progress` is called often while it fits. */
export function calibrate(terms: SurfaceTerms, progress: () => void = () => undefined): Calibration {
  if (isExact(terms)) return exactly(terms);
  if (terms.slices[0].type !== 'svi') return byFit(terms, progress);
  return { ...byFit(untilMaturity(terms), progress), points: () => exactly(terms).points() };
}

// Microseconds, fitted to the published surfaces and to noisy random ones.
const POINT_COST = 3;
const PIECE_COST = 30;
const CUBED_PIECE_COST = 0.01;

/** The microseconds of a fit that starts near its end, as a bump's does, if it is not cached. */
export function refitCost(terms: SurfaceTerms): number {
  const { slices } = terms;
  if (isExact(terms)) return slices.length;
  return slices.reduce((sum, slice) => {
    const points = slice.type === 'grid' ? slice.strikes.length : slice.type === 'svi' ? SVI_POINTS : 9;
    const pieces = innerPieces(points) + 2 * wingPieces(slice.expiry, slices[slices.length - 1].expiry);
    return sum + POINT_COST * points + PIECE_COST * pieces + CUBED_PIECE_COST * pieces ** 3;
  }, 0);
}

/** A fit from afar takes so many refits' work, times this power of the number of slices: close ones cross more often. */
const REFITS = { first: 1.8, power: 0.35 };

/** The largest grids take no more steps than a listed chain, and stay within the default work limit of a call. */
const MAX_APPROACH_COST = 2e6;

/** The microseconds that a calibration takes if it is not cached, also where it ends in a refusal. */
export function calibrationCost(terms: SurfaceTerms): number {
  const refit = refitCost(terms);
  const refits = isExact(terms) ? 1 : REFITS.first * terms.slices.length ** REFITS.power;
  return Math.min(refits * refit, refit + MAX_APPROACH_COST);
}
