// The spot's path while no variance has accrued yet, which is certain.
import { jumpsAtStrike } from '../../../contract/payoff.ts';
import { isRebate, logLevelsOf } from '../../../contract/states.ts';
import { intervalsOf, lowerAt, type Timeline, upperAt } from '../../../contract/timeline.ts';
import { exDividend, isStill } from '../../../market/interval.ts';

export interface KnownPath {
  /** How many intervals it spans. */
  readonly intervals: number;
  /** Whether it stays inside every continuous barrier. */
  readonly staysClear: boolean;
  /** The intervals in which it crosses one, and what it then gets depends on when. */
  readonly timedHits: ReadonlySet<number>;
  /** In log spot: how near it comes, on a date, to a level at which the value jumps, and to one at which it kinks. */
  readonly toDiscontinuity: number;
  readonly toKink: number;
}

/** Of several spots together. */
export function knownPathOf(timeline: Timeline, spots: readonly number[]): KnownPath {
  const { intervals, states, payoff } = timeline;
  const diffusing = intervals.findIndex((interval) => !isStill(interval));
  const count = diffusing < 0 ? intervals.length : diffusing;
  const strikes = 'strike' in payoff && jumpsAtStrike(timeline) ? [Math.log(payoff.strike)] : [];
  const timedHits = new Set<number>();
  let [staysClear, toDiscontinuity, toKink] = [true, Infinity, Infinity];
  for (const own of states.map((state) => intervalsOf(timeline, state))) {
    for (const spot of spots) {
      let x = Math.log(spot);
      own.slice(0, count).forEach((interval, index) => {
        const { from, to, rate, dividendYield, closing, exercisable } = interval;
        const insideAt = (time: number) => Math.min(x - lowerAt(interval, time), upperAt(interval, time) - x);
        const startsInside = insideAt(from) > 0;
        x += (rate - dividendYield) * (to - from);
        staysClear &&= startsInside && insideAt(to) > 0;
        if (startsInside && insideAt(to) <= 0) {
          const { outcome = 0 } = (x <= lowerAt(interval, to) ? interval.lower : interval.upper) ?? {};
          const paysAtHit = isRebate(outcome) && outcome.paid === 'at-hit' && outcome.amount * rate !== 0;
          if (paysAtHit || (isRebate(outcome) && interval.american)) timedHits.add(index);
        }
        toKink = Math.min(toKink, Math.abs(insideAt(to)));
        x = Math.log(exDividend(interval, Math.exp(x)));
        const next = own.at(index + 1);
        const levels = [
          ...logLevelsOf(closing),
          ...logLevelsOf(next?.opening),
          ...(!next || exercisable ? strikes : []),
        ];
        for (const level of levels) toDiscontinuity = Math.min(toDiscontinuity, Math.abs(x - level));
      });
    }
  }
  return { intervals: count, staysClear, timedHits, toDiscontinuity, toKink };
}
