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
  readonly continued?: Valuation;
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

/** Today's value and its derivatives at one spot. */
export function read(profile: Profile, timeline: Timeline, spot: number, payoff: Linear): Reading {
  const x = Math.log(spot);
  const { shape } = pieceAt(profile, x, x >= (timeline.intervals[0].upper?.start ?? Infinity));
  if (shape !== payoff) return held(shape, timeline, spot);
  const exercised = { price: payoff.cash + payoff.shares * spot, delta: payoff.shares, gamma: 0, theta: 0 };
  const nearby = profile.find(
    (piece) =>
      piece.shape instanceof Sampled && Math.max(piece.from - x, x - piece.to) < CONTINUED_CELLS * piece.shape.spacing,
  );
  return { ...exercised, continued: nearby ? held(nearby.shape, timeline, spot) : exercised };
}
