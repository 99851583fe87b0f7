// Smooth functions of log spot, with a value in each lane.
import { cumDividend, exDividend, type Interval } from '../../../../market/interval.ts';
import { depthAt, type Feature, type Patch } from '../grid/features.ts';
import { type Block, depthFor, type Grid } from '../grid/grid.ts';

export interface Shape {
  readonly features: readonly Feature[];
  /** The memory that it reads. */
  readonly block: Block | undefined;
  /** Writes its values at the nodes `first` to `last` of a depth. */
  sample(grid: Grid, depth: number, first: number, last: number, to: number): void;
}

/** Writes a shape's values at one place. */
export function sampleAt(shape: Shape, grid: Grid, place: number, to: number): void {
  const { top, filters, resolution } = grid;
  const { half, radius } = resolution;
  const depth = depthAt(shape.features, place, radius, grid);
  const node = grid.nodeAt(depth, place);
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
export class Exponential implements Shape {
  readonly features = [];
  readonly block = undefined;
  readonly anchor: number;
  private readonly factor: ByLane;
  private readonly exponent: ByLane;

  constructor(factor: ByLane, exponent: ByLane = 0, anchor = 0) {
    this.factor = factor;
    this.exponent = exponent;
    this.anchor = anchor;
  }

  sample(grid: Grid, depth: number, first: number, last: number, to: number): void {
    grid.filters.fill(to, last - first + 1, 1);
    this.multiply(grid, depth, first, last, to);
  }

  multiply(grid: Grid, depth: number, first: number, last: number, to: number): void {
    const numbers = grid.take(2);
    const { doubles, lanes, filters } = grid;
    for (let lane = 0; lane < lanes; lane++) {
      doubles[numbers + lane] = inLane(this.factor, lane);
      doubles[numbers + lanes + lane] = inLane(this.exponent, lane);
    }
    const start = grid.placeOf(depth, first) - this.anchor;
    filters.timesExponential(to, last - first + 1, numbers, start, grid.spacingAt(depth));
    grid.top = numbers;
  }
}

/** Values on nested grids: one patch at depth 0, and finer ones around the features. */
export class Nested implements Shape {
  readonly features: readonly Feature[];
  readonly block: Block;
  /** By depth, and then rising. */
  private readonly patches: readonly Patch[];

  constructor(features: readonly Feature[], block: Block, patches: readonly Patch[]) {
    this.features = features;
    this.block = block;
    this.patches = patches;
  }

  sample(grid: Grid, depth: number, first: number, last: number, to: number): void {
    const { lanes, filters } = grid;
    let next = first;
    for (const patch of this.patches) {
      if (patch.depth !== depth) continue;
      const from = Math.max(patch.first, next);
      const until = Math.min(patch.last, last);
      if (from > until) continue;
      if (from > next) this.infer(grid, depth, next, from - 1, to + (next - first) * lanes);
      const stored = this.block.address + patch.offset + (from - patch.first) * lanes;
      filters.copy(to + (from - first) * lanes, 1, until - from + 1, stored, 1);
      next = until + 1;
    }
    if (next <= last) this.infer(grid, depth, next, last, to + (next - first) * lanes);
  }

  /** Nodes that are not stored come from the next coarser grid. Past the coarsest, the values stay level. */
  private infer(grid: Grid, depth: number, first: number, last: number, to: number): void {
    const { lanes, filters } = grid;
    if (depth === 0) {
      const patch = this.patches[0];
      const end = last < patch.first ? 0 : patch.last - patch.first;
      filters.copy(to, 1, last - first + 1, this.block.address + patch.offset + end * lanes, 0);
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

/** A shape mirrored in the anchor of an exponential, and multiplied by it. */
export class Image implements Shape {
  readonly features: readonly Feature[];
  readonly block: Block | undefined;
  private readonly shape: Shape;
  private readonly weight: Exponential;

  constructor(shape: Shape, weight: Exponential) {
    const twice = 2 * weight.anchor;
    this.features = shape.features.map(({ low, high, variance, depth }) => ({
      low: twice - high,
      high: twice - low,
      variance,
      depth,
    }));
    this.block = shape.block;
    this.shape = shape;
    this.weight = weight;
  }

  sample(grid: Grid, depth: number, first: number, last: number, to: number): void {
    const { top, lanes, filters, resolution } = grid;
    const twice = 2 * grid.nodeAt(depth, this.weight.anchor);
    const count = last - first + 1;
    const points = 2 * resolution.half + 1;
    const nearest = Math.round(twice) | 0;
    const values = grid.take(count + points - 1);
    const weights = grid.take(points);
    this.shape.sample(grid, depth, nearest - last - resolution.half, nearest - first + resolution.half, values);
    filters.polynomialWeights(weights, points, grid.lagrange, points, twice - nearest);
    filters.filter(to, 1, count, values + (count - 1) * lanes, -1, weights, points);
    this.weight.multiply(grid, depth, first, last, to);
    grid.top = top;
  }
}

export const placeBefore = (dividend: Interval, place: number): number =>
  place === -Infinity ? place : Math.log(cumDividend(dividend, Math.exp(place)));

/** A dividend squeezes more only where it takes nearly all of the spot, and a plan has no such paths that count. */
const MOST_SQUEEZE = 8;

/** A shape as seen an instant before a dividend. */
export class CumDividend implements Shape {
  readonly features: readonly Feature[];
  readonly block: Block | undefined;
  private readonly shape: Shape;
  private readonly dividend: Interval;

  constructor(shape: Shape, dividend: Interval, grid: Grid) {
    this.features = shape.features.map((feature) => {
      // Cash squeezes low spots together in log spot.
      const variance = feature.variance / Math.min(1 + dividend.dividend * Math.exp(-feature.low), MOST_SQUEEZE) ** 2;
      const depth = Math.max(feature.depth, depthFor(grid.frame, variance));
      return { low: placeBefore(dividend, feature.low), high: placeBefore(dividend, feature.high), variance, depth };
    });
    this.block = shape.block;
    this.shape = shape;
    this.dividend = dividend;
  }

  sample(grid: Grid, depth: number, first: number, last: number, to: number): void {
    for (let node = first; node <= last; node++) {
      const after = Math.log(exDividend(this.dividend, Math.exp(grid.placeOf(depth, node))));
      sampleAt(this.shape, grid, Math.max(after, grid.frame.domain.low), to + (node - first) * grid.lanes);
    }
  }
}
