// One Greek at one spot as one level gives it, with its bound.
import type { Greek } from '../../api/request.ts';
import type { Timeline } from '../../contract/timeline.ts';
import type { MarketBump } from '../../market/bump.ts';
import {
  greekTarget,
  greekTolerance,
  magnified,
  naturalTolerance,
  type GreekScales,
  greekScalesOf,
} from '../greeks/bounds.ts';
import { type Difference, isSlope } from '../greeks/differences.ts';
import { toleranceOf } from '../valuation.ts';
import { type DiscretisationErrors, errorsIn, type PriceErrors } from './errors.ts';
import { type GridCache, moved } from './grid-cache.ts';
import type { GridLevel, ResidualErrors } from './scheme.ts';

/** One of the spots, with what its Greeks are measured against. */
export interface SpotContext {
  /** Its index among the spots. */
  readonly at: number;
  readonly spot: number;
  readonly scales: GreekScales;
  readonly tolerance: number;
  /** Given on a surface, whose looser tolerance must not loosen a hedge: the same, by the price's natural size alone. */
  readonly hedgeTolerance: number | undefined;
  /** Half the spot's variance a year, by which gamma enters theta. */
  readonly thetaByGamma: number;
  /** The price's tolerance over the default, and at most 1. */
  readonly tightening: number;
  readonly american: boolean;
}

export interface GreekEstimate {
  readonly value: number;
  readonly bound: number;
  readonly target: number;
  readonly errors: DiscretisationErrors;
  /** What is allowed of the error that a finer grid may remove. */
  readonly allowed: number;
  /** That error over what is allowed. */
  readonly excess: number;
}

/** A difference of prices converges less evenly than the price, for which an axis is tuned. */
const BUMPED_SAFETY = 1.5;
/** Of the tolerance, for the least bound: an empirical margin, which the sweep of the bounds checks. */
const MIN_FRACTION = 0.15;
/** At the default tolerance, grids can share this much error in the rhos of a faint exercise boundary. */
const AMERICAN_RHO = 1e-3;
/** Of a price on one grid, as a fraction of the cash and shares that make it up. */
const ROUNDING = 5e-16;
/** On a surface these Greeks are refined to so much of themselves, or else to a fraction of a Greek near 0's target. */
const OF_VALUE: Partial<Record<Greek, number>> = { delta: 0.007, gamma: 0.015, vega: 0.007 };
const OF_TARGET = 0.4;
/** Where refinement is cut short the error may fall slowly, so what exceeds the goal counts this much more. */
export const UNSETTLED = 2;
/**
 * Up to this level finite differences may not have reached their order in a Greek, whose error can then hide in all the
 * differences between grids. The margin is the last change, twice the estimated error, and but for theta a fraction of what
 * the price's error there may amount to. A level with only three grids adds a fraction of what is allowed. The most is a
 * multiple of that.
 */
const COARSE = { level: 3, ofPrice: 0.5, ofAllowed: 0.35, max: 1.2 };

/** Of what is allowed, for the least bound. A second factor's error is only measured on a coarser mesh. */
const SECOND_FACTOR = 0.1;

export const spotContextOf = (
  timeline: Timeline,
  at: number,
  spot: number,
  price: number,
  tolerance: number,
): SpotContext => ({
  at,
  spot,
  scales: greekScalesOf(timeline, spot),
  tolerance: greekTolerance(timeline, tolerance, price),
  hedgeTolerance:
    timeline.model.surface &&
    Math.min(greekTolerance(timeline, tolerance, price), naturalTolerance(timeline, tolerance)),
  thetaByGamma: (timeline.intervals[0].volatility * spot) ** 2 / 2,
  tightening: Math.min(1, tolerance / toleranceOf(timeline, undefined) || 0),
  american: timeline.exercise === 'american',
});

function residualIn(greek: Greek, { delta = 0, gamma }: ResidualErrors, { thetaByGamma }: SpotContext): number {
  if (greek === 'delta') return delta;
  return greek === 'gamma' ? gamma : greek === 'theta' ? thetaByGamma * gamma : 0;
}

/** Grids can all miss the same small feature, as they can in the price. */
function minBound(greek: Greek, value: number, context: SpotContext): number {
  const { scales, tightening, american } = context;
  const tolerance = (greek in OF_VALUE ? context.hedgeTolerance : undefined) ?? context.tolerance;
  const isRho = greek === 'rho' || greek === 'dividendRho';
  const faint = american && isRho ? AMERICAN_RHO * Math.cbrt(tightening) * Math.abs(value) : 0;
  return Math.max(faint, magnified(greek, scales[greek], MIN_FRACTION * tightening * tolerance));
}

function hedgeGoal(greek: Greek, value: number, { scales, hedgeTolerance }: SpotContext): number {
  const fraction = OF_VALUE[greek];
  if (fraction === undefined || hedgeTolerance === undefined) return Infinity;
  return Math.max(fraction * Math.abs(value), OF_TARGET * greekTarget(greek, value, scales[greek], hedgeTolerance));
}

export function estimateGreek(
  grids: GridCache,
  difference: Difference,
  context: SpotContext,
  priced: PriceErrors,
): GreekEstimate {
  const { greek } = difference;
  const { at, spot, scales } = context;
  const { level, residual } = priced;
  const changesOn = (each: GridLevel) => (bump: MarketBump) => grids.change(each, bump)[at];
  const heldOn = (each: GridLevel) => difference.value(grids.valuations(each)[at], changesOn(each));
  const figureOn = (each: GridLevel) => {
    const own = grids.valuations(each)[at];
    return own.exercised ? difference.unbumped(own) : heldOn(each);
  };
  // A Greek's differences between grids can vanish by chance, so it is never taken to be better than the price.
  const min = (axis: number) =>
    Math.max(priced.along[axis] * scales[greek], axis === 0 ? residualIn(greek, residual, context) : 0);
  const errors = errorsIn(grids, level, figureOn, min, difference.terms.length > 0);
  const discretisation = (difference.size && !difference.size.movesSpot ? BUMPED_SAFETY : 1) * errors.discretisation;

  const { price, delta, exercised } = grids.valuations(level)[at];
  const value = grids.best(level, figureOn) + (exercised ? 0 : errors.correction);
  const { otherSide } = residual;
  let fixed = magnified(greek, scales[greek], residual.fixed);
  if (!exercised || (otherSide && !isSlope(greek))) {
    const rounding = ROUNDING * (Math.abs(price) + Math.abs(delta) * spot);
    fixed += difference.noise(rounding, rounding * scales.delta);
    fixed += difference.bias(heldOn(level), scales[greek] * Math.abs(price), changesOn(level));
  }
  // No bump changes what exercise pays, so the jump is the held Greek. A wide bump shows only half of it.
  const jump = otherSide ? Math.abs(isSlope(greek) ? otherSide[greek] - value : 2 * heldOn(level)) : 0;

  const target = greekTarget(greek, value, scales[greek], context.tolerance);
  const goal = Math.min(target, hedgeGoal(greek, value, context));
  const allowed = Math.max(goal - fixed, goal / 2, fixed / 4);
  // Grids that differ by less than a jump are taking its sides in turn, which the jump already counts.
  const unsettled = UNSETTLED * Math.max(discretisation - Math.max(target, allowed, jump), 0);
  let bound = Math.max(discretisation + unsettled + jump + fixed, minBound(greek, value, context));
  if (level.length > 1 && !exercised)
    bound = Math.max(bound, SECOND_FACTOR * context.tightening * Math.min(allowed, goal));
  if (grids.scheme.extrapolation > 0 && level[0] <= COARSE.level && !exercised) {
    const change = Math.abs(figureOn(level) - figureOn(moved(level, 0, -1)));
    const ofThreeGrids = level[0] < COARSE.level ? COARSE.ofAllowed * context.tightening * allowed : 0;
    const ofPrice = greek === 'theta' ? 0 : magnified(greek, scales[greek], COARSE.ofPrice * priced.along[0]);
    const margin = change + 2 * discretisation + ofThreeGrids + ofPrice;
    // It calls for no finer grid, and stops short of a warning. Theta keeps room for what settlement lags add.
    bound = Math.max(bound, Math.min(margin, (greek === 'theta' ? 1 : COARSE.max) * Math.min(allowed, goal)));
  }
  return { value, bound, target, errors, allowed, excess: (discretisation + jump) / allowed };
}
