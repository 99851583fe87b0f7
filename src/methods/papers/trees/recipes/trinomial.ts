// Ritchken's trinomial tree: the layers are stretched until a whole number of them spans the way to the barrier, and
// move with it.
import type { BarrierOption } from '../../../../contract/shapes.ts';
import { driftOf } from '../../../../market/interval.ts';
import { onePeriod, parallelBarriers } from '../scope.ts';
import { treeMethod } from '../tree.ts';

/** With no barrier to fit, this stretch gives each branch about a third. */
const FREE_STRETCH = Math.sqrt(1.5);

/** What the layers must divide: the way from the spot to a single barrier, or a corridor's width. */
function measure({ spot, maturity, intervals }: BarrierOption, steps: number) {
  const [{ lower, upper, volatility }] = intervals;
  const barrier = lower ?? upper;
  const drift = barrier?.slope ?? 0;
  const timeStep = maturity / steps;
  const logDrift = driftOf(intervals[0]);
  // Any closer, and the outer branches would take more than all of the probability.
  const closest = Math.sqrt(volatility ** 2 * timeStep + Math.max(drift * (drift - 2 * logDrift), 0) * timeStep ** 2);
  const start = barrier?.start ?? Math.log(spot);
  const distance = barrier && Math.abs((lower && upper ? upper.start : Math.log(spot)) - start);
  return { start, distance, drift, timeStep, closest, minLayers: lower && upper ? 3 : 1 };
}

export const trinomial = treeMethod({
  type: 'trinomial',
  covers:
    'European and American contracts with one continuously monitored barrier or two parallel ones, flat or ' +
    'exponential, in a flat market.',
  limits: [onePeriod, parallelBarriers],
  obstacle(timeline, steps) {
    const { distance, closest, minLayers } = measure(timeline, steps);
    if (distance === undefined || distance >= minLayers * closest) return undefined;
    const needed = Math.ceil(steps * ((minLayers * closest) / distance) ** 2);
    return `Its layers are too far apart for a barrier this near: it needs ${needed} steps.`;
  },
  meshSpecs(timeline, steps) {
    const { start, distance, drift, timeStep, closest } = measure(timeline, steps);
    const spacing = distance === undefined ? FREE_STRETCH * closest : distance / Math.floor(distance / closest);
    return [{ anchor: start + drift * timeline.maturity, spacing, drift, timeStep, branching: 'trinomial' }];
  },
});
