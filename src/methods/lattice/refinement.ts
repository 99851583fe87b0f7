// Solves ever finer grids until the error bound meets the tolerance, once for every model.
import { linearPayoff, payoffAt } from '../../contract/payoff.ts';
import { minPriceOf, presentState, type Timeline } from '../../contract/timeline.ts';
import type { Solution, Task } from '../method.ts';
import { toleranceOf } from '../valuation.ts';
import { finerLevels, type PriceErrors, priceErrors } from './errors.ts';
import { spotContextOf, UNSETTLED } from './greek-estimate.ts';
import { refineGreeks } from './greeks.ts';
import { GridCache, moved } from './grid-cache.ts';
import type { GridLevel, Scheme } from './scheme.ts';

/** Coarse grids can all step over the same small, brief feature, so no bound is under this fraction of the tolerance. */
const MIN_BOUND_FRACTION = 0.1;

/** A contract that can be exercised now is worth no less than that pays. */
const minPrice = (timeline: Timeline, spot: number): number =>
  presentState(timeline).rules[0].american ? payoffAt(linearPayoff(timeline.payoff), spot) : minPriceOf(timeline);

/** A second axis whose error takes this fraction of the tolerance leaves the first too little. */
const MAX_SECOND_FRACTION = 0.5;
/** Beyond this the first axis has a say, since part of the change on a coarse grid in spot is noise. */
const MAX_EARLY_REFINEMENTS = 2;

/** A second axis is judged on cheap grids, so it is refined before the first axis's dear ones are solved in vain. */
function firstLevel(grids: GridCache, tolerance: number): GridLevel {
  const { first, axes, workLimit } = grids.scheme;
  let level = first;
  for (let refinements = 0; axes.length > 1 && refinements < MAX_EARLY_REFINEMENTS; refinements++) {
    const prices = grids.series(level)[1].map((each) => grids.valuations(each)[0].price);
    const finer = moved(level, 1, 1);
    const isSettled = axes[1].errorOf(prices, level) <= MAX_SECOND_FRACTION * tolerance;
    if (isSettled || !grids.affords(finer, workLimit)) break;
    level = finer;
  }
  return level;
}

/** Refines until every spot's error bound meets the tolerance, or the work limit stops it. */
export function refine(task: Task<'lattice'>, scheme: Scheme, spots: readonly number[]): Solution[] {
  const { timeline } = task;
  const tolerance = toleranceOf(timeline, task.options.tolerance);
  const grids = new GridCache(scheme, task.progress);
  const excess = ({ discretisation, residual: { fixed } }: PriceErrors) =>
    discretisation - Math.max(tolerance - fixed, fixed / 10);
  const errorsOn = (level: GridLevel) => spots.map((spot, at) => priceErrors(grids, level, at, spot));
  let priced = errorsOn(firstLevel(grids, tolerance));
  for (;;) {
    const worst = priced.reduce((one, other) => (excess(other) > excess(one) ? other : one));
    if (!(excess(worst) > 0)) break;
    const isAffordable = (level: GridLevel) => grids.affords(level, scheme.workLimit);
    const finer = finerLevels(worst, tolerance, timeline.scale).find(isAffordable);
    if (!finer) break;
    priced = errorsOn(finer);
  }

  // The price stays that of this level whatever Greeks are asked for.
  const { level } = priced[0];
  const minBound =
    (scheme.minBoundFraction ?? MIN_BOUND_FRACTION) * Math.min(tolerance, toleranceOf(timeline, undefined));
  const priceAt = (at: number) => grids.best(level, (each) => grids.valuations(each)[at].price) + priced[at].correction;
  const prices = spots.map((spot, at) => Math.max(priceAt(at), minPrice(timeline, spot)));
  const contexts = () => spots.map((spot, at) => spotContextOf(timeline, at, spot, prices[at], tolerance));
  const found = task.greeks.length > 0 ? refineGreeks(task, grids, level, contexts()) : undefined;
  const details = { tolerance, ...scheme.details(level) };
  const warnings = scheme.warnings?.(level);
  return priced.map((errors, at) => {
    const bound = errors.discretisation + errors.residual.fixed + UNSETTLED * Math.max(excess(errors), 0);
    const { greeks, greekErrors } = found?.[at] ?? { greeks: {}, greekErrors: {} };
    return { price: prices[at], greeks, errorEstimate: Math.max(bound, minBound), greekErrors, details, warnings };
  });
}
