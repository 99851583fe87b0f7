// Theta where the settlement lags at spot and at delivery differ. In a method's theta the spot date moves on by
// `accrualRatio` years a year, but it really moves with today. What is missing is (1 − accrualRatio) times the price's
// slope in the spot date.
import { cutTimeline } from '../contract/cut.ts';
import { accrualRatio } from '../contract/delivery.ts';
import type { Terms } from '../contract/terms.ts';
import type { Timeline } from '../contract/timeline.ts';
import { derivativeWeights } from '../numerics/finite-difference.ts';
import type { Solution } from '../methods/method.ts';
import type { Selection } from './fallback.ts';

/** The slope's step is at most this fraction of the span of interest. */
const LARGEST_STEP = 1 / 8;
/** As a fraction of the difference between the lags. A smaller step would magnify the prices' errors too much. */
const MIN_STEP = 1 / 16;

/** Two steps take no point of a curve past another date, where the slope would jump. */
function stepOf({ delivery }: Terms, { intervals, maturity }: Timeline): number {
  const ratio = accrualRatio(delivery);
  const difference = Math.abs(1 - ratio) * maturity;
  const shortest = intervals.reduce((min, { from, to }) => Math.min(min, to - from), Infinity);
  return Math.min(LARGEST_STEP * ratio * maturity, difference, Math.max((ratio * shortest) / 2, MIN_STEP * difference));
}

/** Theta holds the model, so a surface stays calibrated to today's dates. */
function withLaterSpotDate(terms: Terms, years: number): Timeline {
  const { market, delivery } = terms;
  const { model } = market;
  return cutTimeline({
    ...terms,
    market: { ...market, model: model.surface ? { ...model, surface: { ...model.surface, held: true } } : model },
    delivery: { ...delivery, spotDate: delivery.spotDate + years },
  });
}

/** The selection with the rest of its theta. `priceOf` gives a method with an error bound for the price alone. */
export function withSettlementLagTheta<Selected extends Selection>(
  selection: Selected,
  terms: Terms,
  priceOf: (timeline: Timeline) => Selection,
): Selected {
  const ratio = accrualRatio(terms.delivery);
  if (ratio === 1 || ratio === 0 || !selection.task.greeks.includes('theta')) return selection;
  const step = stepOf(terms, selection.task.timeline);
  const parts = [0, step, 2 * step].map((years) => priceOf(withLaterSpotDate(terms, years)));
  const completed = (solution: Solution, prices = parts.map((part) => part.solve())): Solution => {
    const { greeks, greekErrors } = solution;
    const [near, far] = [1, 2].map((steps) => prices[steps].price - prices[0].price);
    const [ofNear, ofFar] = derivativeWeights(1, [step, 2 * step]);
    const slope = ofNear * near + ofFar * far;
    const noise = 2 * ofNear * Math.max(...prices.map(({ errorEstimate = 0 }) => errorEstimate));
    const error = Math.abs(1 - ratio) * (Math.abs(slope - near / step) + noise);
    return {
      ...solution,
      greeks: { ...greeks, theta: (greeks.theta ?? 0) + (1 - ratio) * slope },
      greekErrors: greekErrors && { ...greekErrors, theta: (greekErrors.theta ?? 0) + error },
    };
  };
  const { cost, solve, solveSpots, blocks } = selection;
  const ladders = parts.flatMap((part) => part.solveSpots ?? []);
  const onLadders = (spots: readonly number[], solutions: readonly Solution[]) => {
    const prices = ladders.map((ladder) => ladder(spots));
    const pricesAt = (at: number) => prices.map((each) => each[at]);
    return solutions.map((solution, at) => completed(solution, pricesAt(at)));
  };
  return {
    ...selection,
    cost: parts.reduce((sum, part) => sum + part.cost - (part.sharedCost ?? 0), cost),
    solve: () => completed(solve()),
    solveSpots:
      solveSpots && ladders.length === parts.length ? (spots) => onLadders(spots, solveSpots(spots)) : undefined,
    blocks: blocks && { ...blocks, combine: (all) => completed(blocks.combine(all)) },
  };
}
