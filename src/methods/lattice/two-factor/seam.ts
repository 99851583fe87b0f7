import { linearPiece, payoffAt } from '../../../contract/payoff.ts';
import { type Interval, lowerAt, type Timeline, upperAt } from '../../../contract/timeline.ts';
import { levelsAtEnd } from './mesh.ts';
import type { Profile } from './projection.ts';
import { interpolate, type Surface } from './surface.ts';

/** The end of an interval, and what is known after it. */
export interface Seam {
  readonly timeline: Timeline;
  readonly interval: Interval;
  /** Undefined at maturity. */
  readonly next: Interval | undefined;
  /** Each layer's values at the start of the next interval; none at maturity. */
  readonly later: readonly Surface[];
  /** The rebate's worth at the seam, on each line. */
  readonly rebate: Float64Array;
}

type ValuesAt = Profile['valuesAt'];

function raise(target: Float64Array, floor: number): void {
  for (let line = 0; line < target.length; line++) target[line] = Math.max(target[line], floor);
}

function outside(lower = -Infinity, upper = Infinity): (spot: number) => boolean {
  const [least, most] = [lower === -Infinity ? -1 : Math.exp(lower), Math.exp(upper)];
  return (spot) => spot <= least || spot >= most;
}

/** Each layer's values just before the seam, in the order of events that `Interval` gives. */
function valuesBefore({ timeline, interval, next, later, rebate }: Seam): ValuesAt[] {
  const { to, dividend, fixing, exercisable } = interval;
  const piece = linearPiece(timeline.payoff);
  const american = timeline.exercise === 'american';
  const hitByDrop = outside(lowerAt(interval, to), upperAt(interval, to));
  const hitAtFixing = outside(fixing?.lower, fixing?.upper);
  const hitAfter = outside(next?.lower?.start, next?.upper?.start);

  const hold: ValuesAt = (spot, target) => {
    if (next) interpolate(later[0], spot, target);
    else target.fill(payoffAt(piece, spot));
  };
  const holdOrExercise: ValuesAt = (spot, target) => {
    hold(spot, target);
    if (exercisable) raise(target, payoffAt(piece, spot));
  };
  const knockOut: ValuesAt = (spot, target) => {
    const [dropped, fixed] = [hitByDrop(spot), hitAtFixing(spot)];
    if (dropped || fixed || hitAfter(spot)) target.set(rebate);
    else hold(spot, target);
    const mayExercise = american ? dividend > 0 && !dropped : exercisable && !dropped && !fixed;
    if (mayExercise) raise(target, payoffAt(piece, spot));
  };
  const knockIn: ValuesAt = (spot, target) => {
    if (hitByDrop(spot) || hitAtFixing(spot)) holdOrExercise(spot, target);
    else if (hitAfter(spot)) hold(spot, target);
    else if (next) interpolate(later[1], spot, target);
    else target.set(rebate);
  };
  return (timeline.knock === 'in' ? [holdOrExercise, knockIn] : [knockOut]).map(
    (afterDrop, layer) => (spot, target) => {
      afterDrop(Math.max(spot - dividend, 0), target);
      // Where the payoff is nothing, a value below it is a harmless overshoot of the grid.
      if (american && layer === 0 && payoffAt(piece, spot) > 0) raise(target, payoffAt(piece, spot));
    },
  );
}

/** What each layer starts from as it goes back through the interval. */
export function profilesAt(seam: Seam): Profile[] {
  const { timeline, interval, next, later } = seam;
  const { dividend } = interval;
  const strikes = timeline.payoff.type === 'cash' ? [] : [timeline.payoff.strike];
  const american = timeline.exercise === 'american';
  const levels = [0, ...strikes, ...levelsAtEnd(interval, next).map(Math.exp)];
  const breaks = Float64Array.from([...levels.map((level) => level + dividend), ...(american ? strikes : [])]).sort();
  const kinked = interval.exercisable || (american && dividend > 0);
  return valuesBefore(seam).map((valuesAt, layer) => {
    const samples = later.at(layer)?.spots.map((spot) => spot + dividend) ?? new Float64Array();
    return { valuesAt, breaks, samples, kinked };
  });
}
