// The price and its derivatives from today's value function, never differenced across an exercise boundary.
import { presentState } from '../../../contract/timeline.ts';
import type { Interval } from '../../../market/interval.ts';
import type { Valuation } from '../../method.ts';
import { thetaFromEquation } from '../../valuation.ts';
import type { GridValuation } from '../scheme.ts';
import type { TrinomialPlan } from './plan/plan.ts';
import type { Exercise } from './values/exercise.ts';
import { pieceAt, type Piecewise } from './values/value-function.ts';
import { Sampled, type SmoothFunction } from './values/shapes.ts';

export interface TrinomialValuation extends GridValuation {
  /**
   * Given where the holder exercises now: the continuation value, extended smoothly past a nearby exercise boundary,
   * or else the payoff. Bumps use it, so that one which moves the boundary past the spot sees no kink.
   */
  readonly continued: Valuation | undefined;
  /** Log-spot distance to the nearest exercise boundary, negative in the exercise region; ±Infinity without one. */
  readonly clearance: number;
  /** The mesh spacing at the spot, or across that boundary. */
  readonly spacing: number;
  /** The rounding error of gamma, which matters only in a very narrow corridor. */
  readonly gammaRounding: number;
}

/** How far past an exercise boundary the continuation value is extended: as far as the kernel's ghost node lies. */
const CONTINUED_CELLS = 1.5;
/** The relative rounding error of neighbouring nodes after many steps. */
export const NODE_ROUNDING = 100 * Number.EPSILON;

/** Bounds a price's rounding error: from `steps` operations on values up to `magnitude`, and from the log spot. */
export function roundingError(magnitude: number, steps: number, delta: number, spot: number): number {
  const fromLogSpot = Math.abs(delta) * spot * (1 + Math.abs(Math.log(spot)));
  return Number.EPSILON * (magnitude * (steps + 100) + 4 * fromLogSpot);
}

function held(shape: SmoothFunction, intervals: readonly Interval[], spot: number): Valuation {
  const x = Math.log(spot);
  const derivatives = shape instanceof Sampled ? shape.derivativesAt(x) : undefined;
  const { value: price, slope, curvature } = derivatives ?? { value: shape.valueAt(x), slope: 0, curvature: 0 };
  const delta = slope / spot;
  const gamma = (curvature - slope) / spot ** 2;
  return { price, delta, gamma, theta: thetaFromEquation({ spot, intervals }, { price, delta, gamma }) };
}

export function exercisedAt({ shape }: Exercise, spot: number): Valuation {
  return { price: shape.cash + shape.shares * spot, delta: shape.shares, gamma: 0, theta: 0 };
}

/** The nearest piece across an exercise boundary. The kink at a digital's strike is not such a boundary. */
function across(pieces: Piecewise, x: number, { shape: payoff, jump }: Exercise, exercised: boolean) {
  let nearest: { shape?: SmoothFunction; distance: number } = { distance: Infinity };
  for (const { from, to, shape } of pieces) {
    const end = from > x ? from : to;
    const isOther = exercised ? shape instanceof Sampled : shape === payoff;
    const pastStrike = jump !== undefined && (x - jump) * (end - jump) <= 0;
    if (isOther && !pastStrike && Math.abs(end - x) < nearest.distance)
      nearest = { shape, distance: Math.abs(end - x) };
  }
  return nearest;
}

/** Today's value and its derivatives at one spot. */
export function valuationAt(
  pieces: Piecewise,
  { timeline, exercise }: TrinomialPlan,
  intervals: readonly Interval[],
  spot: number,
): TrinomialValuation {
  const x = Math.log(spot);
  const { shape } = pieceAt(pieces, x, x >= (presentState(timeline).rules[0].upper?.start ?? Infinity));
  const { shape: other, distance: clearance } = across(pieces, x, exercise, shape === exercise.shape);
  if (shape !== exercise.shape) {
    const { price, delta, gamma, theta } = held(shape, intervals, spot);
    const { spacing } = shape;
    const gammaRounding = (NODE_ROUNDING * Math.abs(price)) / (spot * spacing) ** 2;
    return { price, delta, gamma, theta, exercised: false, continued: undefined, clearance, spacing, gammaRounding };
  }
  const spacing = other?.spacing ?? Infinity;
  const paid = exercisedAt(exercise, spot);
  const continued = other && clearance < CONTINUED_CELLS * spacing ? held(other, intervals, spot) : paid;
  const { price, delta, gamma, theta } = paid;
  return { price, delta, gamma, theta, exercised: true, continued, clearance: -clearance, spacing, gammaRounding: 0 };
}

/** For in-out parity, where neither contract is exercised. */
export const difference = (from: TrinomialValuation, less: TrinomialValuation): TrinomialValuation => ({
  ...from,
  price: from.price - less.price,
  delta: from.delta - less.delta,
  gamma: from.gamma - less.gamma,
  theta: from.theta - less.theta,
  gammaRounding: from.gammaRounding + less.gammaRounding,
});
