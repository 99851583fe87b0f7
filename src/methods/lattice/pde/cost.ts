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

/** Of the coarsest grids. */
export interface GridSize {
  readonly steps: number;
  readonly maxCells: number;
  /** Sums over every state's grid on every subinterval: of 1, its cells, its steps, and their product. */
  readonly totals: { grids: number; cells: number; steps: number; cellSteps: number };
}

export function sizeOf(subintervals: readonly (readonly PdeSubinterval[])[]): GridSize {
  const totals = { grids: 0, cells: 0, steps: 0, cellSteps: 0 };
  let [allSteps, maxCells] = [0, 0];
  for (const parts of subintervals) {
    for (const { meshes, steps } of parts) {
      allSteps += steps;
      for (const { segments } of meshes) {
        const cells = cellsOf(segments);
        maxCells = Math.max(maxCells, cells);
        totals.grids++;
        totals.cells += cells;
        totals.steps += steps;
        totals.cellSteps += cells * steps;
      }
    }
  }
  return { steps: allSteps, maxCells, totals };
}

/** The sum of `gridWork` over the grids. */
export function workOf({ perNode, startSteps }: StepCost, { totals }: GridSize, refinement: number): number {
  const stepping = refinement * (refinement * totals.cellSteps + OVERHEAD_CELLS * totals.steps);
  return perNode * (stepping + startSteps * (refinement * totals.cells + OVERHEAD_CELLS * totals.grids));
}
