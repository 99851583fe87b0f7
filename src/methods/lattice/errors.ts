// What the differences between grids say of one level's error, in the price or in any other figure.
import { type GridCache, moved } from './grid-cache.ts';
import type { ResidualErrors, GridLevel } from './scheme.ts';

/** Of one figure, on one level at one spot. */
export interface DiscretisationErrors {
  readonly level: GridLevel;
  /** Along each axis, and in all. */
  readonly along: readonly number[];
  readonly discretisation: number;
  /** To be added to the figure. The errors are those that it leaves. */
  readonly correction: number;
}

export interface PriceErrors extends DiscretisationErrors {
  readonly residual: ResidualErrors;
}

/** `min` gives the least error to assume along an axis. */
export function errorsIn(
  grids: GridCache,
  level: GridLevel,
  figureOn: (level: GridLevel) => number,
  min: (axis: number) => number,
  ofBumps = false,
): DiscretisationErrors {
  const series = grids.series(level, ofBumps);
  let correction = 0;
  const along = grids.scheme.axes.map((axis, index) => {
    const results = series[index].map(figureOn);
    correction += axis.correctionOf?.(results) ?? 0;
    return Math.max(axis.errorOf(results, level), min(index));
  });
  return { level, along, discretisation: along.reduce((sum, error) => sum + error), correction };
}

/** `at` is the index of the spot. */
export function priceErrors(grids: GridCache, level: GridLevel, at: number, spot: number): PriceErrors {
  const valuationOn = (each: GridLevel) => grids.valuations(each)[at];
  const [first] = grids.series(level).map((series) => series.map(valuationOn));
  const residual = grids.scheme.residualErrors(first, spot, level);
  const min = (axis: number) => (axis === 0 ? residual.price : (residual.further?.[axis - 1] ?? 0));
  const { along, discretisation, correction } = errorsIn(grids, level, (each) => valuationOn(each).price, min);
  return { level, along, discretisation, correction: first[0].exercised ? 0 : correction, residual };
}

/** How far the extrapolated price is from the `priced` level's, on a coarser grid in spot and time. */
function missOf(grids: GridCache, power: number, priced: GridLevel, at: number): number {
  const [coarse, fine] = [priced.with(0, power), priced].map((each) =>
    grids.best(each, (grid) => grids.valuations(grid)[at].price),
  );
  return Math.abs(coarse - fine);
}

/** Grids that have reached their order miss the price by about a thirtieth of their estimate, and not by this much of it. */
const MISLEADING = 0.15;
/** Of the tolerance. A lesser miss tells nothing. */
const SLIGHT_MISS = 0.25;

/** Whether finer grids found something in the price that a level's all stepped over, as they then do in a Greek. */
export function isMisleading(
  grids: GridCache,
  power: number,
  priced: GridLevel,
  { at, spot, tolerance }: { at: number; spot: number; tolerance: number },
): boolean {
  if (grids.scheme.extrapolation === 0 || power >= priced[0]) return false;
  const miss = missOf(grids, power, priced, at);
  return (
    miss > SLIGHT_MISS * tolerance && miss > MISLEADING * priceErrors(grids, priced.with(0, power), at, spot).along[0]
  );
}

/** The same for a level that may be coarser than the `priced` one, which then shows its extrapolated error outright. */
export function knownErrors(
  grids: GridCache,
  level: GridLevel,
  priced: GridLevel,
  at: number,
  spot: number,
): PriceErrors {
  const own = priceErrors(grids, level, at, spot);
  if (grids.scheme.extrapolation === 0 || level[0] >= priced[0]) return own;
  const shown = missOf(grids, level[0], priced, at) + priceErrors(grids, priced, at, spot).along[0];
  return { ...own, along: own.along.with(0, Math.min(own.along[0], shown)) };
}

/** The levels that are one step finer along an axis worth refining, the most promising first. */
export function finerLevels(
  { level, along, discretisation }: DiscretisationErrors,
  tolerance: number,
  scale = Infinity,
): GridLevel[] {
  // On a coarse grid in spot, part of the change along another axis is noise. An error near the scale itself comes
  // only from too coarse a second axis, whatever the first one shows.
  const urgency = along.with(0, Math.max(0.4 * tolerance, Math.min(along[0], scale / 10)));
  return [...along.keys()]
    .sort((one, other) => urgency[other] - urgency[one])
    .filter((axis, rank) => rank === 0 || along[axis] > 0.3 * discretisation)
    .map((axis) => moved(level, axis, 1));
}
