// Cuts an interval into the pieces that each get a grid.
import { type ContinuousBarrier, barriersOf } from '../../../../contract/states.ts';
import { crossingTimes, logLevelAt, type StateInterval } from '../../../../contract/timeline.ts';
import { type Interval, NO_DIVIDEND } from '../../../../market/interval.ts';
import type { Strike } from './mesh.ts';
import type { Reach } from './domain.ts';

/** A piece lets the spot drift past a level by about this many standard deviations. */
const PIECE_TRAVEL = 4;
const MOST_PIECES = 64;

/** The part of an interval from one time to another. Nothing happens at a cut. */
function partOf(interval: StateInterval, from: number, to: number): StateInterval {
  const onward = (line: ContinuousBarrier | undefined) => line && { ...line, start: logLevelAt(line, interval, from) };
  const part = { ...interval, from, to, lower: onward(interval.lower), upper: onward(interval.upper) };
  if (from > interval.from) part.opening = undefined;
  return to === interval.to ? part : { ...part, ...NO_DIVIDEND, closing: undefined, exercisable: false };
}

/** Where drift outruns diffusion, a level matters in few of many pieces, and the grids of the rest move with the spot. */
function driftCuts(
  { from, to }: Interval,
  lines: readonly ContinuousBarrier[],
  reach: Reach,
  strike: Strike | undefined,
): number[] {
  const slopes = [...lines.map(({ slope }) => slope), ...(strike ? [0] : [])];
  const speed = Math.max(0, ...slopes.map((slope) => Math.abs(reach.drift - slope)));
  // The deviation grows like √t, and so may the pieces.
  const [first, last] = [Math.sqrt(from), Math.sqrt(to)];
  const travel = (2 * speed * last * (last - first)) / reach.deviation;
  const pieces = travel < 4 * PIECE_TRAVEL ? 1 : Math.min(Math.ceil(travel / PIECE_TRAVEL), MOST_PIECES);
  return Array.from({ length: pieces - 1 }, (_, cut) => (first + ((last - first) * (cut + 1)) / pieces) ** 2);
}

/** Takes one interval in every state, and gives each piece in every state. `strike` is that of an American holder. */
export function piecesOf(
  states: readonly StateInterval[],
  reach: Reach,
  strike: Strike | undefined,
): StateInterval[][] {
  const [interval] = states;
  const { from, to } = interval;
  const lines = states.flatMap(barriersOf);
  // A node stays on a strike where the exercise value jumps, so the strike must not enter or leave within a piece.
  const crossings = strike?.jumps ? crossingTimes(lines, interval, strike.place) : [];
  const slack = 1e-10 * (to - from);
  const cuts = [...new Set([...crossings, ...driftCuts(interval, lines, reach, strike)])];
  const starts = [from, ...cuts.filter((time) => time > from + slack && time < to - slack).sort((a, b) => a - b)];
  return starts.map((start, index) => states.map((each) => partOf(each, start, starts.at(index + 1) ?? to)));
}
