import type { Timeline } from '../../../contract/timeline.ts';
import { isSmooth, type Plan, planLattice } from './plan/plan.ts';
import { strikeWall } from './plan/slabs.ts';
import { wholeMeshes } from './grid/solve-slab.ts';

/** A plan with its size. The counts are for a density of 1; they grow as its first, second and third power. */
export interface Outline {
  readonly plan: Plan;
  readonly tolerance: number;
  readonly meshes: number;
  readonly nodes: number;
  readonly steps: number;
  readonly nodeSteps: number;
  /** The nodes of the largest mesh. */
  readonly widest: number;
}

/** No grid of more node steps than this, about a second's work, is started to meet a tolerance. */
export const WORK_LIMIT = 3e9;

const SAMPLE_DENSITY = 4;
/** The density that a typical contract needs for an error bound of a millionth of its size. */
const USUAL_DENSITY = 7;

// Microseconds, fitted to the bench's contracts.
const MESH_COST = 10;
const NODE_COST = 0.02;
const STEP_COST = 0.02;
const NODE_STEP_COST = 0.0003;

/** 3, 4, 6, 8, 12, 16, …: whole numbers, so that each grid is the same shape as the others. */
export const densityAt = (rung: number): number => (rung % 2 === 0 ? 3 : 4) * 2 ** Math.floor(rung / 2);

export function outlineOf(timeline: Timeline, spots: readonly number[], tolerance: number): Outline {
  const span = { low: Math.log(Math.min(...spots)), high: Math.log(Math.max(...spots)) };
  const plan = planLattice(timeline, span, tolerance);
  const sizing = { anchor: plan.anchor, deviations: plan.deviations, density: SAMPLE_DENSITY };
  const outline = { plan, tolerance, meshes: 0, nodes: 0, steps: 0, nodeSteps: 0, widest: 0 };
  for (const layer of plan.plain ? [plan.alive, plan.plain] : [plan.alive]) {
    const walled = layer === plan.alive;
    for (const slabs of layer.slabs) {
      for (const slab of slabs) {
        for (const { cells, steps } of wholeMeshes(slab, sizing, walled, strikeWall(slab, layer.strike, walled))
          .meshes) {
          outline.meshes++;
          outline.nodes += cells / SAMPLE_DENSITY;
          outline.steps += steps / SAMPLE_DENSITY ** 2;
          outline.nodeSteps += (cells * steps) / SAMPLE_DENSITY ** 3;
          outline.widest = Math.max(outline.widest, cells / SAMPLE_DENSITY);
        }
      }
    }
  }
  return outline;
}

/** The rung of the grid that is likely to meet the tolerance, if the work limit allows it; at least the third. */
function likelyRung({ plan, tolerance, nodeSteps }: Outline): number {
  const needed = USUAL_DENSITY * ((1e-6 * plan.magnitude) / Math.max(tolerance, 1e-11 * plan.magnitude)) ** 0.25;
  let rung = 2;
  while (densityAt(rung + 1) <= needed && nodeSteps * densityAt(rung + 1) ** 3 <= WORK_LIMIT / 10) rung++;
  return rung;
}

/** A bound takes three grids. */
export const firstRung = (outline: Outline): number => likelyRung(outline) - 2;

function costAt({ meshes, nodes, steps, nodeSteps }: Outline, rung: number): number {
  const density = densityAt(rung);
  return (
    MESH_COST * meshes +
    density * (NODE_COST * nodes + density * (STEP_COST * steps + density * NODE_STEP_COST * nodeSteps))
  );
}

/** Microseconds for the likely grids, the further ones that are often needed, and the bumps. */
export function costOf(outline: Outline, bumps: number): number {
  const likely = likelyRung(outline);
  const furthest = likely + (isSmooth(outline.plan) ? 1 : 3);
  let last = likely;
  while (last < furthest && outline.nodeSteps * densityAt(last + 1) ** 3 <= WORK_LIMIT / 2) last++;
  let cost = bumps * costAt(outline, last - 1);
  for (let rung = likely - 2; rung <= last; rung++) cost += costAt(outline, rung);
  return cost;
}
