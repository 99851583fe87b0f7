import { entry, AdiGrid, splat, STENCIL, stencilStart } from './grid';

// A pair of factor nodes reads three vectors. Each has one weight for the lanes as they are and one for them swapped.
const TAP_BYTES: usize = 96;

function windowStart(j: i32, factorNodes: i32): i32 {
  return min(max((j & ~1) - 2, 0), factorNodes - 6);
}

/** Rearranges the five-point stencils along the factor so that they need only aligned loads. */
export function prepareFactor(grid: AdiGrid): void {
  const factorNodes = grid.factorNodes;
  memory.fill(grid.taps, 0, TAP_BYTES * factorNodes);
  for (let j = 0; j < factorNodes; j++) {
    const taps = grid.taps + TAP_BYTES * (j & ~1);
    for (let point = 0; point < STENCIL; point++) {
      const source = stencilStart(j, factorNodes) + point - windowStart(j, factorNodes);
      const tap = entry(taps, source + 6 * ((source ^ j) & 1));
      store<f64>(tap, load<f64>(entry(grid.generator, STENCIL * j + point)));
      store<f64>(tap + TAP_BYTES, load<f64>(entry(grid.mixed, STENCIL * j + point)));
    }
  }
}

/**
 * Three-point differences in the spot itself, which are exact for cash and for shares. Where drift swamps diffusion,
 * enough of it is added to keep a cell's Péclet number under `peclet`. Beside a boundary the limit is 1, or a factor
 * node without diffusion would reflect its value as a growing oscillation. The boundary nodes stay zero.
 */
export function prepareSpots(grid: AdiGrid, peclet: f64): void {
  const width = entry(0, grid.factorNodes);
  for (let i = 1; i < grid.spotNodes - 1; i++) {
    const spot = load<f64>(entry(grid.spots, i));
    const volatility = load<f64>(entry(grid.volatilities, i));
    const square = f64x2.splat(volatility * volatility);
    const down = 1 - load<f64>(entry(grid.spots, i - 1)) / spot;
    const up = load<f64>(entry(grid.spots, i + 1)) / spot - 1;
    const belowScale = 1 / (down * (down + up));
    const aboveScale = 1 / (up * (down + up));
    store<f64>(entry(grid.slopes, 3 * i), -volatility * up * belowScale);
    store<f64>(entry(grid.slopes, 3 * i + 1), volatility * down * aboveScale);
    const carry = splat(grid.drifts, i);
    const fraction = f64x2.splat(i === 1 || i === grid.spotNodes - 2 ? 1 : 1 / peclet);
    const below = grid.below + width * i;
    const above = grid.above + width * i;
    for (let at: usize = 0; at < width; at += 16) {
      const drift = f64x2.add(carry, v128.load(grid.rates + at));
      const rising = f64x2.mul(drift, f64x2.splat(up));
      const falling = f64x2.mul(drift, f64x2.splat(-down));
      const variance = f64x2.mul(square, v128.load(grid.variances + at));
      const diffusion = f64x2.pmax(variance, f64x2.mul(fraction, f64x2.pmax(rising, falling)));
      v128.store(below + at, f64x2.mul(f64x2.sub(diffusion, rising), f64x2.splat(belowScale)));
      v128.store(above + at, f64x2.mul(f64x2.sub(diffusion, falling), f64x2.splat(aboveScale)));
    }
  }
}

function dot(taps: usize, source: usize): v128 {
  const first = f64x2.mul(v128.load(taps), v128.load(source));
  const second = f64x2.mul(v128.load(taps, 16), v128.load(source, 16));
  return f64x2.add(f64x2.add(first, second), f64x2.mul(v128.load(taps, 32), v128.load(source, 32)));
}

/**
 * Adds to `explicit` the pricing operator of `source`: its terms along the spot and along the factor times `weight`,
 * and its mixed term times `mixedWeight`.
 */
export function addOperator(grid: AdiGrid, source: usize, weight: f64, mixedWeight: f64): void {
  const width = entry(0, grid.factorNodes);
  const rates = grid.rates;
  const slope = grid.block;
  const scale = f64x2.splat(weight);
  const mixedScale = f64x2.splat(mixedWeight / weight);
  for (let i = 0; i < grid.spotNodes; i++) {
    const here = source + width * i;
    const below = grid.below + width * i;
    const above = grid.above + width * i;
    const target = grid.explicit + width * i;
    const slopeBelow = f64x2.mul(mixedScale, splat(grid.slopes, 3 * i));
    const slopeAbove = f64x2.mul(mixedScale, splat(grid.slopes, 3 * i + 1));
    const slopeHere = f64x2.mul(mixedScale, splat(grid.slopes, 3 * i + 2));
    for (let at: usize = 0; at < width; at += 16) {
      const value = v128.load(here + at);
      const down = f64x2.sub(v128.load(here + at - width), value);
      const up = f64x2.sub(v128.load(here + at + width), value);
      const across = f64x2.add(f64x2.mul(slopeBelow, down), f64x2.mul(slopeAbove, up));
      v128.store(slope + at, f64x2.add(across, f64x2.mul(slopeHere, value)));
      const spread = f64x2.add(f64x2.mul(v128.load(below + at), down), f64x2.mul(v128.load(above + at), up));
      const alongSpot = f64x2.sub(spread, f64x2.mul(v128.load(rates + at), value));
      v128.store(target + at, f64x2.add(v128.load(target + at), f64x2.mul(scale, alongSpot)));
    }
    let taps = grid.taps;
    for (let at: usize = 0; at < width; at += 16, taps += 2 * TAP_BYTES) {
      const window = <usize>min(max(<i32>at - 16, 0), <i32>width - 48);
      const straight = f64x2.add(dot(taps, here + window), dot(taps + TAP_BYTES, slope + window));
      const crossed = f64x2.add(dot(taps + 48, here + window), dot(taps + TAP_BYTES + 48, slope + window));
      const alongFactor = f64x2.add(straight, f64x2.shuffle(crossed, crossed, 1, 0));
      v128.store(target + at, f64x2.add(v128.load(target + at), f64x2.mul(scale, alongFactor)));
    }
  }
}
