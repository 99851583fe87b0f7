import { linearPiece } from '../../../contract/payoff.ts';
import { type Interval, type Line, lowerAt, upperAt } from '../../../contract/timeline.ts';
import { type Corner, type Frame, frameOf, type Setting } from './frame.ts';
import { type Range, reachesOf } from './reach.ts';
import { accrualSpread, type RateTimeline, varianceOf } from './short-rate.ts';

/** One interval at the coarsest fineness. */
export interface Stage {
  readonly interval: Interval;
  readonly steps: number;
  /** The contract's own frame last; before it, for a knock-in, that of the option which it becomes. */
  readonly frames: readonly Frame[];
}

const BASE_STEPS = 6;
const EXERCISE_STEPS = 12;
const MOST_CORNERS = 8;

/** The strike, and whether the payoff jumps there. */
function strikeOf({ payoff }: RateTimeline): Setting['strike'] {
  if (payoff.type === 'cash' || payoff.strike === 0) return undefined;
  const { cash, shares } = linearPiece(payoff);
  return { place: Math.log(payoff.strike), jumps: cash + shares * payoff.strike !== 0 };
}

/** Cuts an interval where a barrier crosses `place`, so that a node can stay there while it is inside. */
function cutAtCrossings(interval: Interval, place: number): Interval[] {
  const { from, to, lower, upper } = interval;
  const slack = 1e-10 * (to - from);
  const time = [lower, upper]
    .map((line) => (line ? from + (place - line.start) / line.slope : NaN))
    .find((crossing) => crossing > from + slack && crossing < to - slack);
  if (time === undefined) return [interval];
  const onward = (line: Line | undefined) => line && { ...line, start: line.start + line.slope * (time - from) };
  // A line that has crossed never does so again, and the two cannot both cross while they are apart at the strike.
  return [
    { ...interval, to: time, dividend: 0, fixing: undefined, exercisable: false },
    { ...interval, from: time, lower: onward(lower), upper: onward(upper) },
  ];
}

/** The log spots, after the dividend, at which a barrier starts or stops applying as the interval ends. */
export function levelsAtEnd(interval: Interval, next: Interval | undefined): number[] {
  const { to, fixing } = interval;
  const levels = [lowerAt(interval, to), upperAt(interval, to), fixing?.lower, fixing?.upper];
  return [...levels, next?.lower?.start, next?.upper?.start].filter((level): level is number => Number.isFinite(level));
}

/** The corners at the end of an interval: its own, then the youngest of those that the next one passes back. */
function cornersBefore(later: readonly Corner[], places: readonly number[], { dividend }: Interval): Corner[] {
  const corners: Corner[] = [];
  for (const { place, age } of [...places.map((place) => ({ place, age: 0 })), ...later]) {
    const before = dividend === 0 ? place : Math.log(Math.exp(place) + dividend);
    const covered = corners.some((corner) => (corner.place - before) ** 2 <= age / 4);
    if (!covered && corners.length < MOST_CORNERS) corners.push({ place: before, age });
  }
  return corners;
}

/** Splitting a step by direction errs at an exercise boundary, the more so the more the rate's noise matters. */
function baseStepsOf({ exercise, rateModel, intervals, maturity }: RateTimeline): number {
  if (exercise !== 'american') return BASE_STEPS;
  const { deviation } = accrualSpread(rateModel, intervals[0].rate, maturity);
  return BASE_STEPS + EXERCISE_STEPS * Math.min(deviation / Math.sqrt(varianceOf(intervals)), 1);
}

function stepsOf({ from, to, volatility }: Interval, frames: readonly Frame[], baseSteps: number): number {
  const duration = to - from;
  const travel = (Math.max(...frames.map(({ drift }) => Math.abs(drift))) * Math.sqrt(duration)) / volatility;
  // What goes wrong in a short interval far from today is smoothed out on the way back.
  return Math.ceil(baseSteps * Math.sqrt(duration / to) + Math.min(2 * travel, 60) - 0.5) || 1;
}

/** The grids and time steps for log spots in `today`, cut off so many standard deviations away. */
export function meshOf(timeline: RateTimeline, today: Range, deviations: number): Stage[] {
  const strike = strikeOf(timeline);
  const american = timeline.exercise === 'american';
  const knockIn = timeline.knock === 'in';
  const intervals =
    american && strike?.jumps && !knockIn
      ? timeline.intervals.flatMap((interval) => cutAtCrossings(interval, strike.place))
      : timeline.intervals;
  const reaches = reachesOf({ ...timeline, intervals }, today, deviations);
  const baseSteps = baseStepsOf(timeline);
  const stages: Stage[] = [];
  let later: Corner[] = [];
  for (let index = intervals.length - 1; index >= 0; index--) {
    const interval = intervals[index];
    const reach = reaches[index];
    const next = intervals.at(index + 1);
    const places = levelsAtEnd(interval, next);
    if (strike && (!next || interval.exercisable || (american && interval.dividend > 0))) places.unshift(strike.place);
    const corners = cornersBefore(later, places, interval);
    const exercising = { interval, reach, corners, bounded: !knockIn, strike: american ? strike : undefined };
    const frames = (knockIn ? [exercising, { ...exercising, bounded: true, strike: undefined }] : [exercising]).map(
      frameOf,
    );
    stages.push({ interval, frames, steps: stepsOf(interval, frames, baseSteps) });
    const duration = interval.to - interval.from;
    later = corners.map(({ place, age }) => ({
      place: place - reach.drift * duration,
      age: age + interval.volatility ** 2 * duration,
    }));
  }
  return stages.reverse();
}
