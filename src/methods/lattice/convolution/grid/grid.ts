// The nested grids that all dates share, and the kernel's memory for one pass over them.
import type { Range } from '../../../../numerics/range.ts';
import { convolutionKernel } from './kernel.ts';
import { type Resolution, resolutionAt, tablesAt } from './resolution.ts';

export interface Frame {
  /** The log spots that paths can reach. */
  readonly domain: Range;
  /** The log spot of node 0. */
  readonly origin: number;
  /** The standard deviation that depth 0 resolves. Each further depth halves the spacing. */
  readonly coarsest: number;
}

/** Nodes in the kernel's memory that outlive a call. `keep` may move them. */
export interface Block {
  address: number;
  readonly size: number;
}

const DEEPEST = 30;

/** Doubles. What is no longer needed is left lying until there is this much, which the processor's cache holds. */
const LITTER = 30_000;

export const depthFor = ({ coarsest }: Pick<Frame, 'coarsest'>, variance: number): number =>
  32 - Math.clz32(Math.ceil(coarsest / Math.sqrt(variance)) - 1);

export class Grid {
  private readonly kernel = convolutionKernel();
  readonly filters = this.kernel.exports;
  readonly frame: Frame;
  readonly resolution: Resolution;
  /** Doubles to a node: one for each market. An even number. */
  readonly lanes: number;
  /** The first free address. Memory is a stack: whoever takes some for a while puts this back. */
  top = this.kernel.firstFree;
  // The addresses of `Tables`.
  readonly lagrange: number;
  readonly jump: number;
  readonly midpoint: number;
  readonly restriction: number;
  private readonly spacing: number;
  private readonly bottom: number;
  private kept: number;

  constructor(frame: Frame, level: number, lanes: number) {
    this.frame = frame;
    this.resolution = resolutionAt(level);
    this.lanes = lanes;
    this.spacing = frame.coarsest / this.resolution.density;
    this.filters.setLanes(lanes);
    const { lagrange, jump, midpoint, restriction } = tablesAt(level);
    this.lagrange = this.put(lagrange);
    this.jump = this.put(jump);
    this.midpoint = this.putInEveryLane(midpoint);
    this.restriction = this.putInEveryLane(restriction);
    this.bottom = this.kept = this.top;
  }

  /** `take` may replace this view. */
  get doubles(): Float64Array {
    return this.kernel.doubles;
  }

  take(nodes: number): number {
    const address = this.top;
    this.kernel.reserve((this.top += nodes * this.lanes));
    return address;
  }

  private put(numbers: Float64Array): number {
    const address = this.take(Math.ceil(numbers.length / this.lanes));
    this.doubles.set(numbers, address);
    return address;
  }

  private putInEveryLane(numbers: Float64Array): number {
    const address = this.take(numbers.length);
    numbers.forEach((number, node) => {
      this.filters.fill(address + node * this.lanes, 1, number);
    });
    return address;
  }

  get isLittered(): boolean {
    return this.top - this.kept > LITTER;
  }

  /** Frees all blocks but these. */
  keep(blocks: Iterable<Block>): void {
    this.top = this.bottom;
    for (const block of [...new Set(blocks)].sort((one, other) => one.address - other.address)) {
      this.doubles.copyWithin(this.top, block.address, block.address + block.size);
      block.address = this.top;
      this.top += block.size;
    }
    this.kept = this.top;
  }

  spacingAt(depth: number): number {
    return this.spacing / (1 << depth);
  }

  placeOf(depth: number, node: number): number {
    return this.frame.origin + node * this.spacingAt(depth);
  }

  /** With a fraction. */
  nodeAt(depth: number, place: number): number {
    return ((place - this.frame.origin) * (1 << depth)) / this.spacing;
  }

  /** The greatest depth at which this many nodes span a distance. */
  depthSpanning(nodes: number, distance: number): number {
    const ratio = distance > 0 ? (nodes * this.spacing) / distance : Infinity;
    return 31 - Math.clz32(Math.max(1, Math.min(ratio, 1 << DEEPEST)));
  }
}
