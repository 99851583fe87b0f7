// Mesh grading in time: how often the spacing halves towards an interval's end, where the value changes fastest.
import { logLevelsOf, paymentLevelsOf } from '../../../../contract/states.ts';
import { lowerAt, type StateInterval, upperAt } from '../../../../contract/timeline.ts';
import { paysDividend } from '../../../../market/interval.ts';
import type { Exercise } from '../values/exercise.ts';

/** Two halvings cut the typical American error tenfold for a fifth more work; a third gains nothing. */
export const GRADING = 2;
/** Where a rebate beats exercise, the error from the discontinuity is of the second order, and falls with each halving. */
export const ISLAND_GRADING = 6;
/** Caps the work for a barrier that ends on a singularity, where the distance to resolve is 0. */
const MAX_GRADING = 5;
/** In log spot. Barrier levels this close differ only by rounding. */
const SAME_LEVEL = 1e-12;

/** Whether an exercise boundary may start afresh at an interval's end: at a payment, or where the corridor narrows. */
function restartsExerciseBoundary(interval: StateInterval, next: StateInterval | undefined, exercise: Exercise) {
  const { closing, to } = interval;
  if (!next || paysDividend(interval)) return true;
  if (closing && (closing.low > exercise.from || closing.high < exercise.to)) return true;
  return (
    lowerAt(next, to) > lowerAt(interval, to) + SAME_LEVEL || upperAt(next, to) < upperAt(interval, to) - SAME_LEVEL
  );
}

/**
 * For each interval, the halvings that an exercise boundary needs towards its end. They are needed until diffusion has
 * smoothed the boundary's start, which may take several short intervals. A short interval's mesh is already fine.
 */
export function gradingForExercise(intervals: readonly StateInterval[], exercise: Exercise): number[] {
  const maturity = intervals[intervals.length - 1].to;
  const gradings = intervals.map(() => 0);
  let smoothing = 0;
  for (let index = intervals.length - 1; index >= 0; index--) {
    const { from, to, volatility } = intervals[index];
    const variance = volatility ** 2 * (to - from);
    const fraction = (to - from) / maturity;
    if (restartsExerciseBoundary(intervals[index], intervals.at(index + 1), exercise)) smoothing = 0;
    if (smoothing < variance / 4) gradings[index] = fraction > 1 / 16 ? GRADING : fraction > 1 / 100 ? 1 : 0;
    smoothing += variance;
  }
  return gradings;
}

/** Boundary values change abruptly just before their barrier ends near a kink or a discontinuity. */
export function gradingForBoundaryValues(
  ends: readonly number[],
  interval: StateInterval,
  next: StateInterval | undefined,
  exercise: Exercise,
): number {
  const { from, to, volatility, closing, payments, exercisable } = interval;
  const singularities = [...logLevelsOf(closing), ...paymentLevelsOf(payments), ...logLevelsOf(next?.opening)];
  if (!next || exercisable || paysDividend(interval) || next.american !== interval.american) {
    singularities.push(exercise.from, exercise.to, lowerAt(interval, to), upperAt(interval, to));
  }
  const distance = Math.min(...ends.flatMap((end) => singularities.map((singularity) => Math.abs(end - singularity))));
  const deviation = volatility * Math.sqrt(to - from);
  return distance < deviation ? Math.min(MAX_GRADING, Math.ceil(Math.log2(deviation / distance))) : 0;
}
