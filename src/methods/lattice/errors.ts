// What the differences between grids say of one level's error, in the price or in any other figure.
import { type GridCache, moved } from './grids.ts';
import type { ResidualErrors, GridLevel } from './scheme.ts';

/** Of one figure, on one level at one spot. */
export interface Errors {
  readonly level: GridLevel;
  /** Along each axis, and in all. */
  readonly along: readonly number[];
  readonly discretisation: number;
}

export interface PriceErrors extends Errors {
  readonly doubts: ResidualErrors;
}

/** `least` gives the least error to assume along an axis. */
export function errorsIn(
  grids: GridCache,
  level: GridLevel,
  figureOn: (level: GridLevel) => number,
  least: (axis: number) => number,
): Errors {
  const series = grids.series(level);
  const along = grids.scheme.axes.map((axis, index) =>
    Math.max(axis.errorOf(series[index].map(figureOn), level), least(index)),
  );
  return { level, along, discretisation: along.reduce((sum, error) => sum + error) };
}

export const priceErrors = (grids: GridCache, level: GridLevel, spots: readonly number[]): PriceErrors[] =>
  spots.map((spot, at) => {
    const readingOn = (each: GridLevel) => grids.readings(each)[at];
    const doubts = grids.scheme.residualErrors(grids.series(level)[0].map(readingOn), spot, level);
    const least = (axis: number) => (axis === 0 ? doubts.price : 0);
    const { along, discretisation } = errorsIn(grids, level, (each) => readingOn(each).price, least);
    return { level, along, discretisation, doubts };
  });

/** The levels that are one step finer along an axis worth refining, the most promising first. */
export function finerLevels(
  { level, along, discretisation }: Errors,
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
