// From quotes to a surface. It is done on first use, in the thread that prices.
import type { InputWarning } from '../../input/findings.ts';
import { once } from '../../numerics/once.ts';
import { AffineDividends } from './affine-dividends.ts';
import { FitReport } from './fit-report.ts';
import { innerPieces, wingPieces } from './fit/knots.ts';
import { shiftedSum } from './fit/shifted-sum.ts';
import { type AnchorFits, fitsOf, keyOf } from './fitted.ts';
import { type FittedPoint, pointerTo, shown } from './outliers.ts';
import { pointsOf, SVI_POINTS } from './points.ts';
import { smoothedLevel } from './last-level.ts';
import { type Smile, sviSmile, varianceAt } from './smile.ts';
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

/** Smiles of the martingale X. */
export interface Smiles {
  readonly surface: Surface;
  /** Tells them, and so the local volatility of X, from any others. */
  key(): string;
  /** The quotes that were fitted, against their forwards. They depend on nothing that the key leaves out. */
  points(): { expiry: number; logStrike: number; volatility: number }[];
}

/** The smiles at one of the spots that a surface is interpolated between. A tick leaves them and their key as they are. */
export interface AnchorSmiles extends Smiles {
  readonly weight: number;
  /** At a strike, its log of X less that at the true spot. */
  readonly offset: number;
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

const listed = ({ slices }: SurfaceTerms, points: readonly FittedPoint[]) =>
  points.map(({ slice, k, volatility }) => ({ expiry: slices[slice].expiry, logStrike: k, volatility }));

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
    ...own,
    warnings: () => [],
    quotes: () => points().map((point) => quoteOf(terms, dividends, point)),
    dropped: () => [],
    anchors: () => [{ ...own, weight: 1, offset: 0 }],
  };
}

/** The surface at the true spot, and those at its anchors. */
function interpolated(terms: SurfaceTerms, fits: AnchorFits, progress: () => void) {
  const { slices, clock, standardisation = 1 } = terms;
  const { anchors } = fits;
  const around = anchors.around.map(({ index }) => fits.at(index, progress));
  const { kept } = around[0].fitted;
  const surfaceOf = (smiles: readonly (() => Smile)[], levels: readonly number[], noise: number) => {
    const lastLevel = once(() => smoothedLevel(smiles[smiles.length - 1](), noise));
    const rule = { levels, lastLevel, standardisation };
    return new Surface(
      kept.map((at) => slices[at]),
      smiles,
      anchors.dividends,
      clock,
      rule,
    );
  };
  const noises = around.map(({ fitted }) => fitted.noises[kept.length - 1]);
  const sums = kept.map((slice, at) =>
    anchors.termsOf(slice).map(({ weight, offset }, anchor) => {
      const { splines, levels } = around[anchor].fitted;
      return { weight, offset, spline: splines[at], level: levels[at] };
    }),
  );
  const levels = sums.map((sum) =>
    sum.reduce((total, { weight, offset, spline, level }) => {
      const moved = offset === 0 ? level : (level * varianceAt(spline, offset)) / varianceAt(spline, 0);
      return total + weight * moved;
    }, 0),
  );
  const smiles = sums.map((sum) => once(() => shiftedSum(sum)));
  const key = () =>
    `${standardisation}${around.map((fit) => fit.key).join()}${sums
      .flat()
      .map(({ weight, offset }) => `${weight},${offset}`)
      .join()}`;
  const atAnchors = () =>
    around.map(({ key: own, fitted }, anchor): AnchorSmiles => ({
      surface: surfaceOf(
        fitted.splines.map((spline) => () => spline),
        fitted.levels,
        noises[anchor],
      ),
      key: () => `${standardisation}${own}`,
      points: () => listed(terms, fitted.points),
      weight: anchors.around[anchor].weight,
      offset: sums[0][anchor].offset,
    }));
  const noise = anchors.around.reduce((sum, { weight }, anchor) => sum + weight * noises[anchor], 0);
  return { surface: surfaceOf(smiles, levels, noise), key, anchors: atAnchors };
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
    ...{ surface, key, anchors },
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
