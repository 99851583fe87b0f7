// How many times the spacing halves towards the end of an interval, where the value changes fastest.
import { logLevelsOf } from '../../../../contract/states.ts';
import { lowerAt, type StateInterval, upperAt } from '../../../../contract/timeline.ts';
import { paysDividend } from '../../../../market/interval.ts';
import type { Exercise } from '../values/exercise.ts';

/** Two halvings cut the typical American error tenfold for a fifth more work; a third gains nothing. */
export const GRADING = 2;
const MOST_GRADING = 5;
const SAME_LEVEL = 1e-12;

/** Whether an exercise boundary may start afresh at an interval's end: at a payment, or where the corridor narrows. */
function restartsFronts(interval: StateInterval, next: StateInterval | undefined): boolean {
  const { closing, to } = interval;
  if (!next || paysDividend(interval) || closing) return true;
  return (
    lowerAt(next, to) > lowerAt(interval, to) + SAME_LEVEL || upperAt(next, to) < upperAt(interval, to) - SAME_LEVEL
  );
}

/**
 * For each interval, the halvings that an exercise boundary needs towards its end. It needs them until diffusion has
 * smoothed its start, which a short or quiet interval in between does not do. A short interval's grid is fine already.
 */
export function gradingForFronts(intervals: readonly StateInterval[]): number[] {
  const maturity = intervals[intervals.length - 1].to;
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

/** A traced line that ends close to a kink or a jump has a value that changes abruptly just before. */
export function gradingForTraces(
  ends: readonly number[],
  interval: StateInterval,
  next: StateInterval | undefined,
  exercise: Exercise,
): number {
  const { from, to, volatility, closing, exercisable } = interval;
  const corners = [...logLevelsOf(closing), ...logLevelsOf(next?.opening)];
  if (!next || exercisable || paysDividend(interval) || next.american !== interval.american) {
    corners.push(exercise.from, exercise.to, lowerAt(interval, to), upperAt(interval, to));
  }
  const distance = Math.min(...ends.flatMap((end) => corners.map((corner) => Math.abs(end - corner))));
  const spread = volatility * Math.sqrt(to - from);
  return distance < spread ? Math.min(MOST_GRADING, Math.ceil(Math.log2(spread / distance))) : 0;
}
