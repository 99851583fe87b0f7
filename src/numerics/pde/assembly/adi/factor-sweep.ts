import { entry, AdiGrid, splat, STENCIL, stencilStart } from './grid';

/** Spot nodes are transposed in blocks of this many, so that a vector is two of them and the block stays in the cache. */
const BLOCK_NODES = 32;
const BLOCK_BYTES: usize = 8 * BLOCK_NODES;

/** Factorises 1 − weight·generator. Nothing fills in outside the stencils; the diagonal is kept inverted. */
export function factoriseFactorStep(grid: AdiGrid, weight: f64): void {
  const factorNodes = grid.factorNodes;
  for (let j = 0; j < factorNodes; j++) {
    const start = stencilStart(j, factorNodes);
    const own = entry(grid.triangles, STENCIL * j - start);
    for (let column = start; column < start + STENCIL; column++) {
      const rate = load<f64>(entry(grid.generator, STENCIL * j + column - start));
      store<f64>(entry(own, column), <f64>(column === j) - weight * rate);
    }
    for (let pivot = start; pivot < j; pivot++) {
      const pivotStart = stencilStart(pivot, factorNodes);
      const other = entry(grid.triangles, STENCIL * pivot - pivotStart);
      const ratio = load<f64>(entry(own, pivot)) * load<f64>(entry(other, pivot));
      store<f64>(entry(own, pivot), ratio);
      for (let column = pivot + 1; column < pivotStart + STENCIL; column++) {
        store<f64>(entry(own, column), load<f64>(entry(own, column)) - ratio * load<f64>(entry(other, column)));
      }
    }
    store<f64>(entry(own, j), 1 / load<f64>(entry(own, j)));
  }
}

/**
 * Takes the factor nodes from `first` up to `end`, times their multipliers, from node j of the block, and scales the
 * rest.
 */
function eliminate(block: usize, factors: usize, j: i32, first: i32, end: i32, scale: f64): void {
  const target = block + BLOCK_BYTES * j;
  let column = first;
  do {
    const near = column < end ? splat(factors, column) : f64x2.splat(0);
    const far = column + 1 < end ? splat(factors, column + 1) : f64x2.splat(0);
    const nearNode = column < end ? block + BLOCK_BYTES * column : target;
    const farNode = column + 1 < end ? nearNode + BLOCK_BYTES : target;
    column += 2;
    const factor = f64x2.splat(column < end ? 1 : scale);
    for (let at: usize = 0; at < BLOCK_BYTES; at += 16) {
      const known = f64x2.add(f64x2.mul(near, v128.load(nearNode + at)), f64x2.mul(far, v128.load(farNode + at)));
      v128.store(target + at, f64x2.mul(factor, f64x2.sub(v128.load(target + at), known)));
    }
  } while (column < end);
}

/** Copies `rows` rows of `columns` numbers, both even, turning rows into columns. */
function transpose(
  source: usize,
  sourceWidth: usize,
  target: usize,
  targetWidth: usize,
  rows: i32,
  columns: i32,
): void {
  for (let row = 0; row < rows; row += 2) {
    let from = source + sourceWidth * row;
    let to = entry(target, row);
    for (const end = entry(from, columns); from < end; from += 16, to += 2 * targetWidth) {
      const upper = v128.load(from);
      const lower = v128.load(from + sourceWidth);
      v128.store(to, f64x2.shuffle(upper, lower, 0, 2));
      v128.store(to + targetWidth, f64x2.shuffle(upper, lower, 1, 3));
    }
  }
}

/** Solves along the factor, from `source` into `change`. An odd last spot node is paired with the spare one. */
export function sweepFactor(grid: AdiGrid, source: usize): void {
  const factorNodes = grid.factorNodes;
  const width = entry(0, factorNodes);
  const block = grid.block;
  for (let i = 0; i < grid.spotNodes; i += BLOCK_NODES) {
    const spotNodes = min(BLOCK_NODES, (grid.spotNodes - i + 1) & ~1);
    if (spotNodes < BLOCK_NODES) memory.fill(block, 0, BLOCK_BYTES * factorNodes);
    transpose(source + width * i, width, block, BLOCK_BYTES, spotNodes, factorNodes);
    for (let j = 1; j < factorNodes; j++) {
      const start = stencilStart(j, factorNodes);
      eliminate(block, entry(grid.triangles, STENCIL * j - start), j, start, j, 1);
    }
    for (let j = factorNodes - 1; j >= 0; j--) {
      const start = stencilStart(j, factorNodes);
      const factors = entry(grid.triangles, STENCIL * j - start);
      eliminate(block, factors, j, j + 1, start + STENCIL, load<f64>(entry(factors, j)));
    }
    transpose(block, BLOCK_BYTES, grid.change + width * i, width, factorNodes, spotNodes);
  }
}
