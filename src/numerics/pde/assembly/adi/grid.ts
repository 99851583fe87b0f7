/**
 * A grid of spot nodes i by factor nodes j, and the addresses of its tables. A vector holds two neighbouring factor nodes,
 * and a strip is one such pair at every spot node, so that the inner loops run along the spot with the factor's weights
 * held. ../../adi.ts writes these fields, in this order.
 */
@unmanaged
export class AdiGrid {
  spotNodes: i32;
  /** Even, and at least 4. */
  factorNodes: i32;
  /** A sum of LOW and HIGH: the sides whose values are given. */
  dirichletSides: i32;
  /** 1 if the values must stay above the obstacle. */
  american: i32;
  /** 1 for the forward equation. */
  transposed: i32;

  // By spot node: the spot, its volatility, the drift of its logarithm against the grid before the rate, and exercise.
  spots: usize;
  volatilities: usize;
  drifts: usize;
  obstacle: usize;
  /** Three weights for the mixed term: on the spot node below, that above, and the node itself. */
  slopes: usize;
  /** What elimination leaves for substitution: two vectors for each of the two strips in hand. */
  eliminated: usize;

  // By factor node.
  rates: usize;
  /** Times a spot node's volatility squared, the variance of the spot. */
  variances: usize;
  /** The values after the step on a Dirichlet side, and otherwise a source term. */
  lowBoundary: usize;
  highBoundary: usize;
  /** Up to six weights a node: the factor's generator, and its part of the mixed term. Scratch once they are read. */
  generator: usize;
  mixed: usize;
  /** The same for each strip, as a vector for each node of its window. */
  generatorTaps: usize;
  mixedTaps: usize;
  /** The LU factors of the implicit step along the factor, in the same layout. */
  triangles: usize;

  // By spot node, and within that by factor node.
  values: usize;
  change: usize;

  // By strip, and within that by spot node.
  /** Two vectors: the operator's weights on the differences to the spot nodes below and above. */
  couplings: usize;
  /** The same as the implicit step takes them. */
  lifted: usize;
  /** The explicit part of the step, over the implicit weight. */
  explicit: usize;
  /** What each implicit step leaves for the next. */
  solution: usize;
  /** The inverse pivots of elimination towards each side, with two strips side by side. */
  lowPivots: usize;
  highPivots: usize;
}

export const LOW = 1;
export const HIGH = 2;

/** A strip's stencils lie within a window of three strips, or of both if there are only two. */
export const WINDOW_BYTES: usize = 96;

export function windowStart(grid: AdiGrid, strip: i32): i32 {
  return max(min(strip - 1, (grid.factorNodes >> 1) - 3), 0);
}

export function windowEnd(grid: AdiGrid, strip: i32): i32 {
  return min(windowStart(grid, strip) + 3, grid.factorNodes >> 1);
}

export function entry(table: usize, index: i32): usize {
  return table + ((<usize>index) << 3);
}

export function vector(table: usize, index: i32): usize {
  return table + ((<usize>index) << 4);
}

/** Of a table with one vector a node. */
export function stripOf(grid: AdiGrid, table: usize, strip: i32): usize {
  return vector(table, strip * grid.spotNodes);
}

/** V8 moves arithmetic into the loop that uses it, however often that repeats it, but it leaves a load where it is. */
export function pinned(grid: AdiGrid, invariant: v128): v128 {
  v128.store(grid.generator, invariant);
  return v128.load(grid.generator);
}

export function dot(first: v128, byFirst: v128, second: v128, bySecond: v128): v128 {
  return f64x2.add(f64x2.mul(first, byFirst), f64x2.mul(second, bySecond));
}

/** A 2 × 2 matrix, given by its columns, times the pair of numbers at an address. */
export function times(left: v128, right: v128, pair: usize): v128 {
  return f64x2.add(f64x2.mul(left, v128.load64_splat(pair)), f64x2.mul(right, v128.load64_splat(pair, 8)));
}
