// The work of a finite-difference solve, in microseconds.
import { cellsOf } from './mesh/spot-nodes.ts';
import type { PdeSubinterval } from './mesh/subintervals.ts';

export interface StepCost {
  /** Of one spot node in one time step. */
  readonly perNode: number;
  /** Opening a grid and projecting values on it, in steps. */
  readonly startSteps: number;
}

/** A step's fixed work, in cells. */
const OVERHEAD_CELLS = 16;

export const gridWork = (perNode: number, cells: number, steps: number): number =>
  (cells + OVERHEAD_CELLS) * steps * perNode;

export function workOf(cost: StepCost, subintervals: readonly PdeSubinterval[], refinement: number): number {
  let work = 0;
  for (const { meshes, steps } of subintervals) {
    for (const { segments } of meshes) {
      work += gridWork(cost.perNode, cellsOf(segments) * refinement, steps * refinement + cost.startSteps);
    }
  }
  return work;
}
