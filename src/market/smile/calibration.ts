// From quotes to a surface. It is done on first use, in the thread that prices.
import { type InputWarning, fieldName } from '../../input/findings.ts';
import { Refusal } from '../../input/refusal.ts';
import { innerPieces, wingPieces } from './fit/knots.ts';
import { cachedFit, type FittedPoint, keyOf, shown } from './fitted.ts';
import { AffineDividends } from './affine-dividends.ts';
import { pointsOf, contextsOf, SVI_POINTS } from './points.ts';
import { pointerOf } from './quotes.ts';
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
  quotes(): Quote[];
  /** The same quotes against their forwards, which depend on nothing that the key leaves out. */
  points(): { expiry: number; logStrike: number; volatility: number }[];
}

/** Dividends that are worth this fraction of a strike are a likely cause of its arbitrage. */
const FLOOR_FRACTION = 0.1;

function quoteOf({ slices }: SurfaceTerms, dividends: AffineDividends, point: FittedPoint): Quote {
  const { k, volatility, fitted, field, label } = point;
  const slice = slices[point.slice];
  const { scale, floor } = dividends.at(slice.expiry);
  const forward = scale + floor;
  // A grid's strike comes back as it was written.
  const strike = shown(forward * Math.exp(k), 14);
  const pointer = pointerOf(slice) + (field === undefined ? '' : `/${field}`);
  return { pointer, ...(label && { label }), expiry: slice.expiry, forward, strike, volatility, fitted };
}

const listsOf = (terms: SurfaceTerms, dividends: AffineDividends, points: () => readonly FittedPoint[]) => ({
  quotes: () => points().map((point) => quoteOf(terms, dividends, point)),
  points: () =>
    points().map(({ slice, k, volatility }) => ({ expiry: terms.slices[slice].expiry, logStrike: k, volatility })),
});

const changeIn = ({ label, strike, expiry, volatility, fitted }: Quote): string =>
  `${shown(100 * Math.abs(fitted - volatility), 2)} volatility points, from ${shown(volatility, 5)} to ${shown(fitted, 5)}, ` +
  `at strike ${shown(strike, 6)}${label ? ` (${label})` : ''} and expiry ${shown(expiry)}`;

function exactly(terms: SurfaceTerms): Calibration {
  const { slices, shifts, delivery } = terms;
  const dividends = new AffineDividends(terms, delivery.maturity);
  const smiles = slices.flatMap((slice, at) => (slice.type === 'svi' ? sviSmile(slice, shifts[at]) : []));
  const points = () =>
    contextsOf(terms, dividends).flatMap((context, slice) =>
      pointsOf(slices[slice], context).map((point) => ({ ...point, slice, fitted: point.volatility })),
    );
  return {
    surface: new Surface(slices, smiles, dividends, 'proportional', terms.clock),
    key: () => `svi${keyOf(slices, [])}${shifts.join()}`,
    warnings: [],
    ...listsOf(terms, dividends, points),
  };
}

function byFit(terms: SurfaceTerms, progress: () => void): Calibration {
  const { slices } = terms;
  const { key, dividends, fitted } = cachedFit(terms, progress);
  const { splines, points, changed, refused, adjusted } = fitted;
  const quote = quoteOf(terms, dividends, changed);
  if (refused) {
    const beside =
      dividends.at(quote.expiry).floor > FLOOR_FRACTION * quote.strike
        ? ' beside the cash dividends still to come'
        : '';
    const detail = `The quotes hold an arbitrage${beside}. The nearest surface without one changes this by ${changeIn(quote)}, and the limit is 1 point.`;
    throw new Refusal('invalid', [{ pointer: quote.pointer, detail }]);
  }
  const warnings: InputWarning[] = [];
  if (adjusted) {
    const message = `The quotes were adjusted to a smooth surface without arbitrage. ${fieldName(quote.pointer)} changed most: by ${changeIn(quote)}.`;
    warnings.push({ code: 'quotes-adjusted', message });
  }
  return {
    surface: new Surface(slices, splines, dividends, 'parallel', terms.clock),
    key: () => key,
    warnings,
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

/** The microseconds that a calibration takes if it is not cached. */
export function calibrationCost(terms: SurfaceTerms): number {
  const { slices } = terms;
  if (isExact(terms)) return slices.length;
  return slices.reduce((sum, slice) => {
    const points = slice.type === 'grid' ? slice.strikes.length : slice.type === 'svi' ? SVI_POINTS : 9;
    const pieces = innerPieces(points) + 2 * wingPieces(slice.expiry, slices[slices.length - 1].expiry);
    return sum + POINT_COST * points + PIECE_COST * pieces + CUBED_PIECE_COST * pieces ** 3;
  }, 0);
}
