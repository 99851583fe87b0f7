import type { Timeline } from '../../../contract/timeline.ts';
import type { Valuation } from '../../method.ts';
import { thetaFromEquation } from '../../valuation.ts';
import { pieceAt, type Profile } from './profile.ts';
import { type Linear, Sampled, type Shape } from './shapes.ts';

export interface Reading extends Valuation {
  /**
   * Given where the holder exercises now: the value of holding on, continued smoothly from a boundary nearby, or
   * else that of exercising. A bump that moves the boundary past the spot uses it, and so sees no kink.
   */
  readonly continued: Valuation | undefined;
  /** In log spot from the nearest exercise boundary, negative where the holder exercises; ±Infinity without one. */
  readonly clearance: number;
}

/** How far past an exercise boundary the held values are continued. */
const CONTINUED_CELLS = 1.5;

function held(shape: Shape, timeline: Timeline, spot: number): Valuation {
  const x = Math.log(spot);
  const [price, slope, curvature] = shape instanceof Sampled ? shape.derivativesAt(x) : [shape.valueAt(x), 0, 0];
  const delta = slope / spot;
  const gamma = (curvature - slope) / spot ** 2;
  const { intervals } = timeline;
  return { price, delta, gamma, theta: thetaFromEquation({ spot, intervals }, { price, delta, gamma }) };
}

/** The nearest piece on the other side of an exercise boundary, and how far off it is. */
function across(profile: Profile, x: number, isOther: (shape: Shape) => boolean) {
  let nearest: { shape?: Shape; distance: number } = { distance: Infinity };
  for (const { from, to, shape } of profile) {
    const distance = Math.max(from - x, x - to);
    if (isOther(shape) && distance < nearest.distance) nearest = { shape, distance };
  }
  return nearest;
}

/** Today's value and its derivatives at one spot. */
export function read(profile: Profile, timeline: Timeline, spot: number, payoff: Linear): Reading {
  const x = Math.log(spot);
  const { shape } = pieceAt(profile, x, x >= (timeline.intervals[0].upper?.start ?? Infinity));
  if (shape !== payoff) {
    const { price, delta, gamma, theta } = held(shape, timeline, spot);
    return {
      price,
      delta,
      gamma,
      theta,
      continued: undefined,
      clearance: across(profile, x, (other) => other === payoff).distance,
    };
  }
  const exercised = { price: payoff.cash + payoff.shares * spot, delta: payoff.shares, gamma: 0, theta: 0 };
  const nearby = across(profile, x, (other) => other instanceof Sampled);
  const continued =
    nearby.shape && nearby.distance < CONTINUED_CELLS * nearby.shape.spacing
      ? held(nearby.shape, timeline, spot)
      : exercised;
  return { price: exercised.price, delta: exercised.delta, gamma: 0, theta: 0, continued, clearance: -nearby.distance };
}
