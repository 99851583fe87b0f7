// Intervals whose days weigh 0. A method that divides by a variance gives them a minute one, or else refuses them.
import type { Timeline } from '../contract/timeline.ts';
import { isStill, totalVariance } from '../market/interval.ts';
import type { Method } from './method.ts';

/** Of the mean volatility. All still intervals together then add 1e-8 of the variance, or less. */
const MIN_VOLATILITY = 1e-4;
/** Stands for that mean where no variance accrues at all. */
const FAINT_VOLATILITY = 1e-3;
/** A shorter interval gets the variance of this many years, to keep it clear of rounding. */
const MIN_YEARS = 1e-4;

/** The standard deviation of log spot that a still interval of any length is given. */
export function minDeviationOf({ intervals, maturity }: Timeline): (years: number) => number {
  const variance = totalVariance({ intervals: intervals.filter((interval) => !isStill(interval)) });
  const volatility = MIN_VOLATILITY * (Math.sqrt(variance / maturity) || FAINT_VOLATILITY);
  return (years) => volatility * Math.sqrt(Math.max(years, MIN_YEARS));
}

/** `deviationOf` is told each still interval's length and index. */
export function withMinVariance(
  timeline: Timeline,
  deviationOf: (years: number, index: number) => number = minDeviationOf(timeline),
): Timeline {
  const intervals = timeline.intervals.map((interval, index) => {
    const years = interval.to - interval.from;
    return isStill(interval) ? { ...interval, volatility: deviationOf(years, index) / Math.sqrt(years) } : interval;
  });
  return { ...timeline, intervals };
}

export const onMinVariance = (method: Method): Method => ({
  ...method,
  prepare: (task) =>
    method.prepare(
      task.timeline.intervals.some(isStill) ? { ...task, timeline: withMinVariance(task.timeline) } : task,
    ),
});

export const needingVariance = (method: Method): Method => ({
  ...method,
  prepare: (task) => (task.timeline.intervals.some(isStill) ? 'It takes no day that weighs 0.' : method.prepare(task)),
});
