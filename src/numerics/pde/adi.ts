// The caller's side of the ADI kernel, assembly/adi.ts.
import { Kernel } from '../kernel.ts';
import type { FactorStencils } from './factor-stencil.ts';

interface AdiExports {
  prepareFactor(grid: number, points: number): void;
  prepareSpots(grid: number, peclet: number): void;
  step(grid: number, duration: number, implicitness: number): void;
}

// Each table's numbers for a spot node, a factor node and a node of the grid, in the order of the fields of
// assembly/adi/grid.ts.
const SPOT_TABLES = { spots: 1, volatilities: 1, drifts: 1, obstacle: 1, slopes: 3, eliminated: 8 };
const FACTOR_TABLES = {
  rates: 1,
  variances: 1,
  lowBoundary: 1,
  highBoundary: 1,
  generator: 6,
  mixed: 6,
  generatorTaps: 6,
  mixedTaps: 6,
  triangles: 6,
};
const GRID_TABLES = {
  values: 1,
  change: 1,
  couplings: 2,
  lifted: 2,
  explicit: 1,
  solution: 1,
  lowPivots: 1,
  highPivots: 1,
};
const COUNT_FIELDS = 5;
const HEADER_DOUBLES = 16;

/**
 * The scheme's θ. At 1 − 1/√2 it is L-stable along each direction, and so damps what a jump excites within a step. A
 * correlation ρ needs (1 + |ρ|)/6 or more to be stable, and ⅓ still halves the sharpest ripples in each step.
 */
export const implicitnessFor = (correlation: number): number =>
  Math.abs(correlation) <= 0.7 ? 1 - Math.SQRT1_2 : 1 / 3;

const total = (tables: Record<string, number>) => Object.values(tables).reduce((sum, size) => sum + size);
const even = (count: number) => count + (count & 1);

let loaded: Kernel<AdiExports> | undefined;

const bySize = new Map<number, AdiGrid>();
const [MAX_SIZES, MAX_FACTOR_NODES] = [256, 1024];

export interface GridShape {
  readonly spotNodes: number;
  readonly factorNodes: number;
  /** The sides whose values the caller gives at each step. */
  readonly dirichletSides: number;
  /** Whether the values must stay above the obstacle. */
  readonly american?: boolean;
  /** Whether it carries a density forwards. */
  readonly transposed?: boolean;
}

/** A grid of spot nodes by factor nodes in the kernel's memory. It starts at zero, and lasts until the next one is made. */
export class AdiGrid {
  /** By spot node. */
  readonly spots: Float64Array;
  readonly volatilities: Float64Array;
  /** The drift of log spot against the moving nodes, without the short rate or Itô's term. */
  readonly drifts: Float64Array;
  readonly obstacle: Float64Array;
  /** Three a spot node, which `prepare` sets for the pricing equation. */
  readonly slopes: Float64Array;
  /** By factor node. */
  readonly rates: Float64Array;
  readonly variances: Float64Array;
  /** On a Dirichlet side the values after the next step, and on any other a source term. */
  readonly lowBoundary: Float64Array;
  readonly highBoundary: Float64Array;
  /** By spot node, and within that by factor node. */
  readonly values: Float64Array;
  private readonly exports: AdiExports;
  private readonly address: number;
  private readonly header: Int32Array;
  private readonly addresses: number[] = [];
  private readonly generator: Float64Array;
  private readonly mixed: Float64Array;

  /** The same but for its tables, which hold what the last grid left. Daily fixings open thousands of a few sizes. */
  static uncleared(shape: GridShape): AdiGrid {
    const key = shape.spotNodes * MAX_FACTOR_NODES + shape.factorNodes;
    let grid = bySize.get(key);
    // Memory that grows leaves its old views empty.
    if (grid?.values.length) grid.open(shape);
    else {
      if (bySize.size >= MAX_SIZES) bySize.clear();
      bySize.set(key, (grid = new AdiGrid(shape)));
    }
    return grid;
  }

  constructor(shape: GridShape) {
    const { spotNodes, factorNodes } = shape;
    const kernel = (loaded ??= new Kernel<AdiExports>('adi'));
    const { firstFree: start, exports } = kernel;
    // Strips are swept two at a time, so there may be a spare one.
    const gridNodes = spotNodes * (factorNodes + (factorNodes & 2));
    const tables =
      total(SPOT_TABLES) * (spotNodes + 1) + total(FACTOR_TABLES) * factorNodes + total(GRID_TABLES) * gridNodes;
    const doubles = kernel.reserve(start + HEADER_DOUBLES + tables).fill(0, start, start + HEADER_DOUBLES + tables);
    this.header = new Int32Array(doubles.buffer, 8 * start, 2 * HEADER_DOUBLES);
    let next = start + HEADER_DOUBLES;
    const allocate = (size: number) => {
      this.addresses.push(8 * next);
      const table = doubles.subarray(next, next + size);
      next += even(size);
      return table;
    };
    [this.spots, this.volatilities, this.drifts, this.obstacle, this.slopes] = Object.values(SPOT_TABLES).map((size) =>
      allocate(size * spotNodes),
    );
    [this.rates, this.variances, this.lowBoundary, this.highBoundary, this.generator, this.mixed] = Object.values(
      FACTOR_TABLES,
    ).map((size) => allocate(size * factorNodes));
    [this.values] = Object.values(GRID_TABLES).map((size) =>
      allocate(size * gridNodes).subarray(0, spotNodes * factorNodes),
    );
    this.exports = exports;
    this.address = 8 * start;
    this.open(shape);
  }

  private open({ spotNodes, factorNodes, dirichletSides, american = false, transposed = false }: GridShape): void {
    const { header, addresses } = this;
    header[0] = spotNodes;
    header[1] = factorNodes;
    header[2] = dirichletSides;
    header[3] = Number(american);
    header[4] = Number(transposed);
    for (let table = 0; table < addresses.length; table++) header[COUNT_FIELDS + table] = addresses[table];
  }

  setStencils({ generator, mixed }: FactorStencils): void {
    this.generator.set(generator);
    this.mixed.set(mixed);
    this.exports.prepareFactor(this.address, generator.length / this.rates.length);
  }

  /** Builds the differences along the spot from the tables by spot node and by factor node. */
  prepare(peclet: number): void {
    this.exports.prepareSpots(this.address, peclet);
  }

  step(duration: number, implicitness = 1 / 3): void {
    this.exports.step(this.address, duration, implicitness);
  }
}
