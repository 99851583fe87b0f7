// The nested grids that all dates share, and the kernel's memory for one pass over them.
import type { Range } from '../../../../numerics/range.ts';
import { convolutionKernel } from './kernel.ts';
import { type FilterResolution, resolutionAt, tablesAt } from './resolution.ts';

export interface NestedMesh {
  /** The log spots that paths can reach. */
  readonly domain: Range;
  /** The log spot of node 0. */
  readonly origin: number;
  /** The standard deviation that depth 0 resolves. Each further depth halves the spacing. */
  readonly coarsest: number;
}

/** Nodes in the kernel's memory that outlive a call. `keep` may move them. */
export interface MemoryBlock {
  address: number;
  readonly size: number;
}

/** The largest shift that keeps 1 << depth a positive 32-bit integer. */
const MAX_DEPTH = 30;

/** Doubles. Memory is compacted only after this much has been taken, which the processor's cache still holds. */
const MAX_GARBAGE = 30_000;

export const depthFor = ({ coarsest }: Pick<NestedMesh, 'coarsest'>, variance: number): number =>
  32 - Math.clz32(Math.ceil(coarsest / Math.sqrt(variance)) - 1);

export class NestedGrid {
  private readonly kernel = convolutionKernel();
  readonly filters = this.kernel.exports;
  readonly mesh: NestedMesh;
  readonly resolution: FilterResolution;
  /** Doubles to a node: one for each market. An even number. */
  readonly lanes: number;
  /** The first free address. Memory is a stack: a temporary is freed by restoring this. */
  top = this.kernel.firstFree;
  // The addresses of `FilterTables`.
  readonly lagrange: number;
  readonly jump: number;
  readonly midpoint: number;
  readonly restriction: number;
  private readonly spacing: number;
  private readonly bottom: number;
  private kept: number;

  constructor(mesh: NestedMesh, level: number, lanes: number) {
    this.mesh = mesh;
    this.resolution = resolutionAt(level);
    this.lanes = lanes;
    this.spacing = mesh.coarsest / this.resolution.density;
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

  get needsCompacting(): boolean {
    return this.top - this.kept > MAX_GARBAGE;
  }

  /** Frees all blocks but these. */
  keep(blocks: Iterable<MemoryBlock>): void {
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

  logSpotOf(depth: number, node: number): number {
    return this.mesh.origin + node * this.spacingAt(depth);
  }

  /** The fractional node index of a log spot. */
  nodeAt(depth: number, x: number): number {
    return ((x - this.mesh.origin) * (1 << depth)) / this.spacing;
  }

  /** The greatest depth at which this many nodes span a distance. */
  depthSpanning(nodes: number, distance: number): number {
    const ratio = distance > 0 ? (nodes * this.spacing) / distance : Infinity;
    return 31 - Math.clz32(Math.max(1, Math.min(ratio, 1 << MAX_DEPTH)));
  }
}
