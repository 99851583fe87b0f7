import { Kernel } from '../../../numerics/kernel.ts';
import type { RateGrid } from './plan/rate-grid.ts';

interface AdiExports {
  prepareRates(sheet: number): void;
  prepareSpots(sheet: number, volatility: number, peclet: number): void;
  step(sheet: number, duration: number, implicitness: number): void;
}

/** The edges of a grid, as flags. */
export const LOW = 1;
export const HIGH = 2;

// Each table's numbers a row and a line, in the order of the fields of assembly/adi/grid.ts.
const ROW_TABLES = { spots: 1, drifts: 1, obstacle: 1, slopes: 2 };
const LINE_TABLES = { rates: 1, lowEdge: 1, highEdge: 1, generator: 5, mixed: 5, taps: 12, factors: 5, block: 32 };
const GRID_TABLES = 9;
const COUNT_FIELDS = 4;
const HEADER_DOUBLES = 16;

/** The least θ that is stable for every correlation. Unlike ½, it damps what a jump in the payoff excites. */
const IMPLICITNESS = 1 / 3;
/** Central differences ripple beyond a cell Péclet number of 1, but up to this they err less than added diffusion. */
const PECLET = 8;

const total = (tables: Record<string, number>) => Object.values(tables).reduce((sum, size) => sum + size);
const even = (count: number) => count + (count & 1);

let loaded: Kernel<AdiExports> | undefined;

export interface GridShape {
  readonly rows: number;
  /** The edges whose values the caller gives at each step. */
  readonly givenEdges: number;
  /** The edges from which exercise regions may spread; 0 without American exercise. */
  readonly exerciseEdges: number;
}

/** A grid of spots by rates in the kernel's memory. It starts at zero, and lasts until the next one is made. */
export class AdiGrid {
  /** By row. */
  readonly spots: Float64Array;
  /** By row, the drift of log spot against the grid, without the short rate or Itô's term. */
  readonly drifts: Float64Array;
  readonly obstacle: Float64Array;
  /** By line: a given edge's values after the next step, and for any other a source term. */
  readonly lowEdge: Float64Array;
  readonly highEdge: Float64Array;
  /** Row after row. */
  readonly values: Float64Array;
  private readonly exports: AdiExports;
  private readonly address: number;
  private readonly peclet: number;

  constructor({ rows, givenEdges, exerciseEdges }: GridShape, grid: RateGrid) {
    const kernel = (loaded ??= new Kernel<AdiExports>('adi'));
    const { firstFree: start, exports } = kernel;
    const lines = grid.rates.length;
    const tables = total(ROW_TABLES) * even(rows) + (total(LINE_TABLES) + GRID_TABLES * (rows + 2)) * lines;
    const doubles = kernel.reserve(start + HEADER_DOUBLES + tables).fill(0, start, start + HEADER_DOUBLES + tables);
    const header = new Int32Array(doubles.buffer, 8 * start, 2 * HEADER_DOUBLES);
    header.set([rows, lines, givenEdges, exerciseEdges]);
    let field = COUNT_FIELDS;
    let next = start + HEADER_DOUBLES;
    const place = (size: number) => {
      header[field++] = 8 * next;
      next += even(size);
    };
    for (const size of Object.values(ROW_TABLES)) place(size * rows);
    for (const size of Object.values(LINE_TABLES)) place(size * lines);
    for (let table = 0; table < GRID_TABLES; table++) {
      next += lines;
      place((rows + 1) * lines);
    }
    const view = (table: number, size: number) => new Float64Array(doubles.buffer, header[COUNT_FIELDS + table], size);
    [this.spots, this.drifts, this.obstacle] = [view(0, rows), view(1, rows), view(2, rows)];
    [this.lowEdge, this.highEdge] = [view(5, lines), view(6, lines)];
    this.values = view(12, rows * lines);
    view(4, lines).set(grid.rates);
    view(7, grid.generator.length).set(grid.generator);
    view(8, grid.mixed.length).set(grid.mixed);
    this.exports = exports;
    this.address = 8 * start;
    // The sweep for early exercise is unstable unless every neighbour's weight is positive.
    this.peclet = exerciseEdges === 0 ? PECLET : 1;
    exports.prepareRates(this.address);
  }

  /** Builds the differences along the spot from `spots` and `drifts`. */
  prepare(volatility: number): void {
    this.exports.prepareSpots(this.address, volatility, this.peclet);
  }

  step(duration: number): void {
    this.exports.step(this.address, duration, IMPLICITNESS);
  }
}
