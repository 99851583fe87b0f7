import { linearPiece } from '../../../../contract/payoff.ts';
import { type Interval, lowerAt, upperAt } from '../../../../contract/timeline.ts';
import { type Corner, type Frame, frameOf, reused, type Strike } from './frame.ts';
import { piecesOf } from './pieces.ts';
import { type Range, type Reach, reachesOf } from './reach.ts';
import { rateNoiseOf, type RateTimeline } from '../short-rate.ts';

/** One interval at the coarsest fineness. */
export interface Stage {
  readonly interval: Interval;
  readonly steps: number;
  /** The contract's own frame last; before it, for a knock-in, that of the option which it becomes. */
  readonly frames: readonly Frame[];
}

const BASE_STEPS = 6;
const EXERCISE_STEPS = 6;
const MOST_CORNERS = 8;
const MANY_SEAMS = 1000;

function strikeOf({ payoff }: RateTimeline): Strike | undefined {
  if (payoff.type === 'cash' || payoff.strike === 0) return undefined;
  const { cash, shares } = linearPiece(payoff);
  return { place: Math.log(payoff.strike), jumps: cash + shares * payoff.strike !== 0 };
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

function stepsOf({ from, to, volatility }: Interval, frames: readonly Frame[], baseSteps: number): number {
  const duration = to - from;
  const travel = (Math.max(...frames.map(({ drift }) => Math.abs(drift))) * Math.sqrt(duration)) / volatility;
  // What goes wrong in a short interval far from today is smoothed out on the way back.
  return Math.ceil(baseSteps * Math.sqrt(duration / to) + Math.min(2 * travel, 60) - 0.5) || 1;
}

const isWithin = ({ start, end }: Reach, place: number) =>
  place >= Math.min(start.low, end.low) && place <= Math.max(start.high, end.high);

/** The grids and time steps for log spots in `today`, cut off so many standard deviations away. */
export function meshOf(timeline: RateTimeline, today: Range, deviations: number): Stage[] {
  const strike = strikeOf(timeline);
  const american = timeline.exercise === 'american';
  const exerciseStrike = american ? strike : undefined;
  const intervals = reachesOf(timeline, today, deviations).flatMap((reach, index) =>
    piecesOf(timeline.intervals[index], reach, exerciseStrike),
  );
  const reaches = reachesOf({ ...timeline, intervals }, today, deviations);
  // Splitting a step by direction errs at an exercise boundary, the more so the noisier the rate.
  const baseSteps = BASE_STEPS + (american ? EXERCISE_STEPS * rateNoiseOf(timeline) : 0);
  // Each seam adds an error in the fourth power of the cells.
  const coarseness = Math.min((MANY_SEAMS / intervals.length) ** 0.25, 1);
  const stages: Stage[] = [];
  let later: Corner[] = [];
  for (let index = intervals.length - 1; index >= 0; index--) {
    const [interval, reach, next] = [intervals[index], reaches[index], intervals.at(index + 1)];
    const duration = interval.to - interval.from;
    const places = levelsAtEnd(interval, next);
    if (strike && (!next || interval.exercisable || (american && interval.dividend > 0))) places.unshift(strike.place);
    const corners = cornersBefore(later, places, interval);
    const shared = { interval, reach, corners, coarseness };
    const reachable = exerciseStrike && isWithin(reach, exerciseStrike.place) ? exerciseStrike : undefined;
    const fresh = [frameOf({ ...shared, bounded: timeline.knock === 'out', strike: reachable })];
    if (timeline.knock === 'in') fresh.push(frameOf({ ...shared, bounded: true, strike: undefined }));
    const laterFrames = stages.at(-1)?.frames;
    const frames = fresh.map((frame, layer) => reused(frame, laterFrames?.[layer]));
    stages.push({ interval, frames, steps: stepsOf(interval, frames, baseSteps) });
    later = corners.map(({ place, age }) => ({
      place: place - reach.drift * duration,
      age: age + interval.volatility ** 2 * duration,
    }));
  }
  return stages.reverse();
}
