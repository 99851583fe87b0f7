// Lets any scheme cross intervals without variance. No mesh can resolve a continuous barrier there, so it becomes an
// observation, and the interval gets a minute variance. The bound holds the cost of both.
import type { Timeline } from '../../../contract/timeline.ts';
import { MarketBump } from '../../../market/bump.ts';
import { totalVariance } from '../../../market/interval.ts';
import type { Task } from '../../method.ts';
import { toleranceOf } from '../../valuation.ts';
import { minDeviationOf, withMinVariance } from '../../still-intervals.ts';
import type { Scheme } from '../scheme.ts';
import { lateHitError, minVarianceError } from './errors.ts';
import { knownPathOf } from './known-path.ts';
import { observedStates } from './observed.ts';

/** A known path is kept this many of its standard deviations from any level. */
const DEVIATIONS = 8;
/** In log spot. No grid can tell the side of a level that is nearer than this. */
const MIN_DISTANCE = 1e-9;

/** Today's still intervals get at most this fraction of the next one's variance, and cost at most this much tolerance. */
const OPENING = { variance: 1e-6, tolerance: 0.1 };

/** Gamma is read across today's standard deviation and would be lost in rounding, so that is as wide as it can be. */
function openingDeviation({ timeline, options }: Task<'lattice'>, known: number): number {
  const variance = totalVariance({ intervals: timeline.intervals.slice(known, known + 1) });
  const size = timeline.scale * (timeline.payoff.type === 'vanilla' ? Math.sqrt(variance) : 1);
  const affordable = (OPENING.tolerance * toleranceOf(timeline, options.tolerance)) / size || 0;
  return Math.sqrt((variance * Math.min(OPENING.variance, affordable)) / known);
}

export function acrossStillIntervals(
  task: Task<'lattice'>,
  spots: readonly number[],
  schemeOf: (task: Task<'lattice'>, spots: readonly number[]) => Scheme | string,
  hasTwoFactors: boolean,
): Scheme | string {
  const { intervals: known, staysClear, timedHits, toDiscontinuity, toKink } = knownPathOf(task.timeline, spots);
  if (toDiscontinuity < MIN_DISTANCE) {
    return 'Before any variance accrues, the forward lies on a level at which the value jumps.';
  }
  const usual = minDeviationOf(task.timeline);
  const max = Math.max(Math.min(toDiscontinuity, toKink), MIN_DISTANCE) / (DEVIATIONS * Math.sqrt(known));
  const opening = openingDeviation(task, known);
  const diffusing = (timeline: Timeline) =>
    withMinVariance(timeline, (years, index) =>
      index < known ? Math.min(Math.max(usual(years), opening), max) : usual(years),
    );
  const timeline = diffusing(task.timeline);
  const states = observedStates(timeline, (index) => {
    if (timedHits.has(index)) return 'kept';
    if (index >= known || !staysClear) return 'observed';
    // A second factor moves even while the spot is still, on a mesh that is best ended by the barriers.
    return hasTwoFactors ? 'kept' : 'dropped';
  });
  const scheme = schemeOf({ ...task, timeline: { ...timeline, states } }, spots);
  if (typeof scheme === 'string') return scheme;
  const error = minVarianceError(timeline) + lateHitError(timeline, known);
  const addedToday = totalVariance({ intervals: timeline.intervals.slice(0, known) });
  // A bump of one quote brings intervals of its own.
  const diffusingBump = (bump: MarketBump) => {
    const { quote } = bump;
    return quote?.result
      ? new MarketBump({ quote: { ...quote, result: diffusing({ ...timeline, ...quote.result }) } })
      : bump;
  };
  return {
    ...scheme,
    changes: (level, bumps, base, spend) => scheme.changes(level, bumps.map(diffusingBump), base, spend),
    residualErrors(series, spot, level) {
      const residual = scheme.residualErrors(series, spot, level);
      // Today's is worth half of this where the value is smooth, and all of it on a kink.
      const ofToday = Math.abs(series[0].gamma) * spot ** 2 * addedToday;
      return { ...residual, fixed: residual.fixed + error + ofToday };
    },
  };
}
