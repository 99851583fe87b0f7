// The caller's side of the ADI kernel, assembly/adi.ts.
import { Kernel } from '../kernel.ts';
import type { FactorStencils } from './factor-stencil.ts';

interface AdiExports {
  prepareFactor(grid: number): void;
  prepareSpots(grid: number, peclet: number): void;
  step(grid: number, duration: number, implicitness: number): void;
}

// Each table's numbers for a spot node and for a factor node, in the order of the fields of assembly/adi/grid.ts.
const SPOT_TABLES = { spots: 1, volatilities: 1, drifts: 1, obstacle: 1, slopes: 3 };
const FACTOR_TABLES = {
  rates: 1,
  variances: 1,
  lowBoundary: 1,
  highBoundary: 1,
  generator: 5,
  mixed: 5,
  taps: 12,
  triangles: 5,
  block: 32,
};
const GRID_TABLES = 8;
const COUNT_FIELDS = 5;
const HEADER_DOUBLES = 16;

/** The least θ that is stable for every correlation. Unlike ½, it damps what a jump in the payoff excites. */
const IMPLICITNESS = 1 / 3;

const total = (tables: Record<string, number>) => Object.values(tables).reduce((sum, size) => sum + size);
const even = (count: number) => count + (count & 1);

let loaded: Kernel<AdiExports> | undefined;

export interface GridShape {
  readonly spotNodes: number;
  readonly factorNodes: number;
  /** The sides whose values the caller gives at each step. */
  readonly dirichletSides: number;
  /** The sides from which exercise regions may spread; 0 without American exercise. */
  readonly exerciseSides: number;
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
  private readonly generator: Float64Array;
  private readonly mixed: Float64Array;

  constructor({ spotNodes, factorNodes, dirichletSides, exerciseSides, transposed = false }: GridShape) {
    const kernel = (loaded ??= new Kernel<AdiExports>('adi'));
    const { firstFree: start, exports } = kernel;
    const tables =
      total(SPOT_TABLES) * (spotNodes + 1) + (total(FACTOR_TABLES) + GRID_TABLES * (spotNodes + 2)) * factorNodes;
    const doubles = kernel.reserve(start + HEADER_DOUBLES + tables).fill(0, start, start + HEADER_DOUBLES + tables);
    const header = new Int32Array(doubles.buffer, 8 * start, 2 * HEADER_DOUBLES);
    header.set([spotNodes, factorNodes, dirichletSides, exerciseSides, Number(transposed)]);
    let field = COUNT_FIELDS;
    let next = start + HEADER_DOUBLES;
    const allocate = (size: number) => {
      header[field++] = 8 * next;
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
    [this.values] = Array.from({ length: GRID_TABLES }, () => {
      next += factorNodes;
      return allocate((spotNodes + 1) * factorNodes).subarray(0, spotNodes * factorNodes);
    });
    this.exports = exports;
    this.address = 8 * start;
  }

  setStencils({ generator, mixed }: FactorStencils): void {
    this.generator.set(generator);
    this.mixed.set(mixed);
    this.exports.prepareFactor(this.address);
  }

  /** Builds the differences along the spot from the tables by spot node and by factor node. */
  prepare(peclet: number): void {
    this.exports.prepareSpots(this.address, peclet);
  }

  step(duration: number): void {
    this.exports.step(this.address, duration, IMPLICITNESS);
  }
}
