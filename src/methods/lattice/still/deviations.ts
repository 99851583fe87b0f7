// The minute standard deviation of log spot that the lattice gives each interval without variance.
import type { Timeline } from '../../../contract/timeline.ts';
import { totalVariance } from '../../../market/interval.ts';
import { minDeviationOf } from '../../still-intervals.ts';
import type { KnownPath } from './known-path.ts';

/** In log spot. No grid can tell the side of a level that is nearer than this. */
export const MIN_DISTANCE = 1e-9;
/** A known path is kept this many of its standard deviations from any level. */
const DEVIATIONS = 8;
/** Of the tolerance, for today's deviation. */
const TOLERANCE_FRACTION = 0.1;
/** Today's still intervals get at most this fraction of the next one's variance. */
const MAX_OPENING_VARIANCE = 1e-6;

/** Gamma is read across today's standard deviation and would be lost in rounding, so that is as wide as it can be. */
function openingDeviation({ intervals, scale, payoff }: Timeline, known: number, allowed: number): number {
  const variance = totalVariance({ intervals: intervals.slice(known, known + 1) });
  const size = scale * (payoff.type === 'vanilla' ? Math.sqrt(variance) : 1);
  return Math.sqrt((variance * Math.min(MAX_OPENING_VARIANCE, allowed / size || 0)) / known);
}

/** By an interval's length and index. */
export function stillDeviations(timeline: Timeline, path: KnownPath, tolerance: number) {
  const { intervals: known, toDiscontinuity, toKink } = path;
  const [usual, allowed] = [minDeviationOf(timeline), TOLERANCE_FRACTION * tolerance];
  const opening = openingDeviation(timeline, known, allowed);
  const maxOpening = Math.max(Math.min(toDiscontinuity, toKink), MIN_DISTANCE) / (DEVIATIONS * Math.sqrt(known));
  return (years: number, index: number): number =>
    index < known ? Math.min(Math.max(usual(years), opening), maxOpening) : usual(years);
}
