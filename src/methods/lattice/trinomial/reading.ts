// Reads a price and its slopes off today's values, never across an exercise boundary.
import { presentState } from '../../../contract/timeline.ts';
import type { Interval } from '../../../market/interval.ts';
import type { Valuation } from '../../method.ts';
import { thetaFromEquation } from '../../valuation.ts';
import type { GridValuation } from '../scheme.ts';
import type { Plan } from './plan/plan.ts';
import type { Exercise } from './values/exercise.ts';
import { pieceAt, type Profile } from './values/profile.ts';
import { Sampled, type Shape } from './values/shapes.ts';

export interface Reading extends GridValuation {
  /**
   * Given where the holder exercises now: the value of holding on, continued smoothly from a boundary nearby, or
   * else that of exercising. A bump that moves the boundary past the spot uses it, and so sees no kink.
   */
  readonly continued: Valuation | undefined;
  /** In log spot from the nearest exercise boundary, negative where the holder exercises; ±Infinity without one. */
  readonly clearance: number;
  /** Between the nodes that were read, or those across that boundary. */
  readonly spacing: number;
  /** How much of gamma may be rounding, which matters only in a hairline corridor. */
  readonly gammaRounding: number;
}

/** How far past an exercise boundary the held values are continued. */
const CONTINUED_CELLS = 1.5;
/** The relative rounding error of neighbouring nodes after many steps. */
const NODE_ROUNDING = 100 * Number.EPSILON;

function held(shape: Shape, intervals: readonly Interval[], spot: number): Valuation {
  const x = Math.log(spot);
  const {
    value: price,
    slope,
    curvature,
  } = shape instanceof Sampled ? shape.derivativesAt(x) : { value: shape.valueAt(x), slope: 0, curvature: 0 };
  const delta = slope / spot;
  const gamma = (curvature - slope) / spot ** 2;
  return { price, delta, gamma, theta: thetaFromEquation({ spot, intervals }, { price, delta, gamma }) };
}

/** The nearest piece on the other side of an exercise boundary. The kink at the strike of a digital is none. */
function across(profile: Profile, x: number, { shape: payoff, jump }: Exercise, exercised: boolean) {
  let nearest: { shape?: Shape; distance: number } = { distance: Infinity };
  for (const { from, to, shape } of profile) {
    const end = from > x ? from : to;
    const isOther = exercised ? shape instanceof Sampled : shape === payoff;
    const pastStrike = jump !== undefined && (x - jump) * (end - jump) <= 0;
    if (isOther && !pastStrike && Math.abs(end - x) < nearest.distance)
      nearest = { shape, distance: Math.abs(end - x) };
  }
  return nearest;
}

/** Today's value and its derivatives at one spot. */
export function read(
  profile: Profile,
  { timeline, exercise }: Plan,
  intervals: readonly Interval[],
  spot: number,
): Reading {
  const x = Math.log(spot);
  const { shape } = pieceAt(profile, x, x >= (presentState(timeline).rules[0].upper?.start ?? Infinity));
  const { shape: other, distance } = across(profile, x, exercise, shape === exercise.shape);
  if (shape !== exercise.shape) {
    const { price, delta, gamma, theta } = held(shape, intervals, spot);
    const { spacing } = shape;
    const gammaRounding = (NODE_ROUNDING * Math.abs(price)) / (spot * spacing) ** 2;
    return {
      price,
      delta,
      gamma,
      theta,
      exercised: false,
      continued: undefined,
      clearance: distance,
      spacing,
      gammaRounding,
    };
  }
  const { cash, shares: delta } = exercise.shape;
  const price = cash + delta * spot;
  const spacing = other?.spacing ?? Infinity;
  const continued =
    other && distance < CONTINUED_CELLS * spacing ? held(other, intervals, spot) : { price, delta, gamma: 0, theta: 0 };
  return {
    price,
    delta,
    gamma: 0,
    theta: 0,
    exercised: true,
    continued,
    clearance: -distance,
    spacing,
    gammaRounding: 0,
  };
}

/** The values across the exercise boundary that is nearest to a reading. */
export function otherSide({ continued }: Reading, { exercise: { shape } }: Plan, spot: number): Valuation {
  return continued ?? { price: shape.cash + shape.shares * spot, delta: shape.shares, gamma: 0, theta: 0 };
}

/** Of two contracts that are both held. */
export const difference = (from: Reading, less: Reading): Reading => ({
  ...from,
  price: from.price - less.price,
  delta: from.delta - less.delta,
  gamma: from.gamma - less.gamma,
  theta: from.theta - less.theta,
  gammaRounding: from.gammaRounding + less.gammaRounding,
});
