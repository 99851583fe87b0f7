import { crossingTimes, type Interval, type Line } from '../../../../contract/timeline.ts';
import type { Strike } from './frame.ts';
import type { Reach } from './reach.ts';

/** A piece lets the spot drift past a level by about this many standard deviations. */
const PIECE_TRAVEL = 4;
const MOST_PIECES = 64;

/** Cuts an interval at some times, with nothing happening at the cuts. Times outside it are ignored. */
function cutAt(interval: Interval, times: readonly number[]): Interval[] {
  const { from, to, lower, upper } = interval;
  const slack = 1e-10 * (to - from);
  const starts = [from, ...times.filter((time) => time > from + slack && time < to - slack).sort((a, b) => a - b)];
  return starts.map((start, index) => {
    const onward = (line: Line | undefined) => line && { ...line, start: line.start + line.slope * (start - from) };
    const piece = { ...interval, from: start, lower: onward(lower), upper: onward(upper) };
    const end = starts.at(index + 1);
    return end === undefined ? piece : { ...piece, to: end, dividend: 0, fixing: undefined, exercisable: false };
  });
}

/** A node stays on a strike where the exercise value jumps, so the strike must not enter or leave within a piece. */
const crossings = (interval: Interval, strike: Strike | undefined): number[] =>
  strike?.jumps ? crossingTimes(interval, strike.place) : [];

/** Where drift outruns diffusion, a level matters in few of many pieces, and the grids of the rest move with the spot. */
function driftCuts({ from, to, lower, upper }: Interval, reach: Reach, strike: Strike | undefined): number[] {
  const slopes = [lower?.slope, upper?.slope, strike && 0].filter((slope) => slope !== undefined);
  const speed = Math.max(0, ...slopes.map((slope) => Math.abs(reach.drift - slope)));
  // The deviation grows like √t, and so may the pieces.
  const [first, last] = [Math.sqrt(from), Math.sqrt(to)];
  const travel = (2 * speed * last * (last - first)) / reach.deviation;
  const pieces = travel < 4 * PIECE_TRAVEL ? 1 : Math.min(Math.ceil(travel / PIECE_TRAVEL), MOST_PIECES);
  return Array.from({ length: pieces - 1 }, (_, cut) => (first + ((last - first) * (cut + 1)) / pieces) ** 2);
}

/** The pieces of an interval that each get a grid. `strike` is given if the holder may exercise at any time. */
export const piecesOf = (interval: Interval, reach: Reach, strike: Strike | undefined): Interval[] =>
  cutAt(interval, [...new Set([...crossings(interval, strike), ...driftCuts(interval, reach, strike)])]);
