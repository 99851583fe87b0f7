// How many times the spacing halves towards the end of an interval, where the value changes fastest.
import { type Interval, lowerAt, type Timeline, upperAt } from '../../../../contract/timeline.ts';
import type { Exercise } from '../values/exercise.ts';

/** Two halvings cut the typical American error tenfold for a fifth more work; a third gains nothing. */
export const GRADING = 2;
const MOST_GRADING = 5;
const SAME_LEVEL = 1e-12;

/** Whether an exercise boundary may start afresh at an interval's end: at a payment, or where the corridor narrows. */
function restartsFronts(interval: Interval, next: Interval | undefined): boolean {
  const { dividend, fixing, to } = interval;
  if (!next || dividend > 0 || fixing) return true;
  return (
    lowerAt(next, to) > lowerAt(interval, to) + SAME_LEVEL || upperAt(next, to) < upperAt(interval, to) - SAME_LEVEL
  );
}

/**
 * For each interval, the halvings that an exercise boundary needs towards its end. It needs them until diffusion has
 * smoothed its start, which a short or quiet interval in between does not do. A short interval's grid is fine already.
 */
export function gradingForFronts({ intervals, maturity }: Timeline): number[] {
  const gradings = intervals.map(() => 0);
  let smoothing = 0;
  for (let index = intervals.length - 1; index >= 0; index--) {
    const { from, to, volatility } = intervals[index];
    const variance = volatility ** 2 * (to - from);
    const share = (to - from) / maturity;
    if (restartsFronts(intervals[index], intervals.at(index + 1))) smoothing = 0;
    if (smoothing < variance / 4) gradings[index] = share > 1 / 16 ? GRADING : share > 1 / 100 ? 1 : 0;
    smoothing += variance;
  }
  return gradings;
}

/** A strike close to a barrier makes the value along that barrier change abruptly just before the payoff is due. */
export function gradingForTrace(interval: Interval, { from, to }: Exercise): number {
  const strike = Number.isFinite(from) ? from : to;
  const distance = Math.min(...[lowerAt, upperAt].map((lineAt) => Math.abs(lineAt(interval, interval.to) - strike)));
  const spread = interval.volatility * Math.sqrt(interval.to - interval.from);
  return distance < spread ? Math.min(MOST_GRADING, Math.ceil(Math.log2(spread / distance))) : 0;
}
