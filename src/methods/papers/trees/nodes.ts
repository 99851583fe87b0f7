import type { Range } from '../../../numerics/range.ts';
import { Kernel } from '../../../numerics/kernel.ts';
import type { Branches } from './mesh.ts';

export interface TreeKernel {
  stepBinomial(target: number, source: number, count: number, down: number, up: number): void;
  stepTrinomial(target: number, source: number, count: number, down: number, middle: number, up: number): void;
  exercise(values: number, spots: number, count: number, cash: number, shares: number): void;
}

/** A number for each node of one step: the index in kernel memory of the array for even steps, and for odd ones. */
export type NodeArray = readonly [number, number];

let loaded: Kernel<TreeKernel> | undefined;

/**
 * The nodes of a tree in the kernel's memory, which the next instance takes over. Layers count from 0 to `top`, and on
 * two branches a step of parity 0 has the even ones. The two ends of a span are read, but never stepped.
 */
export class TreeNodes {
  readonly doubles: Float64Array;
  readonly spots: NodeArray;
  readonly alive: NodeArray;
  readonly knockedIn: NodeArray;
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
    const pair = (i: number): NodeArray => [firstFree + i * this.length, firstFree + (i + 1) * this.length];
    [this.spots, this.alive, this.knockedIn] = [pair(0), pair(2), pair(4)];
    this.doubles = loaded.reserve(firstFree + 6 * this.length);
    this.kernel = loaded.exports;
  }

  /** The first layer from this one up that has a node. */
  nodeFrom(layer: number, parity: number): number {
    return layer + ((layer ^ parity) & this.shift);
  }

  indexOf(array: NodeArray, layer: number, parity: number): number {
    return array[parity] + (layer >> this.shift);
  }

  /** Sets the nodes of parity 0, and from them the ends of the span at parity 1. */
  fill(array: NodeArray, { low, high }: Range, valueAt: (layer: number) => number): void {
    const [first, last] = [this.nodeFrom(low, 0), this.nodeFrom(high + 1, 0) - this.stride];
    for (let layer = first; layer <= last; layer += this.stride) {
      this.doubles[this.indexOf(array, layer, 0)] = valueAt(layer);
    }
    this.doubles[this.indexOf(array, low, 1)] = this.doubles[this.indexOf(array, first, 0)];
    this.doubles[this.indexOf(array, high, 1)] = this.doubles[this.indexOf(array, last, 0)];
  }

  /** Gives the nodes of this parity from those of the other. The weights include the discount. */
  step(array: NodeArray, { low, high }: Range, parity: number, { down, middle, up }: Branches): void {
    const first = this.nodeFrom(low + 1, parity);
    const count = ((high - 1 - first) >> this.shift) + 1;
    const target = 8 * this.indexOf(array, first, parity);
    const source = 8 * this.indexOf(array, first - 1, 1 - parity);
    if (this.shift === 1) this.kernel.stepBinomial(target, source, count, down, up);
    else this.kernel.stepTrinomial(target, source, count, down, middle, up);
  }

  /** Raises the nodes of a span, ends included, to `cash + shares·spots`. */
  exercise(array: NodeArray, { low, high, cash, shares }: Range & Record<'cash' | 'shares', number>, parity: number) {
    if (low > high) return;
    const first = this.nodeFrom(low, parity);
    const count = ((high - first) >> this.shift) + 1;
    const spots = 8 * this.indexOf(this.spots, first, parity);
    this.kernel.exercise(8 * this.indexOf(array, first, parity), spots, count, cash, shares);
  }
}
