import { Kernel } from '../kernel.ts';
import type { Stencils } from '../../methods/lattice/pde/mesh/factor-grid.ts';

interface AdiExports {
  prepareLines(sheet: number): void;
  prepareSpots(sheet: number, peclet: number): void;
  step(sheet: number, duration: number, implicitness: number): void;
}

/** The edges of a grid, as flags. */
export const LOW = 1;
export const HIGH = 2;

// Each table's numbers a row and a line, in the order of the fields of assembly/adi/grid.ts.
const ROW_TABLES = { spots: 1, volatilities: 1, drifts: 1, obstacle: 1, slopes: 3 };
const LINE_TABLES = {
  rates: 1,
  variances: 1,
  lowEdge: 1,
  highEdge: 1,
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
  readonly rows: number;
  readonly lines: number;
  /** The edges whose values the caller gives at each step. */
  readonly givenEdges: number;
  /** The edges from which exercise regions may spread; 0 without American exercise. */
  readonly exerciseEdges: number;
  /** Whether it carries a density forwards. */
  readonly transposed?: boolean;
}

/** A grid of spots by lines in the kernel's memory. It starts at zero, and lasts until the next one is made. */
export class AdiGrid {
  /** By row. */
  readonly spots: Float64Array;
  readonly volatilities: Float64Array;
  /** By row, the drift of log spot against the grid, without the short rate or Itô's term. */
  readonly drifts: Float64Array;
  readonly obstacle: Float64Array;
  /** Three a row, which `prepare` sets for the pricing equation. */
  readonly slopes: Float64Array;
  /** By line. */
  readonly rates: Float64Array;
  readonly variances: Float64Array;
  /** By line: a given edge's values after the next step, and for any other a source term. */
  readonly lowEdge: Float64Array;
  readonly highEdge: Float64Array;
  /** Row after row. */
  readonly values: Float64Array;
  private readonly exports: AdiExports;
  private readonly address: number;
  private readonly generator: Float64Array;
  private readonly mixed: Float64Array;

  constructor({ rows, lines, givenEdges, exerciseEdges, transposed = false }: GridShape) {
    const kernel = (loaded ??= new Kernel<AdiExports>('adi'));
    const { firstFree: start, exports } = kernel;
    const tables = total(ROW_TABLES) * (rows + 1) + (total(LINE_TABLES) + GRID_TABLES * (rows + 2)) * lines;
    const doubles = kernel.reserve(start + HEADER_DOUBLES + tables).fill(0, start, start + HEADER_DOUBLES + tables);
    const header = new Int32Array(doubles.buffer, 8 * start, 2 * HEADER_DOUBLES);
    header.set([rows, lines, givenEdges, exerciseEdges, Number(transposed)]);
    let field = COUNT_FIELDS;
    let next = start + HEADER_DOUBLES;
    const place = (size: number) => {
      header[field++] = 8 * next;
      const table = doubles.subarray(next, next + size);
      next += even(size);
      return table;
    };
    [this.spots, this.volatilities, this.drifts, this.obstacle, this.slopes] = Object.values(ROW_TABLES).map((size) =>
      place(size * rows),
    );
    [this.rates, this.variances, this.lowEdge, this.highEdge, this.generator, this.mixed] = Object.values(
      LINE_TABLES,
    ).map((size) => place(size * lines));
    [this.values] = Array.from({ length: GRID_TABLES }, () => {
      next += lines;
      return place((rows + 1) * lines).subarray(0, rows * lines);
    });
    this.exports = exports;
    this.address = 8 * start;
  }

  setStencils({ generator, mixed }: Stencils): void {
    this.generator.set(generator);
    this.mixed.set(mixed);
    this.exports.prepareLines(this.address);
  }

  /** Builds the differences along the spot from the tables by row and by line. */
  prepare(peclet: number): void {
    this.exports.prepareSpots(this.address, peclet);
  }

  step(duration: number): void {
    this.exports.step(this.address, duration, IMPLICITNESS);
  }
}
