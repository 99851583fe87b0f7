// The Binomial Interpolated Lattice of Appolloni, Gaudenzi and Zanette: the barriers lie on layers, and the spot and
// today's date, which then cannot, are reached by interpolation.
import type { BarrierOption } from '../../../../contract/shapes.ts';
import type { StateInterval } from '../../../../contract/timeline.ts';
import { logStrikeOf } from '../contract.ts';
import type { MeshSpec } from '../mesh.ts';
import { flatBarriers } from '../scope.ts';
import { treeMethod } from '../tree.ts';

/** A period too short for its part of the steps gets this many. */
const MIN_STEPS = 4;

/** Dai and Lyuu's mesh: the widest spacing within `steps` that has the barriers on nodes at the period's end. */
export function barrierMesh(timeline: BarrierOption, interval: StateInterval, steps: number): MeshSpec {
  const { from, to, volatility, lower, upper } = interval;
  const timeStep = Math.min(timeline.maturity / steps, (to - from) / Math.min(steps, MIN_STEPS));
  const spacing = volatility * Math.sqrt(timeStep);
  if (lower && upper) {
    const width = upper.start - lower.start;
    return { anchor: lower.start, spacing: width / (2 * Math.ceil(width / (2 * spacing))), branching: 'textbook' };
  }
  // With no barrier to hold, the strike goes midway between two nodes, where it does least harm.
  const anchor = (lower ?? upper)?.start ?? (logStrikeOf(timeline) ?? Math.log(timeline.spot)) + spacing;
  return { anchor, spacing, branching: 'textbook' };
}

export const bil = treeMethod({
  type: 'bil',
  covers:
    'European and American contracts with continuously monitored single, double, step or early-ending barriers, ' +
    'under piecewise-constant volatility, rate and yield.',
  limits: [flatBarriers],
  meshSpecs: (timeline, steps) => timeline.intervals.map((interval) => barrierMesh(timeline, interval, steps)),
});
