// Fits splines to the points of a surface, once in each thread, and sets each point beside its fit.
import { LIMITS } from '../../input/limits.ts';
import { Refusal } from '../../input/refusal.ts';
import { cached } from './cache.ts';
import { type SplineFit, fitSplines } from './fit/fit.ts';
import type { SliceTargets } from './fit/knots.ts';
import { AffineDividends } from './affine-dividends.ts';
import { aboveFloor, deviationOnSpot, deviationOnX, pointsOf, type SliceContext, contextsOf } from './points.ts';
import { type SmilePoint, pointerOf, type Slice } from './quotes.ts';
import { type Smile, varianceAt } from './smile.ts';
import type { SurfaceTerms } from './terms.ts';

export interface FittedPoint extends SmilePoint {
  /** Among the slices that are still to come. */
  readonly slice: number;
  readonly fitted: number;
}

interface Fitted extends SplineFit {
  readonly points: readonly FittedPoint[];
  /** The point that the fit changed most, or if it is refused, the most of those that it is refused for. */
  readonly changed: FittedPoint;
  readonly refused: boolean;
  /** Whether any change is worth a warning. */
  readonly adjusted: boolean;
}

/** A fit is refused if it changes a volatility by more than this, within so many deviations of the forward. */
const LARGEST_CHANGE = 0.01;
const NEAR_DEVIATIONS = 2.5;
/** In volatility, there and further out. The second is worth less in price than the first is at the money. */
const REPORTED_CHANGE = 1e-4;
const REPORTED_FAR_CHANGE = 2e-3;

export const shown = (value: number, digits = 4): number => Number(value.toPrecision(digits));

function targetsOf(slice: Slice, points: readonly SmilePoint[], { floor }: SliceContext): SliceTargets {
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

function fit(
  slices: readonly Slice[],
  contexts: readonly SliceContext[],
  progress: () => void,
  near?: SplineFit,
): Fitted | Refusal {
  const quoted = slices.map((slice, at) => pointsOf(slice, contexts[at]));
  const pointsOn = (splines: readonly Smile[]) =>
    quoted.flatMap((ofSlice, slice) =>
      ofSlice.map(({ k, volatility, field, label }): FittedPoint => {
        const deviation = deviationOnSpot(k, (onX) => varianceAt(splines[slice], onX), contexts[slice].floor);
        return { k, volatility, field, label, slice, fitted: deviation / Math.sqrt(slices[slice].expiry) || 0 };
      }),
    );
  const isNear = ({ k, volatility, slice }: FittedPoint) =>
    Math.abs(k) <= NEAR_DEVIATIONS * volatility * Math.sqrt(slices[slice].expiry);
  /** A bump is of quotes that were accepted. */
  const excessiveOf = (points: readonly FittedPoint[]) =>
    near ? [] : points.filter((point) => changeOf(point) > LARGEST_CHANGE && isNear(point));
  const found = fitSplines(
    slices.map((slice, at) => targetsOf(slice, quoted[at], contexts[at])),
    { progress, near, isHopeless: (splines) => excessiveOf(pointsOn(splines)).length > 0 },
  );
  const points = pointsOn(found.splines);
  const excessive = excessiveOf(points);
  if (found.failure && excessive.length === 0) {
    const { slice, k } = found.failure;
    const detail = `No surface without arbitrage was found near these quotes. It fails at ln(strike/forward) = ${shown(k, 3)}.`;
    return new Refusal('invalid', [{ pointer: pointerOf(slices[slice]), detail }]);
  }
  const refused = excessive.length > 0;
  const adjusted = points.some((point) => changeOf(point) > (isNear(point) ? REPORTED_CHANGE : REPORTED_FAR_CHANGE));
  return { ...found, points, changed: (refused ? excessive : points).reduce(mostChanged), refused, adjusted };
}

const POINT_BYTES = 200;
const SPLINE_BYTES = 500;
const REFUSAL_BYTES = 2000;

function bytesOf(fitted: Fitted | Refusal): number {
  if (fitted instanceof Refusal) return REFUSAL_BYTES;
  const { splines, weights, points } = fitted;
  const ofSplines = splines.reduce(
    (sum, { knots, powers }) => sum + SPLINE_BYTES + knots.byteLength + powers.byteLength,
    0,
  );
  return ofSplines + weights.byteLength + POINT_BYTES * points.length;
}

/** The text of some slices, which all the bumps of one price share. */
const texts = new WeakMap<readonly Slice[], string>();

export function keyOf(slices: readonly Slice[], contexts: readonly SliceContext[]): string {
  let text = texts.get(slices);
  if (text === undefined) texts.set(slices, (text = JSON.stringify(slices)));
  return text + JSON.stringify(contexts.map(Object.values));
}

/** Throws the Refusal of a fit that failed, which is cached too, so that a book on such quotes tries only once. */
export function cachedFit(
  terms: SurfaceTerms,
  progress: () => void,
): { key: string; dividends: AffineDividends; fitted: Fitted } {
  const { slices, delivery, unbumped } = terms;
  const dividends = new AffineDividends(terms, Math.max(delivery.maturity, slices[slices.length - 1].expiry));
  const contexts = contextsOf(terms, dividends);
  const own = keyOf(slices, contexts);
  const near = unbumped && cachedFit(unbumped, progress);
  if (near?.key === own) return { ...near, dividends };
  const key = own + (near?.key ?? '');
  const fitted = cached(key, () => fit(slices, contexts, progress, near?.fitted), bytesOf);
  if (fitted instanceof Refusal) throw fitted;
  return { key, dividends, fitted };
}
