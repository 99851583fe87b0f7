// Lets any scheme cross intervals without variance. No mesh can resolve a continuous barrier there, so it becomes an
// observation, and the interval gets a minute variance. The bound holds the cost of both.
import type { Timeline } from '../../../contract/timeline.ts';
import { MarketBump } from '../../../market/bump.ts';
import { totalVariance } from '../../../market/interval.ts';
import type { Task } from '../../method.ts';
import { toleranceOf } from '../../valuation.ts';
import { withMinVariance } from '../../still-intervals.ts';
import type { Scheme } from '../scheme.ts';
import { coincidenceError, withoutRepeats } from './coincidences.ts';
import { MIN_DISTANCE, stillDeviations } from './deviations.ts';
import { lateHitError, lateHitsOf, minVarianceError } from './errors.ts';
import { knownPathOf } from './known-path.ts';
import { observedStates } from './observed.ts';

/**
 * When a scheme needs a mesh for today's still intervals, which is best ended by the barriers: a second factor moves
 * even while the spot is still, and one factor's grid is simply shifted unless something happens.
 */
export type MeshToday = 'never' | 'for-events' | 'always';

export function acrossStillIntervals(
  task: Task<'lattice'>,
  spots: readonly number[],
  schemeOf: (task: Task<'lattice'>, spots: readonly number[]) => Scheme | string,
  meshToday: MeshToday,
): Scheme | string {
  const path = knownPathOf(task.timeline, spots);
  const { intervals: known, staysClear, hasEvents, timedHits, toDiscontinuity } = path;
  if (toDiscontinuity < MIN_DISTANCE) {
    return 'Before any variance accrues, the forward lies on a level at which the value jumps.';
  }
  const deviationOf = stillDeviations(task.timeline, path, toleranceOf(task.timeline, task.options.tolerance));
  const diffusing = (timeline: Timeline) => withMinVariance(timeline, deviationOf);
  const timeline = diffusing(task.timeline);
  const states = observedStates(timeline, (index) => {
    if (timedHits.has(index)) return 'kept';
    if (index >= known || !staysClear) return 'observed';
    return meshToday === 'always' || (meshToday === 'for-events' && hasEvents) ? 'kept' : 'dropped';
  });
  const solved = { ...timeline, states: withoutRepeats({ ...timeline, states }) };
  const scheme = schemeOf({ ...task, timeline: solved }, spots);
  if (typeof scheme === 'string') return scheme;
  const [lateHits, ofCoincidences] = [lateHitsOf(timeline, known), coincidenceError(solved)];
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
      const [{ price, gamma }] = series;
      const ofLater = ofCoincidences + minVarianceError(timeline, price) + lateHitError(lateHits, price);
      // Today's variance is worth half of this where the value is smooth, and all of it on a kink.
      const ofToday = Math.abs(gamma) * spot ** 2 * addedToday;
      return { ...residual, fixed: residual.fixed + ofLater + ofToday };
    },
  };
}
