// The tridiagonal system of a stage, which is eliminated from both ends, one in each SIMD lane.
import {
  SPEEDS,
  VARIANCES,
  OBSTACLE,
  EXERCISED,
  DIFFUSION_BELOW,
  DIFFUSION_ABOVE,
  DRIFT_BELOW,
  DRIFT_ABOVE,
  BELOW,
  DIAGONAL,
  ABOVE,
  RIGHT,
  PIVOTS,
  OUTWARD,
  INWARD,
  ELIMINATED,
  origin,
  stride,
  last,
  size,
  array,
  pair,
} from './grid';

/** Of two nodes at each end, the outer ones and the inner ones. */
function firsts(low: usize, high: usize): v128 {
  return v128.shuffle<f64>(v128.load(low), v128.load(high), 0, 3);
}

function seconds(low: usize, high: usize): v128 {
  return v128.shuffle<f64>(v128.load(low), v128.load(high), 1, 2);
}

/** The matrix of a stage: 1 − weight·L, where L is the equation's operator. */
export function assemble(weight: f64, rate: f64, carry: f64): void {
  const scale = f64x2.splat(-weight);
  const kept = f64x2.splat(1 + weight * rate);
  const apart = stride;
  for (let at = origin, end = at + size; at < end; at += 16) {
    const variance = f64x2.mul(scale, v128.load(at + apart * VARIANCES));
    const drift = f64x2.mul(scale, f64x2.sub(f64x2.splat(carry), v128.load(at + apart * SPEEDS)));
    const diffusionBelow = f64x2.mul(variance, v128.load(at + apart * DIFFUSION_BELOW));
    const diffusionAbove = f64x2.mul(variance, v128.load(at + apart * DIFFUSION_ABOVE));
    const below = f64x2.add(diffusionBelow, f64x2.mul(drift, v128.load(at + apart * DRIFT_BELOW)));
    const above = f64x2.add(diffusionAbove, f64x2.mul(drift, v128.load(at + apart * DRIFT_ABOVE)));
    v128.store(at + apart * BELOW, below);
    v128.store(at + apart * ABOVE, above);
    v128.store(at + apart * DIAGONAL, f64x2.sub(kept, f64x2.add(below, above)));
  }
  store<f64>(array(DIAGONAL), 1);
  store<f64>(array(DIAGONAL) + last, 1);
}

/**
 * A row that is exercised says only that its value is the obstacle. Two rows are taken at once, so that only one division
 * of the two is in the chain of operations that must wait for each other.
 */
export function factor(american: bool): void {
  const one = f64x2.splat(1);
  const apart = stride;
  let inward = f64x2.splat(0);
  for (let low = origin, high = low + size - 16, row = low; low < high; low += 16, high -= 16, row += 32) {
    let outer = firsts(low + apart * BELOW, high + apart * ABOVE);
    let inner = firsts(low + apart * ABOVE, high + apart * BELOW);
    let diagonal = firsts(low + apart * DIAGONAL, high + apart * DIAGONAL);
    let nextOuter = seconds(low + apart * BELOW, high + apart * ABOVE);
    let nextInner = seconds(low + apart * ABOVE, high + apart * BELOW);
    let nextDiagonal = seconds(low + apart * DIAGONAL, high + apart * DIAGONAL);
    if (american) {
      let exercised = firsts(low + apart * EXERCISED, high + apart * EXERCISED);
      outer = v128.andnot(outer, exercised);
      inner = v128.andnot(inner, exercised);
      diagonal = v128.bitselect(one, diagonal, exercised);
      exercised = seconds(low + apart * EXERCISED, high + apart * EXERCISED);
      nextOuter = v128.andnot(nextOuter, exercised);
      nextInner = v128.andnot(nextInner, exercised);
      nextDiagonal = v128.bitselect(one, nextDiagonal, exercised);
    }
    const reduced = f64x2.sub(diagonal, f64x2.mul(outer, inward));
    const nextPivot = f64x2.div(reduced, f64x2.sub(f64x2.mul(nextDiagonal, reduced), f64x2.mul(nextOuter, inner)));
    const pivot = f64x2.div(one, reduced);
    inward = f64x2.mul(nextInner, nextPivot);
    v128.store(row + apart * PIVOTS, pivot);
    v128.store(row + apart * OUTWARD, f64x2.mul(outer, pivot));
    v128.store(row + apart * INWARD, f64x2.mul(inner, pivot));
    v128.store(row + apart * PIVOTS, nextPivot, 16);
    v128.store(row + apart * OUTWARD, f64x2.mul(nextOuter, nextPivot), 16);
    v128.store(row + apart * INWARD, inward, 16);
  }
}

/**
 * Solves in place, in ELIMINATED, for a right-hand side that has been multiplied by the pivots. Each sweep takes two
 * rows at once, which halves the chain of operations that must wait for each other.
 */
export function sweep(): void {
  const rows = array(ELIMINATED);
  const end = size;
  let factors = array(OUTWARD);
  let value = f64x2.splat(0);
  for (let at: usize = 0; at < end; at += 32) {
    const first = v128.load(rows + at);
    const early = v128.load(factors + at);
    const late = v128.load(factors + at, 16);
    v128.store(rows + at, f64x2.sub(first, f64x2.mul(early, value)));
    const second = f64x2.sub(v128.load(rows + at, 16), f64x2.mul(late, first));
    value = f64x2.add(second, f64x2.mul(f64x2.mul(late, early), value));
    v128.store(rows + at, value, 16);
  }
  // The two middle rows lean on each other. Each lane starts from the other's solution.
  factors = array(INWARD);
  const inward = v128.load(factors + end - 16);
  const swapped = v128.shuffle<f64>(inward, inward, 1, 0);
  value = f64x2.sub(v128.shuffle<f64>(value, value, 1, 0), f64x2.mul(swapped, value));
  value = f64x2.div(value, f64x2.sub(f64x2.splat(1), f64x2.mul(inward, swapped)));
  for (let at = end; at > 0;) {
    at -= 32;
    const first = v128.load(rows + at, 16);
    const early = v128.load(factors + at, 16);
    const late = v128.load(factors + at);
    v128.store(rows + at, f64x2.sub(first, f64x2.mul(early, value)), 16);
    const second = f64x2.sub(v128.load(rows + at), f64x2.mul(late, first));
    value = f64x2.add(second, f64x2.mul(f64x2.mul(late, early), value));
    v128.store(rows + at, value);
  }
}

/** Copies the solution of `sweep` out, in the order of the nodes. */
export function unpair(target: usize): void {
  for (
    let rows = array(ELIMINATED), low = target, high = low + size - 16;
    low < high;
    rows += 32, low += 16, high -= 16
  ) {
    const outer = v128.load(rows);
    const inner = v128.load(rows, 16);
    v128.store(low, v128.shuffle<f64>(outer, inner, 0, 2));
    v128.store(high, v128.shuffle<f64>(outer, inner, 3, 1));
  }
}

export function substitute(target: usize, american: bool): void {
  const rights = array(RIGHT);
  const obstacle = array(OBSTACLE);
  const exercised = array(EXERCISED);
  const pivots = array(PIVOTS);
  const rows = array(ELIMINATED);
  for (let low: usize = 0, high = size - 8; low < high; low += 8, high -= 8) {
    let right = pair(rights + low, rights + high);
    if (american)
      right = v128.bitselect(pair(obstacle + low, obstacle + high), right, pair(exercised + low, exercised + high));
    v128.store(rows + 2 * low, f64x2.mul(right, v128.load(pivots + 2 * low)));
  }
  sweep();
  unpair(target);
}
