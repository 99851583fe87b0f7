// The implicit step along the factor. In 2 × 2 blocks, one for each pair of strips, its matrix is tridiagonal but for one
// more block in the first row and in the last. A block is two vectors, its columns.
import { AdiGrid, stripOf, times, vector, WINDOW_BYTES, windowEnd, windowStart } from './grid';

function blockOf(grid: AdiGrid, strip: i32, other: i32): usize {
  return vector(grid.triangles + WINDOW_BYTES * strip, 2 * (other - windowStart(grid, strip)));
}

function setProduct(target: usize, left: usize, right: usize): void {
  const first = times(v128.load(left), v128.load(left, 16), right);
  v128.store(target, times(v128.load(left), v128.load(left, 16), right + 16), 16);
  v128.store(target, first);
}

function invert(block: usize): void {
  const first = load<f64>(block);
  const last = load<f64>(block, 24);
  const scale = 1 / (first * last - load<f64>(block, 8) * load<f64>(block, 16));
  store<f64>(block, scale * last);
  store<f64>(block, -scale * load<f64>(block, 8), 8);
  store<f64>(block, -scale * load<f64>(block, 16), 16);
  store<f64>(block, scale * first, 24);
}

/** Takes a block times each of `count` vectors from as many others. */
function subtractProducts(target: usize, block: usize, source: usize, count: i32): void {
  const left = v128.load(block);
  const right = v128.load(block, 16);
  for (const end = vector(target, count); target < end; target += 16, source += 16) {
    v128.store(target, f64x2.sub(v128.load(target), times(left, right, source)));
  }
}

/**
 * Factorises 1 − weight·generator. Nothing fills in outside the windows. The diagonal is kept inverted, and the blocks to
 * its right are divided by it.
 */
export function factoriseFactorStep(grid: AdiGrid, weight: f64): void {
  const strips = grid.factorNodes >> 1;
  for (let at: usize = 0; at < WINDOW_BYTES * strips; at += 16) {
    v128.store(grid.triangles + at, f64x2.mul(f64x2.splat(-weight), v128.load(grid.generatorTaps + at)));
  }
  for (let strip = 0; strip < strips; strip++) {
    const diagonal = blockOf(grid, strip, strip);
    store<f64>(diagonal, load<f64>(diagonal) + 1);
    store<f64>(diagonal, load<f64>(diagonal, 24) + 1, 24);
    for (let pivot = windowStart(grid, strip); pivot < strip; pivot++) {
      const block = blockOf(grid, strip, pivot);
      subtractProducts(block + 32, block, blockOf(grid, pivot, pivot + 1), 2 * (windowEnd(grid, pivot) - pivot - 1));
      setProduct(block, block, blockOf(grid, pivot, pivot));
    }
    invert(diagonal);
    for (let other = strip + 1; other < windowEnd(grid, strip); other++) {
      setProduct(blockOf(grid, strip, other), diagonal, blockOf(grid, strip, other));
    }
  }
}

/** Solves along the factor, in place in `solution`. */
export function sweepFactor(grid: AdiGrid): void {
  const strips = grid.factorNodes >> 1;
  const length = vector(0, grid.spotNodes);
  for (let strip = 1; strip < strips; strip++) {
    for (let other = windowStart(grid, strip); other < strip; other++) {
      const source = stripOf(grid, grid.solution, other);
      subtractProducts(stripOf(grid, grid.solution, strip), blockOf(grid, strip, other), source, grid.spotNodes);
    }
  }
  for (let strip = strips - 1; strip >= 0; strip--) {
    const diagonal = blockOf(grid, strip, strip);
    const after = windowEnd(grid, strip) - strip - 1;
    const first = stripOf(grid, grid.solution, strip);
    const left = v128.load(diagonal);
    const right = v128.load(diagonal, 16);
    const nextLeft = v128.load(diagonal, 32);
    const nextRight = v128.load(diagonal, 48);
    const end = first + length;
    let at = first;
    do {
      const own = times(left, right, at);
      v128.store(at, after > 0 ? f64x2.sub(own, times(nextLeft, nextRight, at + length)) : own);
    } while ((at += 16) < end);
    if (after > 1) subtractProducts(first, diagonal + 64, end + length, grid.spotNodes);
  }
}
