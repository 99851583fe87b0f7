// From quotes to a surface. It is done on first use, in the thread that prices.
import type { InputWarning } from '../../input/findings.ts';
import { once } from '../../numerics/once.ts';
import { AffineDividends } from './affine-dividends.ts';
import { FitReport } from './fit-report.ts';
import { fitsOf, keyOf } from './fitted.ts';
import { type AnchorSmiles, interpolated, listed, type Smiles } from './interpolated.ts';
import { type FittedPoint, pointerTo } from './outliers.ts';
import { shown } from '../../numerics/digits.ts';
import { pointsOf } from './points.ts';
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

export interface Calibration extends Smiles {
  warnings(): readonly InputWarning[];
  /** Those that were fitted. */
  quotes(): Quote[];
  dropped(): { pointer: string; reason: string }[];
  /** One, where the smiles of X do not depend on the spot, and else four. */
  anchors(): AnchorSmiles[];
}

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

function exactly(terms: SurfaceTerms): Calibration {
  const { slices, shifts, delivery } = terms;
  const dividends = new AffineDividends(terms, delivery.maturity);
  const smiles = slices.flatMap((slice, at) => (slice.type === 'svi' ? once(() => sviSmile(slice, shifts[at])) : []));
  const points = () =>
    slices.flatMap((slice, at) => {
      const { scale, floor } = dividends.at(slice.expiry);
      const context = { shift: shifts[at], forward: 1, foreignDiscount: 1, floor: floor / (scale + floor) };
      return pointsOf(slice, context).map((point) => ({ ...point, slice: at, fitted: point.volatility }));
    });
  const own: Smiles = {
    surface: new Surface(slices, smiles, dividends, terms.clock),
    key: () => `svi${keyOf(slices)}${shifts.join()}`,
    points: () => listed(terms, points()),
  };
  return {
    surface: own.surface,
    key: own.key,
    anchors: () => [{ weight: 1, offset: 0, ...own }],
    points: own.points,
    warnings: () => [],
    quotes: () => points().map((point) => quoteOf(terms, dividends, point)),
    dropped: () => [],
  };
}

function byFit(terms: SurfaceTerms, progress: () => void): Calibration {
  const { slices, unbumped, accepted } = terms;
  const fits = fitsOf(terms);
  const [{ fitted }, { dividends, around }] = [fits.at(fits.centre, progress), fits.anchors];
  const isGrid = slices[0].type === 'grid';
  const contexts = once(() => fits.anchors.contextsAt(fits.centre));
  const forwardOf = (slice: number) => {
    const { scale, floor } = dividends.at(slices[slice].expiry);
    return scale + floor;
  };
  const report = new FitReport(slices, fitted, (slice) => (isGrid ? contexts()[slice].forward : forwardOf(slice)));
  if (!isGrid && !unbumped && !accepted) report.refuseFarMisses(contexts);
  const { surface, key, anchors } = interpolated(terms, fits, progress);
  const points = () =>
    fitted.points.map((point) =>
      isGrid ? { ...point, k: point.k + Math.log(contexts()[point.slice].forward / forwardOf(point.slice)) } : point,
    );
  const onSurface = (quote: Quote) =>
    around.length === 1 ? quote : { ...quote, fitted: surface.impliedVolatility(quote.expiry, quote.strike) };
  return {
    surface,
    key,
    anchors,
    points: () => listed(terms, points()),
    warnings: () => report.warnings(),
    quotes: () => points().map((point) => onSurface(quoteOf(terms, dividends, point))),
    dropped: () => report.dropped(),
  };
}

function calibrationOf(terms: SurfaceTerms, progress: () => void): Calibration {
  if (isExact(terms)) return exactly(terms);
  if (terms.slices[0].type !== 'svi') return byFit(terms, progress);
  return { ...byFit(untilMaturity(terms), progress), points: () => exactly(terms).points() };
}

/** One price asks several times. */
const known = new WeakMap<SurfaceTerms, Calibration>();

/** Throws a Refusal for quotes that no surface is near. `progress` is called often while it fits. */
export function calibrate(terms: SurfaceTerms, progress: () => void = () => undefined): Calibration {
  let calibration = known.get(terms);
  if (!calibration) known.set(terms, (calibration = calibrationOf(terms, progress)));
  return calibration;
}
