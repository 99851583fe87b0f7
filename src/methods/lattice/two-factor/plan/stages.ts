import { linearPiece } from '../../../../contract/payoff.ts';
import { levelsOf, linesOf } from '../../../../contract/states.ts';
import { intervalsOf, placeAt, type StateInterval } from '../../../../contract/timeline.ts';
import { cumDividend, type Interval, paysDividend } from '../../../../market/interval.ts';
import type { Range } from '../../../../numerics/range.ts';
import { type Corner, type Frame, frameOf, reused, type Strike } from './frame.ts';
import { piecesOf } from './pieces.ts';
import { type Reach, reachesOf } from './reach.ts';
import { rateNoiseOf, type RateTimeline } from '../short-rate.ts';

/** An interval, or a piece of one, at the coarsest fineness. */
export interface Stage {
  readonly from: number;
  readonly to: number;
  readonly steps: number;
  /** One for each state. */
  readonly frames: readonly Frame[];
}

const BASE_STEPS = 6;
const EXERCISE_STEPS = 6;
const MOST_CORNERS = 8;
const MANY_DATES = 1000;

function strikeOf({ payoff }: RateTimeline): Strike | undefined {
  if (payoff.type === 'cash' || payoff.strike === 0) return undefined;
  const { cash, shares } = linearPiece(payoff);
  return { place: Math.log(payoff.strike), jumps: cash + shares * payoff.strike !== 0 };
}

/** The log spots, after the dividend, at which a barrier starts or stops applying as the interval ends. */
const levelsAtEnd = (interval: StateInterval, next: StateInterval | undefined): number[] => [
  ...linesOf(interval).map((line) => placeAt(line, interval, interval.to)),
  ...levelsOf(interval.closing),
  ...levelsOf(next?.opening),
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

function stepsOf({ from, to, volatility }: Interval, frames: readonly Frame[], baseSteps: number): number {
  const duration = to - from;
  const travel = (Math.max(...frames.map(({ drift }) => Math.abs(drift))) * Math.sqrt(duration)) / volatility;
  // What goes wrong in a short interval far from today is smoothed out on the way back.
  return Math.ceil(baseSteps * Math.sqrt(duration / to) + Math.min(2 * travel, 60) - 0.5) || 1;
}

const isWithin = ({ start, end }: Reach, place: number) =>
  place >= Math.min(start.low, end.low) && place <= Math.max(start.high, end.high);

/** For each interval, the grids and time steps for log spots in `today`, cut off so many standard deviations away. */
export function stagesOf(timeline: RateTimeline, today: Range, deviations: number): Stage[][] {
  const strike = strikeOf(timeline);
  const byState = timeline.states.map((state) => intervalsOf(timeline, state));
  const pieces = reachesOf(timeline, timeline.intervals, today, deviations).flatMap((reach, index) => {
    const states = byState.map((intervals) => intervals[index]);
    return piecesOf(states, reach, states[0].american ? strike : undefined).map((piece) => ({ index, states: piece }));
  });
  const reaches = reachesOf(
    timeline,
    pieces.map(({ states }) => states[0]),
    today,
    deviations,
  );
  // Each date adds an error in the fourth power of the cells.
  const coarseness = Math.min((MANY_DATES / pieces.length) ** 0.25, 1);
  // Splitting a step by direction errs at an exercise boundary, the more so the noisier the rate.
  const exerciseSteps = EXERCISE_STEPS * rateNoiseOf(timeline);
  const stages = timeline.intervals.map((): Stage[] => []);
  let later: { corners: Corner[]; frames: Frame[] } = { corners: [], frames: [] };
  for (let at = pieces.length - 1; at >= 0; at--) {
    const [{ index, states }, reach, next] = [pieces[at], reaches[at], pieces.at(at + 1)?.states];
    const [holding] = states;
    const { from, to, volatility, american, exercisable } = holding;
    const places = states.flatMap((interval, state) => levelsAtEnd(interval, next?.[state]));
    const pays = !next || exercisable || (american ? paysDividend(holding) : next[0].american);
    const corners = cornersBefore(later.corners, strike && pays ? [strike.place, ...places] : places, holding);
    const reachable = strike && isWithin(reach, strike.place) ? strike : undefined;
    const shared = { reach, corners, coarseness, lines: states.flatMap(linesOf) };
    const frames = states.map((interval, state) =>
      reused(
        frameOf({ ...shared, interval, strike: interval.american ? reachable : undefined }),
        later.frames.at(state),
      ),
    );
    const baseSteps = BASE_STEPS + (american ? exerciseSteps : 0);
    stages[index].unshift({ from, to, frames, steps: stepsOf(holding, frames, baseSteps) });
    const aged = ({ place, age }: Corner) => ({
      place: place - reach.drift * (to - from),
      age: age + volatility ** 2 * (to - from),
    });
    later = { corners: corners.map(aged), frames };
  }
  return stages;
}
