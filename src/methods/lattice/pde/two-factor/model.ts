// Any model of the spot and a square-root factor. A level's second entry is an index into `FACTOR_NODE_COUNTS`.
import { exercisePayoffToday, type Timeline } from '../../../../contract/timeline.ts';
import type { Task } from '../../../method.ts';
import { toleranceOf } from '../../../valuation.ts';
import { SMOOTH_BUMP } from '../../scheme.ts';
import { sizedTimeline } from '../mesh/subintervals.ts';
import type { PdeModel } from '../solver.ts';
import { factorAxis, spotAxis } from './axes.ts';
import { BUMP_WORK, expectedWork, nodeCost, WORK_LIMIT } from './cost.ts';
import type { Dynamics } from './dynamics.ts';
import { FACTOR_NODE_COUNTS, type FactorMesh, factorMesh, firstStableLevel, rootsOf } from './factor-mesh.ts';
import { twoFactorGrid } from './grid.ts';
import { valuationsAt } from './valuation.ts';

/** What rounding leaves, relative to the scale, or to a hundredth of a price that is far above it. */
const ROUNDING = 1e-11;

/** An exercise boundary hops between nodes, so a second difference must span many hops, and start on a finer grid. */
const ACROSS_HOPS = { minLevel: 4, minBump: 0.04 };

/** Of the tolerance. A coarse mesh can hide most of the factor's error beside an exercise boundary. */
const AMERICAN_MIN_BOUND = 0.75;

export const bumpingOf = ({ exercise }: Timeline) => ({
  minGreekWork: WORK_LIMIT / 2,
  minBumpLevel: 2,
  minBoundFraction: exercise === 'american' ? AMERICAN_MIN_BOUND : undefined,
  minBump: SMOOTH_BUMP,
  secondDifference: exercise === 'european' ? undefined : ACROSS_HOPS,
});

export function twoFactorPde(
  { timeline, options }: Task<'lattice'>,
  dynamics: Dynamics,
  spots: readonly number[],
): PdeModel {
  const { scale } = timeline;
  const { role, noise, factor } = dynamics;
  const tolerance = toleranceOf(timeline, options.tolerance);
  const meshes = new Map<string, FactorMesh>();
  return {
    cost: expectedWork(sizedTimeline(timeline, dynamics), { noise, correlation: factor.correlation }, tolerance),
    bumpWork: BUMP_WORK,
    workLimit: WORK_LIMIT,
    axes: [spotAxis(timeline, dynamics), factorAxis(timeline, dynamics, spots)],
    first: [3, firstStableLevel(dynamics)],
    ...bumpingOf(timeline),
    rateIsFactor: role === 'rate',
    sizing: () => dynamics,
    stepCost: ([, count]) => ({ perNode: nodeCost(FACTOR_NODE_COUNTS[role].at(count) ?? Infinity), startSteps: 4 }),
    solver(bump, level, spend) {
      const coefficients = dynamics.coefficients(bump, level, spend);
      const key = JSON.stringify([level[1], coefficients.factor]);
      const mesh = meshes.get(key) ?? factorMesh(rootsOf(dynamics, level[1]), coefficients.factor, role);
      meshes.set(key, mesh);
      return {
        timeline: coefficients.timeline,
        factorNodes: mesh.levels.length,
        interpolatesSmoothValues: false,
        fillDiscounts: coefficients.discountsOn?.(mesh.levels),
        open: (terms) => twoFactorGrid(coefficients, mesh, terms),
        valuations: valuationsAt(mesh.roots, Math.sqrt(coefficients.factor.today), exercisePayoffToday(timeline)),
      };
    },
    noise: (price) => ROUNDING * Math.max(scale, 0.01 * price),
    details: ([, count]) => ({ [`${role}Lines`]: FACTOR_NODE_COUNTS[role][count] }),
  };
}
