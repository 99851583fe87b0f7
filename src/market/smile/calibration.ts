// From quotes to a surface. It is done on first use, in the thread that prices, and the fit is cached.
import { type Doubt, fieldName } from '../../input/findings.ts';
import { LIMITS } from '../../input/limits.ts';
import { Refusal } from '../../input/refusal.ts';
import { cached } from './cache.ts';
import { type Fit, fitSplines } from './fit/fit.ts';
import { innerPieces, type Targets, wingPieces } from './fit/layout.ts';
import { Growth } from './growth.ts';
import {
  aboveFloor,
  deviationOnSpot,
  deviationOnX,
  type Point,
  pointsOf,
  type Setting,
  settingsOf,
  SVI_POINTS,
} from './points.ts';
import { pointerOf, type Slice } from './quotes.ts';
import { sviSmile, varianceAt } from './smile.ts';
import { Surface } from './surface.ts';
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
  readonly warnings: readonly Doubt[];
  quotes(): Quote[];
  /** The same quotes against their forwards, which depend on nothing that the key leaves out. */
  points(): { expiry: number; logStrike: number; volatility: number }[];
}

interface FittedPoint extends Point {
  /** Among the slices that are still to come. */
  readonly slice: number;
  readonly fitted: number;
}

interface Fitted extends Fit {
  readonly points: readonly FittedPoint[];
  /** The point that the fit changed most, and that of those near the money. */
  readonly changed: FittedPoint;
  readonly changedNear: FittedPoint | undefined;
}

/** In volatility: a change of more than the first is reported, and one of more than the second near the money refused. */
const REPORTED_CHANGE = 1e-4;
const LARGEST_CHANGE = 0.01;
const NEAR_DEVIATIONS = 2.5;

const shown = (value: number, digits = 4): number => Number(value.toPrecision(digits));

function targetsOf(slice: Slice, points: readonly Point[], { floor }: Setting): Targets {
  const { expiry } = slice;
  if (points.some(({ volatility }) => !(volatility >= LIMITS.smallestVolatility / 2))) {
    throw new Refusal('invalid', [{ pointer: pointerOf(slice), detail: 'The shift leaves this slice no volatility.' }]);
  }
  const usable = points
    .map(({ k, volatility }) => [aboveFloor(k, floor), deviationOnX(k, volatility * Math.sqrt(expiry), floor) ** 2])
    .filter(([, variance]) => variance > 0);
  if (usable.length === 0) {
    const detail = 'The cash dividends still to come leave no room for any price of this slice.';
    throw new Refusal('invalid', [{ pointer: pointerOf(slice), detail }]);
  }
  return { expiry, ks: usable.map(([k]) => k), variances: usable.map(([, variance]) => variance) };
}

const changeOf = ({ fitted, volatility }: FittedPoint): number => Math.abs(fitted - volatility);

const mostChanged = (one: FittedPoint, other: FittedPoint) => (changeOf(other) > changeOf(one) ? other : one);

function fit(slices: readonly Slice[], settings: readonly Setting[], progress: () => void, near?: Fit): Fitted {
  const quoted = slices.map((slice, at) => pointsOf(slice, settings[at]));
  const found = fitSplines(
    slices.map((slice, at) => targetsOf(slice, quoted[at], settings[at])),
    progress,
    near,
  );
  const { splines, failure } = found;
  if (failure) {
    const detail = `These quotes are too far from any surface without arbitrage, near ${shown(Math.exp(failure.k), 3)} times the forward.`;
    throw new Refusal('invalid', [{ pointer: pointerOf(slices[failure.slice]), detail }]);
  }
  const points = quoted.flatMap((ofSlice, slice) =>
    ofSlice.map(({ k, volatility, field, label }): FittedPoint => {
      const deviation = deviationOnSpot(k, (onX) => varianceAt(splines[slice], onX), settings[slice].floor);
      return { k, volatility, field, label, slice, fitted: deviation / Math.sqrt(slices[slice].expiry) };
    }),
  );
  const central = points.filter(
    ({ k, volatility, slice }) => Math.abs(k) <= NEAR_DEVIATIONS * volatility * Math.sqrt(slices[slice].expiry),
  );
  const changedNear = central.length > 0 ? central.reduce(mostChanged) : undefined;
  return { ...found, points, changed: points.reduce(mostChanged), changedNear };
}

const POINT_BYTES = 200;

const bytesOf = ({ splines, points }: Fitted): number =>
  splines.reduce(
    (sum, { knots, powers }) => sum + 2 * knots.byteLength + powers.byteLength,
    POINT_BYTES * points.length,
  );

/** The text of some slices, which all the bumps of one price share. */
const texts = new WeakMap<readonly Slice[], string>();

function keyOf(slices: readonly Slice[], settings: readonly Setting[]): string {
  let text = texts.get(slices);
  if (text === undefined) texts.set(slices, (text = JSON.stringify(slices)));
  return text + JSON.stringify(settings.map(Object.values));
}

function quoteOf({ slices }: SurfaceTerms, growth: Growth, point: FittedPoint): Quote {
  const { k, volatility, fitted, field, label } = point;
  const slice = slices[point.slice];
  const { scale, floor } = growth.at(slice.expiry);
  const forward = scale + floor;
  // A grid's strike comes back as it was written.
  const strike = shown(forward * Math.exp(k), 14);
  const pointer = pointerOf(slice) + (field === undefined ? '' : `/${field}`);
  return { pointer, ...(label && { label }), expiry: slice.expiry, forward, strike, volatility, fitted };
}

const listsOf = (terms: SurfaceTerms, growth: Growth, points: () => readonly FittedPoint[]) => ({
  quotes: () => points().map((point) => quoteOf(terms, growth, point)),
  points: () =>
    points().map(({ slice, k, volatility }) => ({ expiry: terms.slices[slice].expiry, logStrike: k, volatility })),
});

const changeIn = ({ label, strike, expiry, volatility, fitted }: Quote): string =>
  `${shown(100 * Math.abs(fitted - volatility), 2)} volatility points, from ${shown(volatility, 5)} to ${shown(fitted, 5)}, ` +
  `at strike ${shown(strike, 6)}${label ? ` (${label})` : ''} and expiry ${shown(expiry)}`;

/** SVI is its own surface, unless the spot drops by cash before the maturity. */
export const isExact = ({ slices, carry, delivery }: SurfaceTerms): boolean =>
  slices[0].type === 'svi' &&
  !carry.dividends.some(({ time, amount }) => amount > 0 && time > 0 && time <= delivery.maturity * (1 + 1e-12));

function exactly(terms: SurfaceTerms): Calibration {
  const { slices, shifts, delivery } = terms;
  const growth = new Growth(terms, delivery.maturity);
  const smiles = slices.flatMap((slice, at) => (slice.type === 'svi' ? sviSmile(slice, shifts[at]) : []));
  const points = () =>
    settingsOf(terms, growth).flatMap((setting, slice) =>
      pointsOf(slices[slice], setting).map((point) => ({ ...point, slice, fitted: point.volatility })),
    );
  return {
    surface: new Surface(slices, smiles, growth, 'proportional'),
    key: () => `svi${keyOf(slices, [])}${shifts.join()}`,
    warnings: [],
    ...listsOf(terms, growth, points),
  };
}

function cachedFit(terms: SurfaceTerms, progress: () => void): { key: string; growth: Growth; fitted: Fitted } {
  const { slices, delivery, unbumped } = terms;
  const growth = new Growth(terms, Math.max(delivery.maturity, slices[slices.length - 1].expiry));
  const settings = settingsOf(terms, growth);
  const own = keyOf(slices, settings);
  const near = unbumped && cachedFit(unbumped, progress);
  if (near?.key === own) return { ...near, growth };
  const key = own + (near?.key ?? '');
  return { key, growth, fitted: cached(key, () => fit(slices, settings, progress, near?.fitted), bytesOf) };
}

/** Throws a Refusal for quotes that no surface is near. `progress` is called often while it fits. */
export function calibrate(terms: SurfaceTerms, progress: () => void = () => undefined): Calibration {
  if (isExact(terms)) return exactly(terms);
  const { slices } = terms;
  const { key, growth, fitted } = cachedFit(terms, progress);
  const { splines, points, changed, changedNear } = fitted;
  if (!terms.unbumped && changedNear && changeOf(changedNear) > LARGEST_CHANGE) {
    const quote = quoteOf(terms, growth, changedNear);
    const detail = `The quotes hold an arbitrage. The nearest surface without one changes this by ${changeIn(quote)}, and the limit is 1 point.`;
    throw new Refusal('invalid', [{ pointer: quote.pointer, detail }]);
  }
  const warnings = [changed].flatMap((point) => {
    if (changeOf(point) <= REPORTED_CHANGE) return [];
    const quote = quoteOf(terms, growth, point);
    const message = `The quotes were adjusted to a smooth surface without arbitrage. ${fieldName(quote.pointer)} changed most: by ${changeIn(quote)}.`;
    return [{ code: 'quotes-adjusted', message }];
  });
  return {
    surface: new Surface(slices, splines, growth, 'parallel'),
    key: () => key,
    warnings,
    ...listsOf(terms, growth, () => points),
  };
}

// Microseconds, fitted to the published surfaces and to noisy random ones.
const POINT_COST = 3;
const PIECE_COST = 40;
const CUBED_PIECE_COST = 0.02;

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
