import { entry, AdiGrid, splat, STENCIL, stencilStart } from './grid';

// A pair of lines reads three vectors. Each has one weight for the lanes as they are and one for them swapped.
const TAP_BYTES: usize = 96;

function windowStart(line: i32, lines: i32): i32 {
  return min(max((line & ~1) - 2, 0), lines - 6);
}

/** Rearranges the five-point stencils along the factor so that they need only aligned loads. */
export function prepareLines(grid: AdiGrid): void {
  const lines = grid.lines;
  memory.fill(grid.taps, 0, TAP_BYTES * lines);
  for (let line = 0; line < lines; line++) {
    const taps = grid.taps + TAP_BYTES * (line & ~1);
    for (let point = 0; point < STENCIL; point++) {
      const source = stencilStart(line, lines) + point - windowStart(line, lines);
      const tap = entry(taps, source + 6 * ((source ^ line) & 1));
      store<f64>(tap, load<f64>(entry(grid.generator, STENCIL * line + point)));
      store<f64>(tap + TAP_BYTES, load<f64>(entry(grid.mixed, STENCIL * line + point)));
    }
  }
}

/**
 * Three-point differences in the spot itself, which are exact for cash and for shares. Where drift swamps diffusion,
 * enough of it is added to keep a cell's Péclet number under `peclet`. Beside an edge the limit is 1, or a
 * line without diffusion would reflect its value as a ripple that grows. The edge rows stay zero.
 */
export function prepareSpots(grid: AdiGrid, peclet: f64): void {
  const width = entry(0, grid.lines);
  for (let row = 1; row < grid.rows - 1; row++) {
    const spot = load<f64>(entry(grid.spots, row));
    const volatility = load<f64>(entry(grid.volatilities, row));
    const square = f64x2.splat(volatility * volatility);
    const down = 1 - load<f64>(entry(grid.spots, row - 1)) / spot;
    const up = load<f64>(entry(grid.spots, row + 1)) / spot - 1;
    const belowScale = 1 / (down * (down + up));
    const aboveScale = 1 / (up * (down + up));
    store<f64>(entry(grid.slopes, 3 * row), -volatility * up * belowScale);
    store<f64>(entry(grid.slopes, 3 * row + 1), volatility * down * aboveScale);
    const carry = splat(grid.drifts, row);
    const share = f64x2.splat(row === 1 || row === grid.rows - 2 ? 1 : 1 / peclet);
    const below = grid.below + width * row;
    const above = grid.above + width * row;
    for (let at: usize = 0; at < width; at += 16) {
      const drift = f64x2.add(carry, v128.load(grid.rates + at));
      const rising = f64x2.mul(drift, f64x2.splat(up));
      const falling = f64x2.mul(drift, f64x2.splat(-down));
      const variance = f64x2.mul(square, v128.load(grid.variances + at));
      const diffusion = f64x2.pmax(variance, f64x2.mul(share, f64x2.pmax(rising, falling)));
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
  const width = entry(0, grid.lines);
  const rates = grid.rates;
  const slope = grid.block;
  const scale = f64x2.splat(weight);
  const mixedScale = f64x2.splat(mixedWeight / weight);
  for (let row = 0; row < grid.rows; row++) {
    const here = source + width * row;
    const below = grid.below + width * row;
    const above = grid.above + width * row;
    const target = grid.explicit + width * row;
    const slopeBelow = f64x2.mul(mixedScale, splat(grid.slopes, 3 * row));
    const slopeAbove = f64x2.mul(mixedScale, splat(grid.slopes, 3 * row + 1));
    const slopeHere = f64x2.mul(mixedScale, splat(grid.slopes, 3 * row + 2));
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
