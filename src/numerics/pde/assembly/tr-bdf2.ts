// One step of V_t + ½σ²(t, S)·S²·V_SS + μS·V_S − rV = 0 by TR-BDF2 (Bank et al., 1985), which is of the second order
// and L-stable, so it damps a jump at once. Its two stages share one matrix, which is eliminated from both ends, one in
// each SIMD lane.

/** The fraction of a step that each stage takes implicitly. */
const IMPLICIT: f64 = 1 - Math.SQRT1_2;
/** Holding and exercising tie within this fraction. */
const TIE: f64 = 1e-13;

// The arrays, each padded to a multiple of four nodes. The caller writes the first five.
const VALUES = 0;
const SPOTS = 1;
/** Of the nodes, in log spot. */
const SPEEDS = 2;
const VARIANCES = 3;
const OBSTACLE = 4;
/** All bits are set where the holder exercises. */
const EXERCISED = 5;
const DIFFUSION_BELOW = 6;
const DIFFUSION_ABOVE = 7;
const DRIFT_BELOW = 8;
const DRIFT_ABOVE = 9;
const BELOW = 10;
const DIAGONAL = 11;
const ABOVE = 12;
const RIGHT = 13;
const STAGE = 14;
// These hold the two ends' rows side by side.
const PIVOTS = 15;
const OUTWARD = 16;
const INWARD = 17;
const ELIMINATED = 18;
const PAIRED = 19;

let origin: usize = 0;
let stride: usize = 0;
/** In bytes: the last node, and the end of the nodes with the spare ones. */
let last: usize = 0;
let size: usize = 0;

function array(index: i32): usize {
  return origin + stride * index;
}

function pair(low: usize, high: usize): v128 {
  return v128.load64_lane(high, v128.load64_zero(low), 1);
}

/** Addresses are in bytes. Arrays lie `distance` apart, which leaves room for four nodes more. */
export function setArrays(first: usize, distance: usize, spotNodes: i32): void {
  origin = first;
  stride = distance;
  last = 8 * (spotNodes - 1);
  size = 8 * ((spotNodes + 3) & ~3);
}

/** Central differences on the spots, which are exact for cash and shares. The boundaries and the spare nodes get none. */
export function prepare(): void {
  for (let at: usize = 8; at < last; at += 16) {
    const spot = v128.load(array(SPOTS) + at);
    const down = f64x2.div(f64x2.sub(spot, v128.load(array(SPOTS) + at - 8)), spot);
    const up = f64x2.div(f64x2.sub(v128.load(array(SPOTS) + at + 8), spot), spot);
    const below = f64x2.div(f64x2.splat(1), f64x2.mul(down, f64x2.add(down, up)));
    const above = f64x2.div(f64x2.splat(1), f64x2.mul(up, f64x2.add(down, up)));
    v128.store(array(DIFFUSION_BELOW) + at, below);
    v128.store(array(DIFFUSION_ABOVE) + at, above);
    v128.store(array(DRIFT_BELOW) + at, f64x2.neg(f64x2.mul(up, below)));
    v128.store(array(DRIFT_ABOVE) + at, f64x2.mul(down, above));
  }
  for (let index = DIFFUSION_BELOW; index <= DRIFT_ABOVE; index++) {
    store<f64>(array(index), 0);
    v128.store(array(index) + last, f64x2.splat(0));
  }
}

/** Gives each node the variance at its spot times 1 + `move`, by the parabola through it and its neighbours. */
export function slideVariances(move: f64): void {
  const apart = stride;
  const byDrift = f64x2.splat(move);
  const byDiffusion = f64x2.splat(move * move);
  memory.copy(array(STAGE), array(VARIANCES), size + 16);
  for (let at = origin + 8, end = origin + last; at < end; at += 16) {
    const own = v128.load(at + apart * STAGE);
    const below = f64x2.add(
      f64x2.mul(byDrift, v128.load(at + apart * DRIFT_BELOW)),
      f64x2.mul(byDiffusion, v128.load(at + apart * DIFFUSION_BELOW)),
    );
    const above = f64x2.add(
      f64x2.mul(byDrift, v128.load(at + apart * DRIFT_ABOVE)),
      f64x2.mul(byDiffusion, v128.load(at + apart * DIFFUSION_ABOVE)),
    );
    const fromBelow = f64x2.mul(below, f64x2.sub(v128.load(at + apart * STAGE - 8), own));
    const fromAbove = f64x2.mul(above, f64x2.sub(v128.load(at + apart * STAGE + 8), own));
    v128.store(at + apart * VARIANCES, f64x2.add(own, f64x2.add(fromBelow, fromAbove)));
  }
}

/** The matrix of a stage: 1 − weight·L, where L is the equation's operator. */
function assemble(weight: f64, rate: f64, carry: f64): void {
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

/** A row that is exercised says only that its value is the obstacle. */
function factor(american: bool): void {
  const one = f64x2.splat(1);
  const apart = stride;
  let inward = f64x2.splat(0);
  for (let low = origin, high = low + size - 8, row = low; low < high; low += 8, high -= 8, row += 16) {
    let outer = pair(low + apart * BELOW, high + apart * ABOVE);
    let inner = pair(low + apart * ABOVE, high + apart * BELOW);
    let diagonal = pair(low + apart * DIAGONAL, high + apart * DIAGONAL);
    if (american) {
      const exercised = pair(low + apart * EXERCISED, high + apart * EXERCISED);
      outer = v128.andnot(outer, exercised);
      inner = v128.andnot(inner, exercised);
      diagonal = v128.bitselect(one, diagonal, exercised);
    }
    const pivot = f64x2.div(one, f64x2.sub(diagonal, f64x2.mul(outer, inward)));
    inward = f64x2.mul(inner, pivot);
    v128.store(row + apart * PIVOTS, pivot);
    v128.store(row + apart * OUTWARD, f64x2.mul(outer, pivot));
    v128.store(row + apart * INWARD, inward);
  }
}

/**
 * Solves in place, in ELIMINATED, for a right-hand side that has been multiplied by the pivots. Each sweep takes two
 * rows at once, which halves the chain of operations that must wait for each other.
 */
function sweep(): void {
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
function unpair(target: usize): void {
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

function substitute(target: usize, american: bool): void {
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

/** Exercises where the values fell under the obstacle, and holds where they pull away from it. Gives whether any did. */
function choose(values: usize): bool {
  const apart = stride;
  const toValues = values - origin;
  const ties = f64x2.splat(TIE);
  let changed = f64x2.splat(0);
  for (let at = origin + 8, end = origin + last; at < end; at += 16) {
    const value = v128.load(toValues + at);
    const diagonal = v128.load(at + apart * DIAGONAL);
    const tie = f64x2.mul(ties, f64x2.abs(value));
    const below = f64x2.mul(v128.load(at + apart * BELOW), v128.load(toValues + at - 8));
    const above = f64x2.mul(v128.load(at + apart * ABOVE), v128.load(toValues + at + 8));
    const left = f64x2.add(f64x2.mul(diagonal, f64x2.add(value, tie)), f64x2.add(below, above));
    const before = v128.load(at + apart * EXERCISED);
    const change = v128.bitselect(
      f64x2.lt(left, v128.load(at + apart * RIGHT)),
      f64x2.lt(f64x2.add(value, tie), v128.load(at + apart * OBSTACLE)),
      before,
    );
    v128.store(at + apart * EXERCISED, v128.xor(before, change));
    changed = v128.or(changed, change);
  }
  return v128.any_true(changed);
}

/** Howard's policy iteration, which takes exercise regions of any shape. Gives the number of times that it factored. */
function solve(target: usize, american: bool, lowBoundary: f64, highBoundary: f64): i32 {
  store<f64>(array(RIGHT), lowBoundary);
  store<f64>(array(RIGHT) + last, highBoundary);
  substitute(target, american);
  let rounds = 0;
  for (; american && 8 * rounds < <i32>size && choose(target); rounds++) {
    factor(true);
    substitute(target, true);
  }
  return rounds;
}

/** Starts from exercise wherever the values are on the obstacle. */
export function guessExercise(): void {
  for (let at: usize = 0; at < size; at += 16) {
    v128.store(array(EXERCISED) + at, f64x2.le(v128.load(array(VALUES) + at), v128.load(array(OBSTACLE) + at)));
  }
}

/** Factors the matrix for steps of `duration` years on the present variances, with a carry of r − q. */
export function setStep(duration: f64, rate: f64, carry: f64, american: bool): void {
  assemble(IMPLICIT * duration, rate, carry);
  factor(american);
}

/** A boundary's row has a pivot of 1. The last node is in the second lane, as far in as there are spare nodes. */
function setBoundaries(low: f64, high: f64): void {
  store<f64>(array(ELIMINATED), low);
  store<f64>(array(ELIMINATED) + 2 * (size - 8 - last), high, 8);
}

/** Takes the values one step back without exercise, and the boundaries to the given values. */
export function step(lowBoundary: f64, highBoundary: f64): void {
  const values = array(VALUES);
  const rows = array(ELIMINATED);
  const paired = array(PAIRED);
  const pivots = array(PIVOTS);
  const end = size;
  for (let at: usize = 0, low = values, high = low + end - 16; at < end; at += 32, low += 16, high -= 16) {
    const outer = v128.shuffle<f64>(v128.load(low), v128.load(high), 0, 3);
    const inner = v128.shuffle<f64>(v128.load(low), v128.load(high), 1, 2);
    v128.store(paired + at, outer);
    v128.store(paired + at, inner, 16);
    v128.store(rows + at, f64x2.mul(outer, v128.load(pivots + at)));
    v128.store(rows + at, f64x2.mul(inner, v128.load(pivots + at, 16)), 16);
  }
  const low = load<f64>(values);
  const high = load<f64>(values + last);
  setBoundaries(low + IMPLICIT * (lowBoundary - low), high + IMPLICIT * (highBoundary - high));
  sweep();
  const onward = f64x2.splat(1 / IMPLICIT - 1);
  for (let at: usize = 0; at < end; at += 16) {
    const value = v128.load(paired + at);
    const right = f64x2.add(value, f64x2.mul(onward, f64x2.sub(v128.load(rows + at), value)));
    v128.store(rows + at, f64x2.mul(right, v128.load(pivots + at)));
  }
  setBoundaries(lowBoundary, highBoundary);
  sweep();
  unpair(values);
}

/** So many such steps, each of which adds to the boundaries. */
export function steps(count: i32, lowRise: f64, highRise: f64): void {
  for (let taken = 0; taken < count; taken++) {
    step(load<f64>(array(VALUES)) + lowRise, load<f64>(array(VALUES) + last) + highRise);
  }
}

/** One step that keeps the values of its first stage. Gives how often exercise made it factor again. */
export function stepByStages(lowBoundary: f64, highBoundary: f64, american: bool): i32 {
  const low = load<f64>(array(VALUES));
  const high = load<f64>(array(VALUES) + last);
  memory.copy(array(RIGHT), array(VALUES), size);
  const rounds = solve(
    array(STAGE),
    american,
    low + IMPLICIT * (lowBoundary - low),
    high + IMPLICIT * (highBoundary - high),
  );
  const onward = f64x2.splat(1 / IMPLICIT - 1);
  for (let at: usize = 0; at < size; at += 16) {
    const value = v128.load(array(VALUES) + at);
    v128.store(array(RIGHT) + at, f64x2.add(value, f64x2.mul(onward, f64x2.sub(v128.load(array(STAGE) + at), value))));
  }
  return rounds + solve(array(VALUES), american, lowBoundary, highBoundary);
}
