import { jumpsAtStrike } from '../../contract/payoff.ts';
import type { ContinuousBarrier } from '../../contract/states.ts';
import { presentState, type Timeline } from '../../contract/timeline.ts';
import { totalVariance } from '../../market/interval.ts';
import { rateModelOf } from '../../market/models/model.ts';
import { type Leg, outlook } from './legs.ts';
import { pathModelOf } from './models/index.ts';

/** Steering works on the shocks that the rate does not feel. Below this share of the spot's, it adds noise. */
const LEAST_OWN_SHARE = 0.25;

/** Moves of the spot, the first being none, and the weights that turn the values there into delta and gamma. */
export interface SpotStencil {
  /** In log spot. */
  readonly offsets: readonly number[];
  readonly delta: readonly number[];
  readonly gamma: readonly number[];
  /** After how many legs a bumped path is steered to meet the unbumped one; 0 for never. */
  readonly meetingLeg: number;
}

export const NO_STENCIL: SpotStencil = { offsets: [0], delta: [0], gamma: [0], meetingLeg: 0 };

const CENTRED = { nodes: [0, -1, 1], delta: [0, -0.5, 0.5], gamma: [-2, 1, 1] };
const ONE_SIDED = { nodes: [0, 1, 2, 3], delta: [-11 / 6, 3, -1.5, 1 / 3], gamma: [2, -5, 4, -1] };

/** It is 0 under a path model, whose paths cannot be steered by adding to their moves. */
const ownShareOf = (timeline: Timeline): number =>
  pathModelOf(timeline) ? 0 : Math.sqrt(1 - (rateModelOf(timeline)?.correlation ?? 0) ** 2);

/** Whether bumped paths should end where the unbumped one does, because the value jumps at maturity. */
export function meetsAtMaturity(timeline: Timeline, legs: readonly Leg[]): boolean {
  const jumps = jumpsAtStrike(timeline) || legs[legs.length - 1].abrupt;
  return jumps && ownShareOf(timeline) >= LEAST_OWN_SHARE;
}

/** How far the log spot lies above the lower line and below the upper one today. */
export function clearances(timeline: Timeline) {
  const [{ lower, upper }, logSpot] = [presentState(timeline).rules[0], Math.log(timeline.spot)];
  return { below: logSpot - (lower?.start ?? -Infinity), above: (upper?.start ?? Infinity) - logSpot };
}

/** The widest bump of log spot over which the price is still nearly a parabola. A narrower one is noisier. */
function widestBump(timeline: Timeline, legs: readonly Leg[]): number {
  const { below, above } = clearances(timeline);
  let bump = Math.min(0.05, 0.1 * Math.sqrt(totalVariance(timeline)), 0.03 * (below + above));
  // A drift that beats the diffusion leaves a thin layer along a barrier.
  const { variance, drift, rate, years, corridors } = legs[0];
  const { lowerRise = 0, upperRise = 0 } = corridors.at(-1) ?? {};
  const layer = variance / (2 * Math.abs(drift + rate * years - (below < above ? lowerRise : upperRise)));
  bump = Math.min(bump, 0.1 * Math.max(layer, Math.min(below, above)));
  for (const { leg, centre, deviation } of outlook(timeline, legs)) {
    const distance = Math.min(Math.abs(centre - leg.lowerGate), Math.abs(leg.upperGate - centre));
    if (leg.abrupt) bump = Math.min(bump, Math.max(0.3 * deviation, distance / 3));
  }
  return bump;
}

/** Paths meet at the first jump, which removes every later one too, unless that is too soon to steer them gently. */
function bumpAndMeeting(timeline: Timeline, legs: readonly Leg[]) {
  const bump = widestBump(timeline, legs);
  const firstJump = legs.findIndex(({ abrupt }) => abrupt);
  const reach = firstJump < 0 ? 0 : ownShareOf(timeline) * outlook(timeline, legs)[firstJump].deviation;
  if (bump <= 0.5 * reach) return { bump: Math.min(bump, 0.1 * reach), meetingLeg: firstJump + 1 };
  return { bump, meetingLeg: meetsAtMaturity(timeline, legs) ? legs.length : 0 };
}

/** Evenly spaced in the spot itself. Beside a barrier all the bumps point away from it. */
export function spotStencil(timeline: Timeline, legs: readonly Leg[]): SpotStencil {
  const { below, above } = clearances(timeline);
  const { bump, meetingLeg } = bumpAndMeeting(timeline, legs);
  const centred = Math.min(below, above) > 1.1 * bump;
  const { nodes, delta, gamma } = centred ? CENTRED : ONE_SIDED;
  const share = centred ? bump : (below < above ? bump : -bump) / 2;
  const move = share * timeline.spot;
  return {
    offsets: nodes.map((node) => Math.log1p(node * share)),
    delta: delta.map((weight) => weight / move),
    gamma: gamma.map((weight) => weight / move ** 2),
    meetingLeg,
  };
}

/** A step back in time that bends the price little, and in two of which no sloping line reaches the spot. */
export function timeBump(timeline: Timeline, legs: readonly Leg[]): number {
  const [{ volatility }, { lower, upper }] = [timeline.intervals[0], presentState(timeline).rules[0]];
  const { below, above } = clearances(timeline);
  return Math.min(
    2 * (widestBump(timeline, legs) / volatility) ** 2,
    0.02 * timeline.maturity,
    0.1 / (rateModelOf(timeline)?.meanReversion ?? 0),
    lower && lower.slope < 0 ? below / (-4 * lower.slope) : Infinity,
    upper && upper.slope > 0 ? above / (4 * upper.slope) : Infinity,
  );
}

/** The same contract and market, seen `years` before today. */
export function earlier(timeline: Timeline, years: number): Timeline {
  const [first, ...rest] = timeline.intervals;
  const back = (line: ContinuousBarrier | undefined) => line && { ...line, start: line.start - line.slope * years };
  const states = timeline.states.map((state) => {
    const [today] = state.rules;
    return { ...state, rules: state.rules.with(0, { ...today, lower: back(today.lower), upper: back(today.upper) }) };
  });
  return { ...timeline, maturity: timeline.maturity + years, intervals: [{ ...first, from: -years }, ...rest], states };
}
