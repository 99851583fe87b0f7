// The arrays of one grid, and the differences on its spots.

/** The fraction of a step that each stage takes implicitly. */
export const IMPLICIT: f64 = 1 - Math.SQRT1_2;

// The arrays, each padded to a multiple of four nodes. The caller writes the first five.
export const VALUES = 0;
export const SPOTS = 1;
/** Of the nodes, in log spot. */
export const SPEEDS = 2;
export const VARIANCES = 3;
export const OBSTACLE = 4;
/** All bits are set where the holder exercises. */
export const EXERCISED = 5;
export const DIFFUSION_BELOW = 6;
export const DIFFUSION_ABOVE = 7;
export const DRIFT_BELOW = 8;
export const DRIFT_ABOVE = 9;
export const BELOW = 10;
export const DIAGONAL = 11;
export const ABOVE = 12;
export const RIGHT = 13;
export const STAGE = 14;
// These hold the two ends' rows side by side.
export const PIVOTS = 15;
export const OUTWARD = 16;
export const INWARD = 17;
export const ELIMINATED = 18;
export const PAIRED = 19;
// The adjoint's: what the price gains by each node's value, and by its variance.
export const MASSES = 20;
export const BY_VARIANCE = 21;

export let origin: usize = 0;
export let stride: usize = 0;
/** In bytes: the last node, and the end of the nodes with the spare ones. */
export let last: usize = 0;
export let size: usize = 0;

export function array(index: i32): usize {
  return origin + stride * index;
}

export function pair(low: usize, high: usize): v128 {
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
