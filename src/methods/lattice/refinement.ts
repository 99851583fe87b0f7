// Solves ever finer grids until the error bound meets the tolerance, once for every model.
import { linearPiece, payoffAt } from '../../contract/payoff.ts';
import { presentState, type Timeline } from '../../contract/timeline.ts';
import type { Solution, Task } from '../method.ts';
import { toleranceOf } from '../valuation.ts';
import { refineGreeks } from './greeks.ts';
import { Grids, moved } from './grids.ts';
import type { Level, Scheme } from './scheme.ts';

/** Coarse grids can all step over the same small, brief feature, so no bound is under this share of the tolerance. */
const LEAST_BOUND_SHARE = 0.1;
/** Where refinement is cut short the error may fall slowly, so what exceeds the tolerance counts this much more. */
const UNSETTLED = 2;

/** Of one level at one spot. */
interface Errors {
  readonly level: Level;
  /** In price units, along each axis and in all. */
  readonly along: readonly number[];
  readonly discretisation: number;
  readonly fixed: number;
}

function errorsOf(grids: Grids, level: Level, spots: readonly number[]): Errors[] {
  const { axes } = grids.scheme;
  const readings = axes.map((axis) => axis.series(level).map((each) => grids.readings(each)));
  return spots.map((spot, at) => {
    const series = readings.map((along) => along.map((ofGrid) => ofGrid[at]));
    const doubts = grids.scheme.doubts(series[0], spot, level);
    const along = axes.map((axis, index) =>
      Math.max(
        axis.errorOf(
          series[index].map(({ price }) => price),
          level,
        ),
        index === 0 ? doubts.price : 0,
      ),
    );
    return { level, along, discretisation: sum(along), fixed: doubts.fixed };
  });
}

const sum = (terms: readonly number[]): number => terms.reduce((total, term) => total + term);

/** The axes worth refining, the most promising first. */
function axesFor({ along, discretisation }: Errors, tolerance: number, scale: number): number[] {
  // On a coarse grid in spot, part of the change along another axis is noise. An error near the scale itself comes
  // only from too coarse a second axis, whatever the first one shows.
  const urgency = along.with(0, Math.max(0.4 * tolerance, Math.min(along[0], scale / 10)));
  const axes = [...along.keys()].sort((one, other) => urgency[other] - urgency[one]);
  return axes.filter((axis, rank) => rank === 0 || along[axis] > 0.3 * discretisation);
}

/** No contract is worth less than nothing, nor one that can be exercised now less than that. */
const leastPrice = (timeline: Timeline, spot: number): number =>
  presentState(timeline).rules[0].american ? payoffAt(linearPiece(timeline.payoff), spot) : 0;

/** Refines until every spot's error bound meets the tolerance, or the work limit stops it. */
export function refine(task: Task<'lattice'>, scheme: Scheme, spots: readonly number[]): Solution[] {
  const { timeline } = task;
  const tolerance = toleranceOf(timeline, task.options.tolerance);
  const grids = new Grids(scheme, task.progress);
  const excess = ({ discretisation, fixed }: Errors) => discretisation - Math.max(tolerance - fixed, fixed / 10);
  let priced = errorsOf(grids, scheme.first, spots);
  for (;;) {
    const worst = priced.reduce((one, other) => (excess(other) > excess(one) ? other : one));
    if (!(excess(worst) > 0)) break;
    const finer = axesFor(worst, tolerance, timeline.scale)
      .map((axis) => moved(worst.level, axis, 1))
      .find((level) => grids.spent + grids.workFor(level) <= scheme.workLimit);
    if (!finer) break;
    priced = errorsOf(grids, finer, spots);
  }

  // The price stays that of this level whatever Greeks are asked for.
  const { level } = priced[0];
  const leastBound = LEAST_BOUND_SHARE * Math.min(tolerance, toleranceOf(timeline, undefined));
  const bounds = priced.map((errors) =>
    Math.max(errors.discretisation + errors.fixed + UNSETTLED * Math.max(excess(errors), 0), leastBound),
  );
  const prices = spots.map((spot, at) =>
    Math.max(
      grids.best(level, (each) => grids.readings(each)[at].price),
      leastPrice(timeline, spot),
    ),
  );
  const greeks = refineGreeks(
    task,
    grids,
    level,
    spots.map((spot, at) => ({ spot, price: prices[at], errorEstimate: bounds[at] })),
  );
  const details = { tolerance, ...scheme.details(level) };
  return greeks.map(({ greeks, greekErrors }, at) => ({
    price: prices[at],
    greeks,
    errorEstimate: bounds[at],
    greekErrors,
    details,
  }));
}
