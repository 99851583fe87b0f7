import { jumpsAtStrike } from '../../contract/payoff.ts';
import type { ContinuousBarrier } from '../../contract/states.ts';
import { presentState, type Timeline } from '../../contract/timeline.ts';
import { totalVariance } from '../../market/interval.ts';
import { type PathPeriod, logSpotMoments } from './periods.ts';
import type { PathModel } from './models/path-model.ts';

/** Steering shifts only the normals that are independent of the rate. Under this loading on them, it adds noise. */
const MIN_RESIDUAL_LOADING = 0.25;

/** Moves of the spot, the first being none, and the weights that turn the values there into delta and gamma. */
export interface SpotStencil {
  /** In log spot. */
  readonly offsets: readonly number[];
  readonly delta: readonly number[];
  readonly gamma: readonly number[];
  /** After how many periods a bumped path is steered to meet the unbumped one; 0 for never. */
  readonly meetingPeriod: number;
}

export const NO_STENCIL: SpotStencil = { offsets: [0], delta: [0], gamma: [0], meetingPeriod: 0 };

const CENTRED = { nodes: [0, -1, 1], delta: [0, -0.5, 0.5], gamma: [-2, 1, 1] };
const ONE_SIDED = { nodes: [0, 1, 2, 3], delta: [-11 / 6, 3, -1.5, 1 / 3], gamma: [2, -5, 4, -1] };

/** The loading of the spot on the normals that steering shifts. A path-dependent volatility cannot be steered. */
const residualLoadingOf = (model: PathModel): number =>
  model.diffusion ? 0 : Math.sqrt(1 - (model.correlation?.() ?? 0) ** 2);

/** Whether bumped paths should end where the unbumped one does, because the value jumps at maturity. */
export function meetsAtMaturity(timeline: Timeline, model: PathModel, periods: readonly PathPeriod[]): boolean {
  const jumps = jumpsAtStrike(timeline) || periods[periods.length - 1].discontinuous;
  return jumps && residualLoadingOf(model) >= MIN_RESIDUAL_LOADING;
}

/** How far the log spot lies above the lower barrier and below the upper one today. */
export function clearances(timeline: Timeline) {
  const [{ lower, upper }, logSpot] = [presentState(timeline).rules[0], Math.log(timeline.spot)];
  return { below: logSpot - (lower?.start ?? -Infinity), above: (upper?.start ?? Infinity) - logSpot };
}

/**
 * The widest bump of log spot over which the price is nearly quadratic: wider is biased, and narrower noisier. The
 * fractions of each length scale are empirical, and test/monte-carlo/greeks.long.test.ts guards them.
 */
function widestBump(timeline: Timeline, periods: readonly PathPeriod[]): number {
  const { below, above } = clearances(timeline);
  let bump = Math.min(0.05, 0.1 * Math.sqrt(totalVariance(timeline)), 0.03 * (below + above));
  // A drift that dominates the diffusion leaves a boundary layer along a barrier.
  const { variance, drift, rate, years, corridors } = periods[0];
  const { lowerRise = 0, upperRise = 0 } = corridors.at(-1) ?? {};
  const layer = variance / (2 * Math.abs(drift + rate * years - (below < above ? lowerRise : upperRise)));
  bump = Math.min(bump, 0.1 * Math.max(layer, Math.min(below, above)));
  for (const { period, centre, deviation } of logSpotMoments(timeline, periods)) {
    const distance = Math.min(
      ...[period.lowerLimit, period.upperLimit, ...period.paymentJumps].map((level) => Math.abs(centre - level)),
    );
    if (period.discontinuous) bump = Math.min(bump, Math.max(0.3 * deviation, distance / 3));
  }
  return bump;
}

/** Paths are steered to meet at the first discontinuity, unless it comes too soon for a mild likelihood ratio. */
function bumpAndMeeting(timeline: Timeline, model: PathModel, periods: readonly PathPeriod[]) {
  const bump = widestBump(timeline, periods);
  const firstDiscontinuity = periods.findIndex(({ discontinuous }) => discontinuous);
  const deviation =
    firstDiscontinuity < 0
      ? 0
      : residualLoadingOf(model) * logSpotMoments(timeline, periods)[firstDiscontinuity].deviation;
  if (bump <= 0.5 * deviation) return { bump: Math.min(bump, 0.1 * deviation), meetingPeriod: firstDiscontinuity + 1 };
  return { bump, meetingPeriod: meetsAtMaturity(timeline, model, periods) ? periods.length : 0 };
}

/** Evenly spaced in the spot itself. Beside a barrier all the bumps point away from it. */
export function spotStencil(timeline: Timeline, model: PathModel, periods: readonly PathPeriod[]): SpotStencil {
  const { below, above } = clearances(timeline);
  const { bump, meetingPeriod } = bumpAndMeeting(timeline, model, periods);
  const centred = Math.min(below, above) > 1.1 * bump;
  const { nodes, delta, gamma } = centred ? CENTRED : ONE_SIDED;
  const fraction = centred ? bump : (below < above ? bump : -bump) / 2;
  const move = fraction * timeline.spot;
  return {
    offsets: nodes.map((node) => Math.log1p(node * fraction)),
    delta: delta.map((weight) => weight / move),
    gamma: gamma.map((weight) => weight / move ** 2),
    meetingPeriod,
  };
}

/** Theta's step: short against each time scale, and two of them take no moving barrier over halfway to the spot. */
export function timeBump(timeline: Timeline, model: PathModel, periods: readonly PathPeriod[]): number {
  const [{ volatility }, { lower, upper }] = [timeline.intervals[0], presentState(timeline).rules[0]];
  const { below, above } = clearances(timeline);
  return Math.min(
    2 * (widestBump(timeline, periods) / volatility) ** 2,
    0.02 * timeline.maturity,
    0.1 / (model.shortRate?.meanReversion ?? 0),
    lower && lower.slope < 0 ? below / (-4 * lower.slope) : Infinity,
    upper && upper.slope > 0 ? above / (4 * upper.slope) : Infinity,
  );
}

/** The same contract and market, seen `years` before today. */
export function earlier(timeline: Timeline, years: number): Timeline {
  const [first, ...rest] = timeline.intervals;
  const back = (barrier: ContinuousBarrier | undefined) =>
    barrier && { ...barrier, start: barrier.start - barrier.slope * years };
  const states = timeline.states.map((state) => {
    const [today] = state.rules;
    return { ...state, rules: state.rules.with(0, { ...today, lower: back(today.lower), upper: back(today.upper) }) };
  });
  return { ...timeline, maturity: timeline.maturity + years, intervals: [{ ...first, from: -years }, ...rest], states };
}
