// Theta where the settlement lags at spot and at delivery differ. In a method's theta the spot date moves on by
// `accrualRatio` years a year, but it really moves with today. What is missing is (1 − accrualRatio) times the price's
// slope in the spot date.
import { cutTimeline } from '../contract/cut.ts';
import { accrualRatio } from '../contract/delivery.ts';
import type { Rules } from '../contract/states.ts';
import type { Terms } from '../contract/terms.ts';
import type { Timeline } from '../contract/timeline.ts';
import { paysDividend } from '../market/interval.ts';
import { greekScalesOf, greekTarget, greekTolerance, LEEWAY } from '../methods/greeks/bounds.ts';
import type { Solution } from '../methods/method.ts';
import { toleranceOf } from '../methods/valuation.ts';
import { derivativeWeights } from '../numerics/finite-difference.ts';
import { once } from '../numerics/once.ts';
import { clamp } from '../numerics/range.ts';
import type { Selection } from './fallback.ts';

/** The slope's step is at most this fraction of the span of interest. */
const LARGEST_STEP = 1 / 8;
/** In differences between the lags. The inverse of the step magnifies the prices' errors, so exact prices need less. */
const STEPS = { exact: { min: 1 / 16, max: 1 }, usual: { min: 1 / 2, max: 8 } };
/** Prices count as exact from this fraction of the default tolerance. */
const EXACT = 1 / 8;
/** The prices' errors may take this fraction of the target for theta's bound, if its own error leaves that much. */
const NOISE_FRACTION = 0.6;
/** On a surface they are solved no more closely than takes this fraction. */
const ROUGH_FRACTION = 0.3;
/** A first difference under this fraction of the target counts as all error, which spares the second. */
const SLIGHT_FRACTION = 0.1;

const actsBetween = (rules: Rules, next: Rules): boolean =>
  Boolean(rules.closing ?? rules.payments ?? rules.issuerCall ?? next.opening) ||
  rules.exercisable ||
  rules.american !== next.american ||
  rules.lower?.level !== next.lower?.level ||
  rules.upper?.level !== next.upper?.level;

/**
 * The least time from today, or from a date on which the contract acts, to the next point of a rate or yield curve. A later
 * spot date brings those points forward, and the slope jumps as one passes such a date.
 */
function roomOf({ intervals, states }: Timeline): number {
  let [room, acted] = [Infinity, 0];
  for (let index = 0; index < intervals.length - 1; index++) {
    const [interval, next] = [intervals[index], intervals[index + 1]];
    if (interval.rate !== next.rate || interval.dividendYield !== next.dividendYield) {
      room = Math.min(room, interval.to - acted);
    }
    if (paysDividend(interval) || states.some(({ rules }) => actsBetween(rules[index], rules[index + 1]))) {
      acted = interval.to;
    }
  }
  return room;
}

function stepOf({ delivery }: Terms, { task: { timeline, options } }: Selection): number {
  const ratio = accrualRatio(delivery);
  const difference = Math.abs(1 - ratio) * timeline.maturity;
  const isExact =
    options.type !== 'lattice' || (options.tolerance ?? Infinity) < EXACT * toleranceOf(timeline, undefined);
  const { min, max } = isExact ? STEPS.exact : STEPS.usual;
  const clear = Math.max((ratio * roomOf(timeline)) / 2, min * difference);
  return Math.min(LARGEST_STEP * ratio * timeline.maturity, max * difference, clear);
}

/** Theta holds the model, so a surface stays calibrated to today's dates. */
const withLaterSpotDate = (terms: Terms, years: number): Timeline =>
  cutTimeline({ ...terms, delivery: { ...terms.delivery, spotDate: terms.delivery.spotDate + years } });

/** The target for theta's bound in a solution. */
function targetOf({ task: { timeline, options, tolerance } }: Selection, { price, greeks }: Solution): number {
  const asked = toleranceOf(timeline, options.type === 'lattice' ? options.tolerance : tolerance);
  const scale = greekScalesOf(timeline, timeline.spot).theta;
  return greekTarget('theta', greeks.theta ?? 0, scale, greekTolerance(timeline, asked, price));
}

/**
 * The selection with the rest of its theta. `priceOf` gives a method with an error bound for the price alone, at the
 * request's tolerance unless it is given another. On a surface that must be a lattice, since a formula would follow the
 * quotes and not hold the model.
 */
export function withSettlementLagTheta<Selected extends Selection>(
  selection: Selected,
  terms: Terms,
  today: Timeline,
  priceOf: (timeline: Timeline, tolerance?: number) => Selection,
): Selected {
  const ratio = accrualRatio(terms.delivery);
  if (ratio === 1 || ratio === 0 || !selection.task.greeks.includes('theta')) return selection;
  const unmoved = priceOf(today);
  const step = stepOf(terms, unmoved);
  const [ofNear, ofFar] = derivativeWeights(1, [step, 2 * step]).map((weight) => (1 - ratio) * weight);
  const ofFirst = (1 - ratio) / step;
  const later = [step, 2 * step].map((years) => once(() => withLaterSpotDate(terms, years)));
  // The same method has the first of the three prices already.
  const hasUnmoved = selection.task.options.type === unmoved.task.options.type;
  const { options } = unmoved.task;
  const isOnDearGrids =
    today.model.surface !== undefined &&
    options.type === 'lattice' &&
    toleranceOf(today, options.tolerance) === toleranceOf(today, undefined);
  const noiseOf = (prices: readonly Solution[]) => {
    const weights = prices.length === 2 ? [ofFirst, ofFirst] : [ofNear + ofFar, ofNear, ofFar];
    return prices.reduce((sum, { errorEstimate = 0 }, at) => sum + Math.abs(weights[at]) * errorEstimate, 0);
  };
  const firstDifference = (prices: readonly Solution[]) => ofFirst * (prices[1].price - prices[0].price);

  function completed(solution: Solution, prices: readonly Solution[]): Solution {
    const { greeks, greekErrors } = solution;
    const [first, far] = [firstDifference(prices), prices.at(2)];
    const missing = far ? ofNear * (prices[1].price - prices[0].price) + ofFar * (far.price - prices[0].price) : first;
    const error = Math.abs(far ? missing - first : first) + noiseOf(prices);
    return {
      ...solution,
      greeks: { ...greeks, theta: (greeks.theta ?? 0) + missing },
      greekErrors: greekErrors && { ...greekErrors, theta: (greekErrors.theta ?? 0) + error },
    };
  }

  /** A short life asks more of theta than the prices' tolerance gives, and then they are solved again. */
  function solved(solution: Solution): Solution {
    const target = targetOf(selection, solution);
    const left = LEEWAY * target - (solution.greekErrors?.theta ?? 0) - SLIGHT_FRACTION * target;
    const allowed = clamp(left, ROUGH_FRACTION * target, NOISE_FRACTION * target);
    const rough = (ROUGH_FRACTION * target) / (Math.abs(ofNear) + Math.abs(ofFar));
    const isRough = isOnDearGrids && rough > toleranceOf(today, undefined);
    const laterPrice = (at: number) => priceOf(later[at](), isRough ? rough : undefined).solve();
    const prices = [hasUnmoved ? solution : unmoved.solve(), laterPrice(0)];
    const isSlight = isRough && Math.abs(firstDifference(prices)) <= SLIGHT_FRACTION * target;
    if (!isSlight) prices.push(laterPrice(1));
    const isEnough = noiseOf(prices) <= allowed || !solution.greekErrors || !(allowed > 0);
    if (isEnough || unmoved.task.options.type !== 'lattice') return completed(solution, prices);
    const finer = [today, later[0](), later[1]()].map((timeline) =>
      priceOf(timeline, allowed / (2 * Math.abs(ofNear))).solve(),
    );
    return completed(solution, noiseOf(finer) < noiseOf(prices) ? finer : prices);
  }

  const { cost, solve, solveSpots, blocks } = selection;
  const onLadders = (spots: readonly number[], solutions: readonly Solution[]) => {
    const prices = [unmoved, ...later.map((timeline) => priceOf(timeline()))].map(
      (part) => part.solveSpots?.(spots) ?? [],
    );
    const pricesAt = (at: number) => prices.map((each) => each[at]);
    return solutions.map((solution, at) => completed(solution, pricesAt(at)));
  };
  return {
    ...selection,
    cost: cost + (hasUnmoved ? 2 : 3) * (unmoved.cost - (unmoved.sharedCost ?? 0)),
    solve: () => solved(solve()),
    solveSpots: solveSpots && unmoved.solveSpots ? (spots) => onLadders(spots, solveSpots(spots)) : undefined,
    blocks: blocks && { ...blocks, combine: (all) => solved(blocks.combine(all)) },
  };
}
