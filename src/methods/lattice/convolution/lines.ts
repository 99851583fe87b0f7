// Which continuous barriers need images, and whether images can serve them.
import type { ContinuousBarrier, Rules } from '../../../contract/states.ts';
import { logLevelAt, type Timeline } from '../../../contract/timeline.ts';
import type { Interval } from '../../../market/interval.ts';
import type { Range } from '../../../numerics/range.ts';
import type { Boundaries } from '../induction.ts';
import { resolutionAt } from './grid/resolution.ts';
import { driftFrom } from './values/images.ts';

/** A corridor that needs more rounds of images is narrow, and quick to step through. */
const MOST_ROUNDS = 4;
/** In standard deviations of one interval. Images grow with the drift, and their errors with them. */
const MOST_DRIFT = 1;

/** The lines of an interval that paths can reach, if there are any. */
export function linesWithin(
  domain: Range,
  interval: Interval,
  { lower, upper }: Rules,
): Boundaries<ContinuousBarrier> | undefined {
  if (lower && Math.max(lower.start, logLevelAt(lower, interval, interval.to)) <= domain.low) lower = undefined;
  if (upper && Math.min(upper.start, logLevelAt(upper, interval, interval.to)) >= domain.high) upper = undefined;
  return (lower ?? upper) && { lower, upper };
}

export const corridorAt = (
  { lower, upper }: Boundaries<ContinuousBarrier>,
  interval: Interval,
  time: number,
): Range => ({
  low: lower ? logLevelAt(lower, interval, time) : -Infinity,
  high: upper ? logLevelAt(upper, interval, time) : Infinity,
});

const driftOver = (line: ContinuousBarrier | undefined, interval: Interval): number =>
  line ? Math.abs(driftFrom(line, interval)) * (interval.to - interval.from) : 0;

/** An image's weight moves the Gaussian's centre by twice the drift. */
export const overreachOf = ({ lower, upper }: Boundaries<ContinuousBarrier>, interval: Interval): number =>
  2 * Math.max(driftOver(lower, interval), driftOver(upper, interval));

/** The rounds of images that cover a Gaussian of this many standard deviations. */
export function roundsFor(lines: Boundaries<ContinuousBarrier>, interval: Interval, deviations: number): number {
  const { low, high } = corridorAt(lines, interval, interval.to);
  const reach =
    deviations * interval.volatility * Math.sqrt(interval.to - interval.from) + overreachOf(lines, interval);
  return Math.max(1, Math.ceil(reach / Math.max(high - low, 0)));
}

/** The least distance over which an image grows e-fold; 0 if images cannot serve some interval. */
export function imageScale({ intervals, states }: Timeline, domain: Range): number {
  const { deviations } = resolutionAt(1);
  let scale = Infinity;
  for (const { rules } of states) {
    for (let index = 0; index < intervals.length; index++) {
      const interval = intervals[index];
      const lines = linesWithin(domain, interval, rules[index]);
      if (!lines) continue;
      const variance = interval.volatility ** 2 * (interval.to - interval.from);
      const overreach = overreachOf(lines, interval);
      if (roundsFor(lines, interval, deviations) > MOST_ROUNDS || overreach > 2 * MOST_DRIFT * Math.sqrt(variance))
        return 0;
      scale = Math.min(scale, variance / overreach);
    }
  }
  return scale;
}
