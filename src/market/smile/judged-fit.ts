// The fit of a surface without some of its quotes, and the search for those to leave out.
import { Refusal } from '../../input/refusal.ts';
import { withBorrowedShapes } from './fit/borrowed-shape.ts';
import { type SplineFit, SurfaceFit } from './fit/fit.ts';
import { levelOf } from './fit/targets.ts';
import {
  allowedMiss,
  differentFutures,
  type DroppedPoint,
  excessiveLosses,
  type FittedPoint,
  missOf,
  pointerTo,
  possibleBends,
  staleSlices,
} from './outliers.ts';
import type { SliceContext } from './points.ts';
import { pointerOf, type Slice, type SmilePoint } from './quotes.ts';
import { SliceQuotes } from './slice-quotes.ts';
import { type Smile, varianceAt } from './smile.ts';

/** By pointer: the quotes that are left out, and those around which nothing is smoothed. */
export interface Verdict {
  readonly dropped: ReadonlyMap<string, DroppedPoint>;
  readonly sharp: ReadonlySet<string>;
}

export const ALL_QUOTES: Verdict = { dropped: new Map(), sharp: new Set() };

export interface Fitted extends SplineFit, Verdict {
  /** The slices that have a spline, by their indices among those still to come. */
  readonly kept: readonly number[];
  /** The quotes that were fitted. */
  readonly points: readonly FittedPoint[];
}

/** Stale slices can hide behind each other, and each round takes a fit of its own. */
const STALE_ROUNDS = 3;
/** The last fit is stricter than the screening, and a quote that is this near its limit is not worth another. */
const RECHECK_MARGIN = 1.3;
/** A slice with less noise is all but interpolated, so smoothing is not what misses its quotes. */
const MIN_SMOOTHED_NOISE = 2e-4;
/**
 * A quote that is missed by this multiple of what is allowed may pass for noise, which then smooths good quotes away.
 * The rest are screened again if the noise falls by this factor without it.
 */
const SLIP = { miss: 3, noise: 3 };
/** Of what is allowed: a sharp bend is real if it can be met this well. */
const MET = 0.7;

export class PartialFit {
  readonly fit: SurfaceFit;
  /** By slice that is kept. */
  readonly quotes: readonly SliceQuotes[];
  private readonly kept: readonly number[];
  private readonly dropped: Map<string, DroppedPoint>;
  private readonly sharp: Verdict['sharp'];

  constructor(
    slices: readonly Slice[],
    contexts: readonly SliceContext[],
    { dropped, sharp }: Verdict,
    progress: () => void,
  ) {
    const all = slices.map(
      (slice, at) =>
        new SliceQuotes(slice, contexts[at], (point) => dropped.size > 0 && dropped.has(pointerTo(point, slice))),
    );
    this.kept = [...all.keys()].filter((at) => all[at].points.length > 0);
    this.quotes = this.kept.map((at) => all[at]);
    this.dropped = new Map(dropped);
    this.sharp = new Set(sharp);
    for (const [at, { slice, unusable }] of all.entries()) {
      if (slice.type !== 'grid') continue;
      for (const point of unusable)
        this.dropped.set(pointerTo(point, slice), { ...point, slice: at, fitted: 0, why: 'floor' });
    }
    const targets = withBorrowedShapes(
      this.quotes.map((each) => each.targets((point) => this.isSharp(point, each.slice))),
      progress,
    );
    this.fit = new SurfaceFit(targets, slices[0].type !== 'svi', progress);
  }

  isSharp(point: SmilePoint, slice: Slice): boolean {
    return this.sharp.size > 0 && this.sharp.has(pointerTo(point, slice));
  }

  /** Whether some slice shows far less noise than it does in another fit. */
  isQuieterThan(other: PartialFit): boolean {
    return this.fit.bases.some(({ weights: { noise } }, at) => {
      const before = other.fit.bases[other.kept.indexOf(this.kept[at])].weights.noise;
      return before > Math.max(SLIP.noise * noise, MIN_SMOOTHED_NOISE);
    });
  }

  /** By slice that is kept. */
  pointsOn(splines: readonly Smile[]): FittedPoint[][] {
    return this.quotes.map((quotes, at) => {
      const smile = quotes.volatilityOn((k) => varianceAt(splines[at], k));
      return quotes.pointsOn(smile).map(({ k, volatility, field, label, halfSpread }) => {
        return { k, volatility, field, label, halfSpread, slice: this.kept[at], fitted: smile(k) };
      });
    });
  }

  /** As multiples of what is allowed. */
  missesOf(bySlice: readonly (readonly FittedPoint[])[]): number[][] {
    return bySlice.map((points, at) => {
      const noise = this.fit.bases[at].weights.noise / 2;
      return points.map((point) => missOf(point) / allowedMiss(point, this.quotes[at].slice, noise));
    });
  }

  /** The quotes on a fit that lets go of outliers. */
  screened(): FittedPoint[][] {
    let points: FittedPoint[][] = [];
    this.fit.screen((splines) => this.missesByTarget((points = this.pointsOn(splines))));
    return points;
  }

  /** For a scenario, which drops no quote of its own. */
  released(): this {
    this.fit.release((splines) => this.missesByTarget(this.pointsOn(splines)));
    return this;
  }

  private missesByTarget(points: readonly (readonly FittedPoint[])[]): number[][] {
    return this.missesOf(points).map((ofSlice, at) => {
      // The points that a lone quote borrows stand or fall with it.
      if (ofSlice.length === 1) return this.fit.bases[at].ks.map(() => ofSlice[0]);
      // A bend is judged on a fit that has not let go of it.
      return ofSlice.map((miss, index) => (this.isSharp(points[at][index], this.quotes[at].slice) ? 0 : miss));
    });
  }

  finished(near?: SplineFit): Fitted | Refusal {
    const { kept, dropped, sharp } = this;
    const found = this.fit.finish(near);
    if (found.failure === undefined)
      return { kept, dropped, sharp, points: this.pointsOn(found.splines).flat(), ...found };
    const detail = 'No surface without arbitrage was found near the quotes of this slice and the one before.';
    return new Refusal('invalid', [{ pointer: pointerOf(this.quotes[found.failure].slice), detail }]);
  }
}

function pointsMissedBy(
  multiple: number,
  partial: PartialFit,
  bySlice: readonly (readonly FittedPoint[])[],
): FittedPoint[] {
  const misses = partial.missesOf(bySlice).flat();
  return bySlice.flat().filter((_, at) => misses[at] > multiple);
}

/** Fits a grid without the quotes that no smooth surface without arbitrage comes near. */
export function judgedFit(
  slices: readonly Slice[],
  contexts: readonly SliceContext[],
  progress: () => void,
): Fitted | Refusal {
  const dropped = new Map<string, DroppedPoint>();
  const sharp = new Set<string>();
  const pointer = (point: FittedPoint) => pointerTo(point, slices[point.slice]);
  const drop = (points: readonly FittedPoint[], why: DroppedPoint['why']) => {
    for (const point of points) dropped.set(pointer(point), { ...point, why });
  };
  const anew = () => new PartialFit(slices, contexts, { dropped, sharp }, progress);
  let partial = anew();
  const forwards = contexts.map(({ forward }) => forward);
  const seasonal = differentFutures(slices, forwards, partial.fit.bases.map(levelOf));
  if (seasonal) return seasonal;
  let bySlice = partial.screened();
  for (let round = 0; round < STALE_ROUNDS && bySlice.length > 1; round++) {
    const stale = staleSlices(bySlice, slices);
    if (stale.length === 0) break;
    drop(stale.flat(), 'stale');
    bySlice = (partial = anew()).screened();
  }
  const slips = pointsMissedBy(SLIP.miss, partial, bySlice);
  if (slips.length > 0) {
    const without = new Map([
      ...dropped,
      ...slips.map((point) => [pointer(point), { ...point, why: 'outlier' }] as const),
    ]);
    const cleaner = new PartialFit(slices, contexts, { dropped: without, sharp }, progress);
    if (cleaner.isQuieterThan(partial)) {
      drop(slips, 'outlier');
      bySlice = (partial = cleaner).screened();
    }
  }
  const bends = partial.missesOf(bySlice).flatMap((misses, at) => {
    const isSmoothed = partial.fit.bases[at].weights.noise > MIN_SMOOTHED_NOISE;
    return isSmoothed ? possibleBends(bySlice[at], misses, slices[bySlice[at][0].slice]) : [];
  });
  if (bends.length > 0) {
    for (const point of bends) sharp.add(pointer(point));
    bySlice = (partial = anew()).screened();
  }
  for (let isLast = false; ; isLast = true) {
    const [points, misses] = [bySlice.flat(), partial.missesOf(bySlice).flat()];
    // A bend that is met only in part would pin the density at its least.
    const isOutlier = (point: FittedPoint, at: number) =>
      misses[at] > (partial.isSharp(point, slices[point.slice]) ? MET : 1);
    const [outliers, rest] = [points.filter(isOutlier), points.filter((point, at) => !isOutlier(point, at))];
    drop(outliers, 'outlier');
    const refusal = excessiveLosses(rest, [...dropped.values()], slices, contexts);
    if (refusal) return refusal;
    if (outliers.length > 0) partial = anew();
    const fitted = partial.finished();
    if (fitted instanceof Refusal || isLast) return fitted;
    bySlice = partial.pointsOn(fitted.splines);
    if (pointsMissedBy(RECHECK_MARGIN, partial, bySlice).length === 0) return fitted;
  }
}
