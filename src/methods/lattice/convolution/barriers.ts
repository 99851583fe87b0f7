// Which continuous barriers need images, and whether the method of images is accurate for them.
import type { Barriers, ContinuousBarrier, Rules } from '../../../contract/states.ts';
import { corridorAt, logLevelAt, type Timeline } from '../../../contract/timeline.ts';
import type { Interval } from '../../../market/interval.ts';
import type { Range } from '../../../numerics/range.ts';
import { resolutionAt } from './grid/resolution.ts';
import { driftFrom } from './values/images.ts';

/** A corridor that needs more rounds of images is narrow, and quick to step through. */
const MAX_ROUNDS = 4;
/** In standard deviations of one interval. Images grow with the drift, and their errors with them. */
const MAX_DRIFT = 1;

/** The barriers of an interval that lie in the domain, if there are any. */
export function barriersWithin(domain: Range, interval: Interval, { lower, upper }: Rules): Barriers | undefined {
  if (lower && Math.max(lower.start, logLevelAt(lower, interval, interval.to)) <= domain.low) lower = undefined;
  if (upper && Math.min(upper.start, logLevelAt(upper, interval, interval.to)) >= domain.high) upper = undefined;
  return (lower ?? upper) && { lower, upper };
}

const driftOver = (barrier: ContinuousBarrier | undefined, interval: Interval): number =>
  barrier ? Math.abs(driftFrom(barrier, interval)) * (interval.to - interval.from) : 0;

/** An image's weight moves the Gaussian's centre by twice the drift. */
export const imageMarginOf = ({ lower, upper }: Barriers, interval: Interval): number =>
  2 * Math.max(driftOver(lower, interval), driftOver(upper, interval));

/** The rounds of images that cover a Gaussian of this many standard deviations. */
export function roundsFor(barriers: Barriers, interval: Interval, deviations: number): number {
  const { low, high } = corridorAt(barriers, interval, interval.to);
  const cutOff =
    deviations * interval.volatility * Math.sqrt(interval.to - interval.from) + imageMarginOf(barriers, interval);
  return Math.max(1, Math.ceil(cutOff / Math.max(high - low, 0)));
}

/** The least distance over which an image grows e-fold; 0 if images are unsuitable in some interval. */
export function imageScale({ intervals, states }: Timeline, domain: Range): number {
  const { deviations } = resolutionAt(1);
  let scale = Infinity;
  for (const { rules } of states) {
    for (let index = 0; index < intervals.length; index++) {
      const interval = intervals[index];
      const barriers = barriersWithin(domain, interval, rules[index]);
      if (!barriers) continue;
      const variance = interval.volatility ** 2 * (interval.to - interval.from);
      const imageMargin = imageMarginOf(barriers, interval);
      if (roundsFor(barriers, interval, deviations) > MAX_ROUNDS || imageMargin > 2 * MAX_DRIFT * Math.sqrt(variance))
        return 0;
      scale = Math.min(scale, variance / imageMargin);
    }
  }
  return scale;
}
