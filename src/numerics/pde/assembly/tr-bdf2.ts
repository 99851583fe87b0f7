// One step of V_t + ½σ²(t, S)·S²·V_SS + μS·V_S − rV = 0 by TR-BDF2 (Bank et al., 1985), which is of the second order
// and L-stable, so it damps a jump at once. Its two stages share one matrix, which is eliminated from both ends, one in
// each SIMD lane.

/** The fraction of a step that each stage takes implicitly. */
const IMPLICIT: f64 = 1 - Math.SQRT1_2;
/** Holding and exercising tie within this fraction. */
const TIE: f64 = 1e-13;

// The arrays, each with an even number of nodes. The caller writes the first five.
const VALUES = 0;
const SPOTS = 1;
const DRIFTS = 2;
const VARIANCES = 3;
const OBSTACLE = 4;
/** All bits are set where the holder exercises. The caller clears it for a new grid. */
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

let origin: usize = 0;
let stride: usize = 0;
/** In bytes: the last node, and the end of the nodes with the spare one that an odd number has. */
let last: usize = 0;
let size: usize = 0;

function array(index: i32): usize {
  return origin + stride * index;
}

function pair(low: usize, high: usize): v128 {
  return v128.load64_lane(high, v128.load64_zero(low), 1);
}

/** Addresses are in bytes. Arrays lie `distance` apart, which leaves room for two nodes more. */
export function setArrays(first: usize, distance: usize, spotNodes: i32): void {
  origin = first;
  stride = distance;
  last = 8 * (spotNodes - 1);
  size = 8 * (spotNodes + (spotNodes & 1));
}

/** Central differences on the spots, which are exact for cash and shares. The boundaries and the spare node get none. */
export function prepare(): void {
  for (let at: usize = 8; at < last; at += 16) {
    const spot = v128.load(array(SPOTS) + at);
    const down = f64x2.div(f64x2.sub(spot, v128.load(array(SPOTS) + at - 8)), spot);
    const up = f64x2.div(f64x2.sub(v128.load(array(SPOTS) + at + 8), spot), spot);
    const below = f64x2.div(f64x2.splat(1), f64x2.mul(down, f64x2.add(down, up)));
    const above = f64x2.div(f64x2.splat(1), f64x2.mul(up, f64x2.add(down, up)));
    const drift = v128.load(array(DRIFTS) + at);
    v128.store(array(DIFFUSION_BELOW) + at, below);
    v128.store(array(DIFFUSION_ABOVE) + at, above);
    v128.store(array(DRIFT_BELOW) + at, f64x2.neg(f64x2.mul(drift, f64x2.mul(up, below))));
    v128.store(array(DRIFT_ABOVE) + at, f64x2.mul(drift, f64x2.mul(down, above)));
  }
  for (let index = DIFFUSION_BELOW; index <= DRIFT_ABOVE; index++) {
    store<f64>(array(index), 0);
    v128.store(array(index) + last, f64x2.splat(0));
  }
}

function assemble(weight: f64, rate: f64): void {
  const scale = f64x2.splat(-weight);
  const kept = f64x2.splat(1 + weight * rate);
  for (let at: usize = 0; at < size; at += 16) {
    const variance = v128.load(array(VARIANCES) + at);
    const diffusionBelow = f64x2.mul(variance, v128.load(array(DIFFUSION_BELOW) + at));
    const diffusionAbove = f64x2.mul(variance, v128.load(array(DIFFUSION_ABOVE) + at));
    const below = f64x2.mul(scale, f64x2.add(diffusionBelow, v128.load(array(DRIFT_BELOW) + at)));
    const above = f64x2.mul(scale, f64x2.add(diffusionAbove, v128.load(array(DRIFT_ABOVE) + at)));
    v128.store(array(BELOW) + at, below);
    v128.store(array(ABOVE) + at, above);
    v128.store(array(DIAGONAL) + at, f64x2.sub(kept, f64x2.add(below, above)));
  }
  store<f64>(array(DIAGONAL), 1);
  store<f64>(array(DIAGONAL) + last, 1);
}

/** A row that is exercised says only that its value is the obstacle. */
function factor(american: bool): void {
  const one = f64x2.splat(1);
  let inward = f64x2.splat(0);
  for (let low: usize = 0, high = size - 8; low < high; low += 8, high -= 8) {
    let outer = pair(array(BELOW) + low, array(ABOVE) + high);
    let inner = pair(array(ABOVE) + low, array(BELOW) + high);
    let diagonal = pair(array(DIAGONAL) + low, array(DIAGONAL) + high);
    if (american) {
      const exercised = pair(array(EXERCISED) + low, array(EXERCISED) + high);
      outer = v128.andnot(outer, exercised);
      inner = v128.andnot(inner, exercised);
      diagonal = v128.bitselect(one, diagonal, exercised);
    }
    const pivot = f64x2.div(one, f64x2.sub(diagonal, f64x2.mul(outer, inward)));
    inward = f64x2.mul(inner, pivot);
    v128.store(array(PIVOTS) + 2 * low, pivot);
    v128.store(array(OUTWARD) + 2 * low, f64x2.mul(outer, pivot));
    v128.store(array(INWARD) + 2 * low, inward);
  }
}

function substitute(target: usize, american: bool): void {
  let value = f64x2.splat(0);
  for (let low: usize = 0, high = size - 8; low < high; low += 8, high -= 8) {
    let right = pair(array(RIGHT) + low, array(RIGHT) + high);
    if (american) {
      const obstacle = pair(array(OBSTACLE) + low, array(OBSTACLE) + high);
      right = v128.bitselect(obstacle, right, pair(array(EXERCISED) + low, array(EXERCISED) + high));
    }
    const scaled = f64x2.mul(right, v128.load(array(PIVOTS) + 2 * low));
    value = f64x2.sub(scaled, f64x2.mul(v128.load(array(OUTWARD) + 2 * low), value));
    v128.store(array(ELIMINATED) + 2 * low, value);
  }
  // The two middle rows lean on each other. Each lane starts from the other's solution.
  const inward = v128.load(array(INWARD) + size - 16);
  const swapped = v128.shuffle<f64>(inward, inward, 1, 0);
  value = f64x2.sub(v128.shuffle<f64>(value, value, 1, 0), f64x2.mul(swapped, value));
  value = f64x2.div(value, f64x2.sub(f64x2.splat(1), f64x2.mul(inward, swapped)));
  for (let high = size / 2, low = high - 8; high < size; low -= 8, high += 8) {
    value = f64x2.sub(v128.load(array(ELIMINATED) + 2 * low), f64x2.mul(v128.load(array(INWARD) + 2 * low), value));
    v128.store64_lane(target + low, value, 0);
    v128.store64_lane(target + high, value, 1);
  }
}

/** Exercises where the values fell under the obstacle, and holds where they pull away from it. Gives whether any did. */
function choose(values: usize): bool {
  let changed = f64x2.splat(0);
  for (let at: usize = 8; at < last; at += 16) {
    const value = v128.load(values + at);
    const diagonal = v128.load(array(DIAGONAL) + at);
    const tie = f64x2.mul(f64x2.splat(TIE), f64x2.abs(value));
    const below = f64x2.mul(v128.load(array(BELOW) + at), v128.load(values + at - 8));
    const above = f64x2.mul(v128.load(array(ABOVE) + at), v128.load(values + at + 8));
    const left = f64x2.add(f64x2.mul(diagonal, f64x2.add(value, tie)), f64x2.add(below, above));
    const before = v128.load(array(EXERCISED) + at);
    const change = v128.bitselect(
      f64x2.lt(left, v128.load(array(RIGHT) + at)),
      f64x2.lt(f64x2.add(value, tie), v128.load(array(OBSTACLE) + at)),
      before,
    );
    v128.store(array(EXERCISED) + at, v128.xor(before, change));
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

/** Takes the values `duration` years back, and the boundaries to the given values. Gives how often it factored. */
export function step(duration: f64, rate: f64, lowBoundary: f64, highBoundary: f64, american: bool): i32 {
  const low = load<f64>(array(VALUES));
  const high = load<f64>(array(VALUES) + last);
  assemble(IMPLICIT * duration, rate);
  factor(american);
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
  return 1 + rounds + solve(array(VALUES), american, lowBoundary, highBoundary);
}
