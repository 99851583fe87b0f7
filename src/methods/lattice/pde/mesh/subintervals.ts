import { linearPayoff } from '../../../../contract/payoff.ts';
import { isRebate, logLevelsOf, type ContinuousBarrier, barriersOf } from '../../../../contract/states.ts';
import { intervalsOf, logLevelAt, type StateInterval, type Timeline } from '../../../../contract/timeline.ts';
import { cumDividend, type Interval, paysDividend } from '../../../../market/interval.ts';
import type { Range } from '../../../../numerics/range.ts';
import { type Corner, type Frame, frameOf, reused, type Strike } from './mesh.ts';
import { piecesOf } from './split.ts';
import { type Reach, reachesOf } from './domain.ts';
import type { Dynamics } from '../dynamics.ts';

/** An interval, or a piece of one, at the coarsest fineness. */
export interface Stage {
  readonly from: number;
  readonly to: number;
  /** How long after `to` the next event comes. Values are rough just before one, and steps are short there. */
  readonly calm: number;
  readonly steps: number;
  /** One for each state. */
  readonly frames: readonly Frame[];
}

/** How many cells and steps the coarsest grids have, as shares of the usual numbers. */
export interface Density {
  readonly cells: number;
  readonly steps: number;
}

const BASE_STEPS = 6;
const EXERCISE_STEPS = 6;
const MOST_CORNERS = 8;
const MANY_DATES = 1000;
const SAME_PLACE = 1e-12;

function strikeOf({ payoff }: Timeline): Strike | undefined {
  if (payoff.type === 'cash' || payoff.strike === 0) return undefined;
  const { cash, shares } = linearPayoff(payoff);
  return { place: Math.log(payoff.strike), jumps: cash + shares * payoff.strike !== 0 };
}

/** The log spots, after the dividend, at which a barrier starts or stops applying as the interval ends. */
const levelsAtEnd = (interval: StateInterval, next: StateInterval | undefined): number[] => [
  ...barriersOf(interval).map((line) => logLevelAt(line, interval, interval.to)),
  ...logLevelsOf(interval.closing),
  ...logLevelsOf(next?.opening),
];

/** The corners at the end of an interval: its own, then the youngest of those that the next one passes back. */
function cornersBefore(later: readonly Corner[], places: readonly number[], interval: Interval): Corner[] {
  const corners: Corner[] = [];
  for (const { place, age } of [...places.map((place) => ({ place, age: 0 })), ...later]) {
    const before = paysDividend(interval) ? Math.log(cumDividend(interval, Math.exp(place))) : place;
    const covered = corners.some((corner) => (corner.place - before) ** 2 <= age / 4);
    if (!covered && corners.length < MOST_CORNERS) corners.push({ place: before, age });
  }
  return corners;
}

function continues(
  interval: Interval,
  line: ContinuousBarrier | undefined,
  next: ContinuousBarrier | undefined,
): boolean {
  if (!line || !next) return line === next;
  const [one, other] = [line.outcome, next.outcome];
  const alike = isRebate(one) && isRebate(other) ? one.amount === other.amount : one === other;
  return alike && Math.abs(logLevelAt(line, interval, interval.to) - next.start) < SAME_PLACE;
}

/** Whether only the market's numbers change from one interval to the next. */
const runsInto = (interval: StateInterval, next: StateInterval): boolean =>
  !(interval.closing ?? next.opening) &&
  !paysDividend(interval) &&
  !interval.exercisable &&
  interval.american === next.american &&
  continues(interval, interval.lower, next.lower) &&
  continues(interval, interval.upper, next.upper);

/** The time after a share of a stage's steps, which are even in the root of the time left to the next event. */
export function timeAfter({ from, to, calm }: Stage, share: number): number {
  const [first, last] = [Math.sqrt(calm), Math.sqrt(calm + to - from)];
  return share === 1 ? from : to - ((to - from) * share * (2 * first + share * (last - first))) / (first + last);
}

function stepsOf({ from, to, volatility }: Interval, calm: number, frames: readonly Frame[], base: number): number {
  const duration = to - from;
  const travel = (Math.max(...frames.map(({ drift }) => Math.abs(drift))) * Math.sqrt(duration)) / volatility;
  // What goes wrong in a short interval far from today is smoothed out on the way back.
  const share = (Math.sqrt(calm + duration) - Math.sqrt(calm)) / Math.sqrt(calm + to);
  // Theta is read from the last two steps.
  return Math.max(Math.ceil(base * share + Math.min(2 * travel, 60) - 0.5), from === 0 ? 2 : 1);
}

const isWithin = ({ start, end }: Reach, place: number) =>
  place >= Math.min(start.low, end.low) && place <= Math.max(start.high, end.high);

/** For each interval, the grids and time steps for log spots in `today`, cut off so many standard deviations away. */
export function stagesOf(
  dynamics: Pick<Dynamics, 'timeline' | 'noise' | 'layerShare' | 'spreading'>,
  today: Range,
  deviations: number,
  density: Density = { cells: 1, steps: 1 },
): Stage[][] {
  const { timeline, noise, layerShare } = dynamics;
  const strike = strikeOf(timeline);
  const byState = timeline.states.map((state) => intervalsOf(timeline, state));
  const pieces = reachesOf(dynamics.spreading(deviations), timeline.intervals, today).flatMap((reach, index) => {
    const states = byState.map((intervals) => intervals[index]);
    return piecesOf(states, reach, states[0].american ? strike : undefined).map((piece) => ({ index, states: piece }));
  });
  const reaches = reachesOf(
    dynamics.spreading(deviations),
    pieces.map(({ states }) => states[0]),
    today,
  );
  // Each date adds an error in the fourth power of the cells.
  const coarseness = Math.min((MANY_DATES / pieces.length) ** 0.25, 1) / density.cells;
  // Splitting a step by direction errs at an exercise boundary, the more so the noisier the factor.
  const exerciseSteps = EXERCISE_STEPS * noise;
  const stages = timeline.intervals.map((): Stage[] => []);
  let later: { corners: Corner[]; frames: Frame[]; calm: number } = { corners: [], frames: [], calm: 0 };
  for (let at = pieces.length - 1; at >= 0; at--) {
    const [{ index, states }, reach, next] = [pieces[at], reaches[at], pieces.at(at + 1)?.states];
    const [holding] = states;
    const { from, to, volatility, american, exercisable } = holding;
    const quiet = pieces.at(at + 1)?.index !== index && next?.every((each, state) => runsInto(states[state], each));
    const calm = quiet ? later.calm : 0;
    const places = quiet ? [] : states.flatMap((interval, state) => levelsAtEnd(interval, next?.[state]));
    const pays = !next || exercisable || (american ? paysDividend(holding) : next[0].american);
    const corners = cornersBefore(later.corners, strike && pays ? [strike.place, ...places] : places, holding);
    const reachable = strike && isWithin(reach, strike.place) ? strike : undefined;
    // The layer beside a barrier has been widening since the next event.
    const widened = layerShare * Math.sqrt(1 + calm / (to - from));
    const shared = { reach, corners, coarseness, layerShare: widened, lines: states.flatMap(barriersOf) };
    const frames = states.map((interval, state) =>
      reused(
        frameOf({ ...shared, interval, strike: interval.american ? reachable : undefined }),
        later.frames.at(state),
      ),
    );
    const baseSteps = density.steps * BASE_STEPS + (american ? exerciseSteps : 0);
    stages[index].unshift({ from, to, calm, frames, steps: stepsOf(holding, calm, frames, baseSteps) });
    const aged = ({ place, age }: Corner) => ({
      place: place - reach.drift * (to - from),
      age: age + volatility ** 2 * (to - from),
    });
    later = { corners: corners.map(aged), frames, calm: calm + to - from };
  }
  return stages;
}
