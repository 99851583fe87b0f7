import { Kernel } from '../../../../numerics/kernel.ts';

/** The exports of ../assembly/trinomial.ts, which documents them. Addresses are in bytes. */
export interface TrinomialExports {
  setArrays(first: number, stride: number, cells: number): void;
  setMesh(low: number, lowRate: number, spacing: number, spacingRate: number): void;
  setMarket(volatility: number, rate: number, dividendYield: number): void;
  setTimeSteps(years: number, steps: number, unevenness: number): void;
  setExercise(cash: number, shares: number, from: number, to: number, inside: boolean): void;
  setBoundary(side: number, value: number, discounted: boolean, exercisable: boolean, table: number): void;
  elapsedAfter(step: number): number;
  rollBack(first: number, end: number): void;
  nextNode(node: number, held: boolean): number;
  exerciseBoundaryCount(): number;
  exerciseBoundaryNode(index: number): number;
  exerciseBoundaryDirection(index: number): number;
  exerciseBoundaryDistance(index: number): number;
  exerciseBoundaryGhostValue(index: number): number;
  resumeExerciseBoundary(position: number, direction: number): void;
  sweepAbove(from: number, to: number, obstacle: number, last: number, down: number, middle: number, up: number): void;
}

let kernel: Kernel<TrinomialExports> | undefined;

export const trinomialKernel = (): Kernel<TrinomialExports> => (kernel ??= new Kernel('trinomial'));
