// The spot's path while no variance has accrued yet, which is certain.
import { isRebate, paymentLevelsOf } from '../../../contract/states.ts';
import { intervalsOf, lowerAt, type StateInterval, type Timeline, upperAt } from '../../../contract/timeline.ts';
import { exDividend, isStill, paysDividend } from '../../../market/interval.ts';
import { jumpsAtEnd } from './coincidences.ts';

export interface KnownPath {
  /** How many intervals it spans. */
  readonly intervals: number;
  /** Whether it stays inside every continuous barrier. */
  readonly staysClear: boolean;
  /** Whether an observation, a dividend or an exercise date falls on it. */
  readonly hasEvents: boolean;
  /** The intervals in which it crosses a barrier, and what it then gets depends on when. */
  readonly timedHits: ReadonlySet<number>;
  /** In log spot: how near it comes, on a date, to a level at which the value jumps, and to one at which it kinks. */
  readonly toDiscontinuity: number;
  readonly toKink: number;
}

/** For a log spot that ends the interval beyond one of its barriers. */
function isTimed(interval: StateInterval, x: number): boolean {
  const outcome = (x <= lowerAt(interval, interval.to) ? interval.lower : interval.upper)?.outcome;
  if (outcome === undefined || !isRebate(outcome)) return false;
  return interval.american || (outcome.paid === 'at-hit' && outcome.amount * interval.rate !== 0) || !!outcome.shares;
}

/** Of several spots together. */
export function knownPathOf(timeline: Timeline, spots: readonly number[]): KnownPath {
  const diffusing = timeline.intervals.findIndex((interval) => !isStill(interval));
  const count = diffusing < 0 ? timeline.intervals.length : diffusing;
  const timedHits = new Set<number>();
  let [staysClear, hasEvents, toDiscontinuity, toKink] = [true, false, Infinity, Infinity];
  for (const state of count > 0 ? timeline.states : []) {
    const logSpots = spots.map(Math.log);
    for (const [index, interval] of intervalsOf(timeline, state).slice(0, count).entries()) {
      const { from, to, rate, dividendYield, payments, exercisable } = interval;
      const jumps = jumpsAtEnd(timeline, index);
      const inside = (x: number, time: number) => Math.min(x - lowerAt(interval, time), upperAt(interval, time) - x);
      hasEvents ||= jumps.length > 0 || payments !== undefined || exercisable || paysDividend(interval);
      for (const [at, start] of logSpots.entries()) {
        const end = start + (rate - dividendYield) * (to - from);
        const [startsInside, endsInside] = [inside(start, from) > 0, inside(end, to) > 0];
        staysClear &&= startsInside && endsInside;
        if (startsInside && !endsInside && isTimed(interval, end)) timedHits.add(index);
        toKink = Math.min(toKink, Math.abs(inside(end, to)));
        logSpots[at] = Math.log(exDividend(interval, Math.exp(end)));
        for (const level of paymentLevelsOf(payments)) toKink = Math.min(toKink, Math.abs(logSpots[at] - level));
        for (const level of jumps) toDiscontinuity = Math.min(toDiscontinuity, Math.abs(logSpots[at] - level));
      }
    }
  }
  return { intervals: count, staysClear, hasEvents, timedHits, toDiscontinuity, toKink };
}
