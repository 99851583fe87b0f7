import { linearPiece, payoffAt } from '../../../contract/payoff.ts';
import { type Interval, lowerAt, type Timeline, upperAt } from '../../../contract/timeline.ts';
import { levelsAtEnd } from './plan/stages.ts';
import type { Profile } from './values/profile.ts';
import { interpolate, type Surface } from './values/surface.ts';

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

type HoldAt = Profile['holdAt'];

const NO_EXERCISE = -Infinity;

function outside(lower = -Infinity, upper = Infinity): (spot: number) => boolean {
  const [least, most] = [lower === -Infinity ? -1 : Math.exp(lower), Math.exp(upper)];
  return (spot) => spot <= least || spot >= most;
}

/** The three ways in which a spot, after the dividend, is a hit at the seam. */
function hitsAt(interval: Interval, next: Interval | undefined) {
  const { to, fixing } = interval;
  return {
    hitByDrop: outside(lowerAt(interval, to), upperAt(interval, to)),
    hitAtFixing: outside(fixing?.lower, fixing?.upper),
    hitAfter: outside(next?.lower?.start, next?.upper?.start),
  };
}

/** The strike, if the payoff's kink or jump there can show in the values. A needless break would smooth them. */
function showingStrike({ timeline: { payoff, exercise }, interval, next }: Seam): number[] {
  if (payoff.type === 'cash') return [];
  if (!next || interval.exercisable) return [payoff.strike];
  if (exercise !== 'american') return [];
  const hit = Object.values(hitsAt(interval, next)).some((isHit) => isHit(payoff.strike));
  return hit || payoff.type !== 'vanilla' || interval.dividend > 0 ? [payoff.strike] : [];
}

/** Each layer's values just before the seam, in the order of events that `Interval` gives. */
function valuesBefore({ timeline, interval, next, later, rebate }: Seam): HoldAt[] {
  const { dividend, exercisable } = interval;
  const piece = linearPiece(timeline.payoff);
  const american = timeline.exercise === 'american';
  const { hitByDrop, hitAtFixing, hitAfter } = hitsAt(interval, next);

  // Where the payoff is nothing, a value below it is a harmless overshoot of the grid.
  const exerciseAt = (spot: number, allowed: boolean) => (allowed && payoffAt(piece, spot)) || NO_EXERCISE;
  const hold = (spot: number, target: Float64Array) => {
    if (next) interpolate(later[0], spot, target);
    else target.fill(payoffAt(piece, spot));
  };
  const unbarred: HoldAt = (spot, target) => {
    hold(spot, target);
    return exerciseAt(spot, exercisable);
  };
  const knockOut: HoldAt = (spot, target) => {
    const dropped = hitByDrop(spot);
    const fixed = hitAtFixing(spot);
    if (dropped || fixed || hitAfter(spot)) target.set(rebate);
    else hold(spot, target);
    return exerciseAt(spot, !dropped && (american || (exercisable && !fixed)));
  };
  const knockIn: HoldAt = (spot, target) => {
    if (hitByDrop(spot) || hitAtFixing(spot)) return unbarred(spot, target);
    if (hitAfter(spot)) hold(spot, target);
    else if (next) interpolate(later[1], spot, target);
    else target.set(rebate);
    return NO_EXERCISE;
  };
  return (timeline.knock === 'in' ? [unbarred, knockIn] : [knockOut]).map(
    (afterDrop, layer) => (spot, target) =>
      Math.max(afterDrop(Math.max(spot - dividend, 0), target), exerciseAt(spot, american && layer === 0)),
  );
}

/** What each layer starts from as it goes back through the interval. */
export function profilesAt(seam: Seam): Profile[] {
  const { timeline, interval, next, later } = seam;
  const { dividend } = interval;
  const strikes = showingStrike(seam);
  const american = timeline.exercise === 'american';
  const levels = [0, ...strikes, ...levelsAtEnd(interval, next).map(Math.exp)];
  const breaks = Float64Array.from([...levels.map((level) => level + dividend), ...(american ? strikes : [])]).sort();
  return valuesBefore(seam).map((holdAt, layer) => {
    const samples = later.at(layer)?.spots.map((spot) => spot + dividend) ?? new Float64Array();
    return { holdAt, breaks, samples };
  });
}
