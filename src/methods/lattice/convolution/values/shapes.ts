// Smooth functions of log spot, with a value in each lane.
import { cumDividend, exDividend, type Interval } from '../../../../market/interval.ts';
import { depthAt, type SingularZone, type Submesh } from '../grid/singularities.ts';
import { type MemoryBlock, depthFor, type NestedGrid, type NestedMesh } from '../grid/grid.ts';

export interface LaneFunction {
  readonly singularities: readonly SingularZone[];
  /** The memory that it reads. */
  readonly block: MemoryBlock | undefined;
  /** Writes its values at the nodes `first` to `last` of a depth. */
  sample(grid: NestedGrid, depth: number, first: number, last: number, to: number): void;
}

/** Interpolates a function's values at one log spot. */
export function sampleAt(shape: LaneFunction, grid: NestedGrid, x: number, to: number): void {
  const { top, filters, resolution } = grid;
  const { half, radius } = resolution;
  const depth = depthAt(shape.singularities, x, radius, grid);
  const node = grid.nodeAt(depth, x);
  const points = 2 * half + 1;
  const nearest = Math.round(node);
  const values = grid.take(points);
  const weights = grid.take(points);
  shape.sample(grid, depth, nearest - half, nearest + half, values);
  filters.polynomialWeights(weights, points, grid.lagrange, points, node - nearest);
  filters.filter(to, 1, 1, values, 1, weights, points);
  grid.top = top;
}

/** A number for each lane, or one for all. */
type ByLane = number | readonly number[];

const inLane = (numbers: ByLane, lane: number): number => (typeof numbers === 'number' ? numbers : numbers[lane]);

/** factor·exp(exponent·(x − anchor)) */
export class Exponential implements LaneFunction {
  readonly singularities = [];
  readonly block = undefined;

  constructor(
    private readonly factor: ByLane,
    private readonly exponent: ByLane = 0,
    readonly anchor = 0,
  ) {}

  sample(grid: NestedGrid, depth: number, first: number, last: number, to: number): void {
    grid.filters.fill(to, last - first + 1, 1);
    this.multiply(grid, depth, first, last, to);
  }

  multiply(grid: NestedGrid, depth: number, first: number, last: number, to: number): void {
    const numbers = grid.take(2);
    const { doubles, lanes, filters } = grid;
    for (let lane = 0; lane < lanes; lane++) {
      doubles[numbers + lane] = inLane(this.factor, lane);
      doubles[numbers + lanes + lane] = inLane(this.exponent, lane);
    }
    const start = grid.logSpotOf(depth, first) - this.anchor;
    filters.timesExponential(to, last - first + 1, numbers, start, grid.spacingAt(depth));
    grid.top = numbers;
  }
}

/** Values on nested meshes: one at depth 0, and refined ones around the singularities. */
export class NestedValues implements LaneFunction {
  constructor(
    readonly singularities: readonly SingularZone[],
    readonly block: MemoryBlock,
    /** By depth, and then rising. */
    private readonly submeshes: readonly Submesh[],
  ) {}

  sample(grid: NestedGrid, depth: number, first: number, last: number, to: number): void {
    const { lanes, filters } = grid;
    let next = first;
    for (const submesh of this.submeshes) {
      if (submesh.depth !== depth) continue;
      const from = Math.max(submesh.first, next);
      const until = Math.min(submesh.last, last);
      if (from > until) continue;
      if (from > next) this.infer(grid, depth, next, from - 1, to + (next - first) * lanes);
      const stored = this.block.address + submesh.offset + (from - submesh.first) * lanes;
      filters.copy(to + (from - first) * lanes, 1, until - from + 1, stored, 1);
      next = until + 1;
    }
    if (next <= last) this.infer(grid, depth, next, last, to + (next - first) * lanes);
  }

  /** Nodes that are not stored are interpolated from the next coarser mesh. Beyond the coarsest, values are flat. */
  private infer(grid: NestedGrid, depth: number, first: number, last: number, to: number): void {
    const { lanes, filters } = grid;
    if (depth === 0) {
      const submesh = this.submeshes[0];
      const end = last < submesh.first ? 0 : submesh.last - submesh.first;
      filters.copy(to, 1, last - first + 1, this.block.address + submesh.offset + end * lanes, 0);
      return;
    }
    const { half } = grid.resolution;
    const low = (first >> 1) - half + 1;
    const high = (last >> 1) + half;
    const coarse = grid.take(high - low + 1);
    this.sample(grid, depth - 1, low, high, coarse);
    const even = first + (first & 1);
    const odd = first | 1;
    filters.copy(to + (even - first) * lanes, 2, ((last - even) >> 1) + 1, coarse + (even / 2 - low) * lanes, 1);
    filters.filter(to + (odd - first) * lanes, 2, ((last - odd) >> 1) + 1, coarse, 1, grid.midpoint, 2 * half);
    grid.top = coarse;
  }
}

export function scaled(shape: LaneFunction, weight: number): LaneFunction {
  const factor = new Exponential(weight);
  const sample: LaneFunction['sample'] = (grid, depth, first, last, to) => {
    shape.sample(grid, depth, first, last, to);
    factor.multiply(grid, depth, first, last, to);
  };
  return { singularities: shape.singularities, block: shape.block, sample };
}

/** A shape mirrored in the anchor of an exponential, and multiplied by it. */
export function imageOf(shape: LaneFunction, weight: Exponential): LaneFunction {
  const sample: LaneFunction['sample'] = (grid, depth, first, last, to) => {
    const { top, lanes, filters, resolution } = grid;
    const twice = 2 * grid.nodeAt(depth, weight.anchor);
    const count = last - first + 1;
    const points = 2 * resolution.half + 1;
    const nearest = Math.round(twice) | 0;
    const values = grid.take(count + points - 1);
    const weights = grid.take(points);
    shape.sample(grid, depth, nearest - last - resolution.half, nearest - first + resolution.half, values);
    filters.polynomialWeights(weights, points, grid.lagrange, points, twice - nearest);
    filters.filter(to, 1, count, values + (count - 1) * lanes, -1, weights, points);
    weight.multiply(grid, depth, first, last, to);
    grid.top = top;
  };
  const singularities = shape.singularities.map(({ low, high, variance, depth }) => ({
    low: 2 * weight.anchor - high,
    high: 2 * weight.anchor - low,
    variance,
    depth,
  }));
  return { singularities, block: shape.block, sample };
}

export const logSpotBefore = (dividend: Interval, x: number): number =>
  x === -Infinity ? x : Math.log(cumDividend(dividend, Math.exp(x)));

/** Caps the refinement. A dividend compresses more only where it takes nearly all of the spot, which plans exclude. */
const MAX_COMPRESSION = 8;

/** A shape as seen an instant before a dividend. */
export function beforeDividend(shape: LaneFunction, dividend: Interval, mesh: NestedMesh): LaneFunction {
  const sample: LaneFunction['sample'] = (grid, depth, first, last, to) => {
    for (let node = first; node <= last; node++) {
      const after = Math.log(exDividend(dividend, Math.exp(grid.logSpotOf(depth, node))));
      sampleAt(shape, grid, Math.max(after, mesh.domain.low), to + (node - first) * grid.lanes);
    }
  };
  const singularities = shape.singularities.map(({ low, high, ...after }) => {
    // A cash dividend compresses low log spots, so singularities there become sharper.
    const variance = after.variance / Math.min(1 + dividend.dividend * Math.exp(-low), MAX_COMPRESSION) ** 2;
    const depth = Math.max(after.depth, depthFor(mesh, variance));
    return { low: logSpotBefore(dividend, low), high: logSpotBefore(dividend, high), variance, depth };
  });
  return { singularities, block: shape.block, sample };
}
