/**
 * A grid of `rows` spots by `lines` levels of the factor, and the addresses of its tables. A grid table holds the lines of one spot
 * side by side, so a vector is two lines; it has a spare row of zeros before its first row and after its last.
 * src/numerics/pde/adi.ts writes these fields, in this order.
 */
@unmanaged
export class AdiGrid {
  rows: i32;
  /** Even, and at least 6. */
  lines: i32;
  /** Sums of LOW and HIGH: the edges whose values are given, and those from which exercise regions may spread. */
  givenEdges: i32;
  exerciseEdges: i32;
  /** 1 for the forward equation. */
  transposed: i32;

  // By row: the spot, its volatility, the drift of its logarithm against the grid before the rate, and exercise.
  spots: usize;
  volatilities: usize;
  drifts: usize;
  obstacle: usize;
  /** By row, three weights for the mixed term: on the changes to the rows below and above, and on the row itself. */
  slopes: usize;

  // By line. An edge's entries are its values after the step if it is given, and otherwise a source term.
  rates: usize;
  /** Times a row's volatility squared, the variance of the spot. */
  variances: usize;
  lowEdge: usize;
  highEdge: usize;
  /** Five weights a line, from `stencilStart`: the factor's generator, and its part of the mixed term. */
  generator: usize;
  mixed: usize;
  /** Both of those, rearranged for vectors. */
  taps: usize;
  /** The LU factors of the implicit step along the factor, five a line. */
  triangles: usize;
  block: usize;

  // Grid tables.
  values: usize;
  below: usize;
  above: usize;
  explicit: usize;
  change: usize;
  floor: usize;
  ratios: usize;
  partial: usize;
}

export const LOW = 1;
export const HIGH = 2;

export const STENCIL = 5;

export function stencilStart(line: i32, lines: i32): i32 {
  return min(max(line - 2, 0), lines - STENCIL);
}

export function entry(table: usize, index: i32): usize {
  return table + ((<usize>index) << 3);
}

export function splat(table: usize, index: i32): v128 {
  return v128.load64_splat(entry(table, index));
}
