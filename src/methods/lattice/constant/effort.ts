// How large a task's grids are, which of them to start from, and what they will cost.
import type { Timeline } from '../../../contract/timeline.ts';
import { byParity } from '../parity.ts';
import { densityAt } from './bound.ts';
import { wholeMeshes } from './grid/solve-slab.ts';
import { type Plan, planLattice } from './plan/plan.ts';

/** Plans with their size. The counts are for a density of 1; they grow as its first, second and third power. */
export interface Outline {
  /** The contract is the first less the second. */
  readonly whole: Plan;
  readonly less: Plan | undefined;
  readonly tolerance: number;
  /** Whether the error falls steadily, at the fourth order. */
  readonly smooth: boolean;
  readonly meshes: number;
  readonly nodes: number;
  readonly steps: number;
  readonly nodeSteps: number;
  /** The nodes of the largest mesh. */
  readonly widest: number;
}

const SAMPLE_DENSITY = 4;
/** The density that a typical contract needs for an error bound of a millionth of its size. */
const USUAL_DENSITY = 7;

// Microseconds, fitted to the bench's contracts.
const MESH_COST = 10;
const NODE_COST = 0.02;
const STEP_COST = 0.02;
export const NODE_STEP_COST = 0.0003;

export const WORK_LIMIT = 1.4e6;

export function outlineOf(timeline: Timeline, spots: readonly number[], tolerance: number): Outline {
  const range = { low: Math.log(Math.min(...spots)), high: Math.log(Math.max(...spots)) };
  const parts = byParity(timeline);
  const whole = planLattice(parts.whole, range, tolerance);
  const less = parts.less && planLattice(parts.less, range, tolerance);
  const outline = { whole, less, tolerance, smooth: true, meshes: 0, nodes: 0, steps: 0, nodeSteps: 0, widest: 0 };
  for (const { states, anchor, deviations } of less ? [whole, less] : [whole]) {
    outline.smooth &&= states.every(({ smooth }) => smooth);
    for (const slab of states.flatMap(({ slabs }) => slabs.flat())) {
      for (const { cells, steps } of wholeMeshes(slab, { anchor, deviations, density: SAMPLE_DENSITY }, slab.strike)
        .meshes) {
        outline.meshes++;
        outline.nodes += cells / SAMPLE_DENSITY;
        outline.steps += steps / SAMPLE_DENSITY ** 2;
        outline.nodeSteps += (cells * steps) / SAMPLE_DENSITY ** 3;
        outline.widest = Math.max(outline.widest, cells / SAMPLE_DENSITY);
      }
    }
  }
  return outline;
}

export function costAt({ meshes, nodes, steps, nodeSteps }: Outline, level: number): number {
  const density = densityAt(level);
  return (
    MESH_COST * meshes +
    density * (NODE_COST * nodes + density * (STEP_COST * steps + density * NODE_STEP_COST * nodeSteps))
  );
}

/** The level that is likely to meet the tolerance, if the work limit allows it. A bound takes two below it. */
export function likelyLevel(outline: Outline): number {
  const { magnitude } = outline.less ?? outline.whole;
  const needed = USUAL_DENSITY * ((1e-6 * magnitude) / Math.max(outline.tolerance, 1e-11 * magnitude)) ** 0.25;
  let level = 2;
  while (densityAt(level + 1) <= needed && costAt(outline, level + 1) <= WORK_LIMIT / 15) level++;
  return level;
}

/** Microseconds for the likely grids, and the further ones that are often needed. */
export function costOf(outline: Outline): number {
  const likely = likelyLevel(outline);
  const furthest = likely + (outline.smooth ? 1 : 3);
  let last = likely;
  while (last < furthest && costAt(outline, last + 1) <= WORK_LIMIT / 3) last++;
  let cost = 0;
  for (let level = likely - 2; level <= last; level++) cost += costAt(outline, level);
  return cost;
}
