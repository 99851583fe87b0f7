import { Kernel } from '../../../../numerics/kernel.ts';

/** The exports of ../assembly/lattice.ts, which documents them. Addresses are in bytes. */
export interface LatticeExports {
  setArrays(first: number, stride: number, cells: number): void;
  setFrame(low: number, lowRate: number, spacing: number, spacingRate: number): void;
  setMarket(volatility: number, rate: number, dividendYield: number): void;
  setClock(years: number, steps: number, unevenness: number): void;
  setExercise(cash: number, shares: number, from: number, to: number, inside: boolean): void;
  setEdge(side: number, value: number, discounted: boolean, exercisable: boolean, table: number): void;
  elapsedAfter(step: number): number;
  march(first: number, end: number): void;
  frontCount(): number;
  frontNode(index: number): number;
  frontDirection(index: number): number;
  frontDistance(index: number): number;
  sweepAbove(from: number, to: number, obstacle: number, last: number, down: number, middle: number, up: number): void;
}

let kernel: Kernel<LatticeExports> | undefined;

export const latticeKernel = (): Kernel<LatticeExports> => (kernel ??= new Kernel('trinomial'));
