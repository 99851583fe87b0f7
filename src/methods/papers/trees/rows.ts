import type { Range } from '../../../numerics/range.ts';
import { Kernel } from '../../../numerics/kernel.ts';
import type { Branches } from './mesh.ts';

export interface TreeKernel {
  stepBinomial(target: number, source: number, count: number, down: number, up: number): void;
  stepTrinomial(target: number, source: number, count: number, down: number, middle: number, up: number): void;
  exercise(values: number, spots: number, count: number, cash: number, shares: number): void;
}

/** A number for each node of one step: the index in kernel memory of the row for even steps, and for odd ones. */
export type Row = readonly [number, number];

let loaded: Kernel<TreeKernel> | undefined;

/**
 * The nodes of a tree in the kernel's memory, which the next Rows takes over. Layers count from 0 to `top`, and on
 * two branches a step of parity 0 has the even ones. The two ends of a span are read, but never stepped.
 */
export class Rows {
  readonly doubles: Float64Array;
  readonly spots: Row;
  readonly alive: Row;
  readonly knockedIn: Row;
  /** The layers from one node to the next. */
  readonly stride: number;
  private readonly kernel: TreeKernel;
  private readonly length: number;
  private readonly shift: number;

  constructor(top: number, branches: 2 | 3) {
    loaded ??= new Kernel<TreeKernel>('tree');
    const { firstFree } = loaded;
    this.shift = branches === 2 ? 1 : 0;
    this.stride = 1 << this.shift;
    this.length = (top >> this.shift) + 1;
    const row = (index: number): Row => [firstFree + index * this.length, firstFree + (index + 1) * this.length];
    [this.spots, this.alive, this.knockedIn] = [row(0), row(2), row(4)];
    this.doubles = loaded.reserve(firstFree + 6 * this.length);
    this.kernel = loaded.exports;
  }

  /** The first layer from this one up that has a node. */
  nodeFrom(layer: number, parity: number): number {
    return layer + ((layer ^ parity) & this.shift);
  }

  indexOf(row: Row, layer: number, parity: number): number {
    return row[parity] + (layer >> this.shift);
  }

  /** Sets the nodes of parity 0, and from them the ends of the span at parity 1. */
  fill(row: Row, { low, high }: Range, valueAt: (layer: number) => number): void {
    const [first, last] = [this.nodeFrom(low, 0), this.nodeFrom(high + 1, 0) - this.stride];
    for (let layer = first; layer <= last; layer += this.stride) {
      this.doubles[this.indexOf(row, layer, 0)] = valueAt(layer);
    }
    this.doubles[this.indexOf(row, low, 1)] = this.doubles[this.indexOf(row, first, 0)];
    this.doubles[this.indexOf(row, high, 1)] = this.doubles[this.indexOf(row, last, 0)];
  }

  /** Gives the nodes of this parity from those of the other. The weights include the discount. */
  step(row: Row, { low, high }: Range, parity: number, { down, middle, up }: Branches): void {
    const first = this.nodeFrom(low + 1, parity);
    const count = ((high - 1 - first) >> this.shift) + 1;
    const target = 8 * this.indexOf(row, first, parity);
    const source = 8 * this.indexOf(row, first - 1, 1 - parity);
    if (this.shift === 1) this.kernel.stepBinomial(target, source, count, down, up);
    else this.kernel.stepTrinomial(target, source, count, down, middle, up);
  }

  /** Raises the nodes of a span, ends included, to `cash + shares·spots`. */
  exercise(row: Row, { low, high }: Range, parity: number, { cash, shares }: { cash: number; shares: number }): void {
    if (low > high) return;
    const first = this.nodeFrom(low, parity);
    const count = ((high - first) >> this.shift) + 1;
    const spots = 8 * this.indexOf(this.spots, first, parity);
    this.kernel.exercise(8 * this.indexOf(row, first, parity), spots, count, cash, shares);
  }
}
