/**
 * A grid of spot nodes i by factor nodes j, and the addresses of its tables. A grid table holds the factor nodes of one
 * spot side by side, so a vector is two of them; it has a spare spot node of zeros before its first and after its last.
 * ../../adi.ts writes these fields, in this order.
 */
@unmanaged
export class AdiGrid {
  spotNodes: i32;
  /** Even, and at least 6. */
  factorNodes: i32;
  /** Sums of LOW and HIGH: the sides whose values are given, and those from which exercise regions may spread. */
  dirichletSides: i32;
  exerciseSides: i32;
  /** 1 for the forward equation. */
  transposed: i32;

  // By spot node: the spot, its volatility, the drift of its logarithm against the grid before the rate, and exercise.
  spots: usize;
  volatilities: usize;
  drifts: usize;
  obstacle: usize;
  /** Three weights for the mixed term: on the changes to the spot nodes below and above, and on the node itself. */
  slopes: usize;

  // By factor node. A boundary's entries are its values after the step on a Dirichlet side, and otherwise a source
  // term.
  rates: usize;
  /** Times a spot node's volatility squared, the variance of the spot. */
  variances: usize;
  lowBoundary: usize;
  highBoundary: usize;
  /** Five weights a node, from `stencilStart`: the factor's generator, and its part of the mixed term. */
  generator: usize;
  mixed: usize;
  /** Both of those, rearranged for vectors. */
  taps: usize;
  /** The LU factors of the implicit step along the factor, five a node. */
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

export function stencilStart(j: i32, factorNodes: i32): i32 {
  return min(max(j - 2, 0), factorNodes - STENCIL);
}

export function entry(table: usize, index: i32): usize {
  return table + ((<usize>index) << 3);
}

export function splat(table: usize, index: i32): v128 {
  return v128.load64_splat(entry(table, index));
}
