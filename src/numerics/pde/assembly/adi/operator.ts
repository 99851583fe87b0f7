// The weights of the pricing operator.
import { AdiGrid, entry, vector, WINDOW_BYTES, windowStart } from './grid';

/** Spreads stencils of `points` weights, centred where the nodes allow it, over their strips' windows. */
export function prepareFactor(grid: AdiGrid, points: i32): void {
  const factorNodes = grid.factorNodes;
  memory.fill(grid.generatorTaps, 0, WINDOW_BYTES * (factorNodes >> 1));
  memory.fill(grid.mixedTaps, 0, WINDOW_BYTES * (factorNodes >> 1));
  for (let j = 0; j < factorNodes; j++) {
    const first = min(max(j - 2, 0), factorNodes - points) - 2 * windowStart(grid, j >> 1);
    for (let point = 0; point < points; point++) {
      const tap = entry(vector(WINDOW_BYTES * (j >> 1), first + point), j & 1);
      store<f64>(grid.generatorTaps + tap, load<f64>(entry(grid.generator, points * j + point)));
      store<f64>(grid.mixedTaps + tap, load<f64>(entry(grid.mixed, points * j + point)));
    }
  }
}

function clear(pair: usize): void {
  v128.store(pair, f64x2.splat(0));
  v128.store(pair, f64x2.splat(0), 16);
}

/**
 * Three-point differences in the spot itself, which are exact for cash and for shares. Where drift swamps diffusion,
 * enough of it is added to keep a cell's Péclet number under `peclet`. Beside a boundary the limit is 1, or a factor
 * node without diffusion would reflect its value as a growing oscillation. The boundary nodes get no weights.
 *
 * Where drift still makes a neighbour's weight negative, the implicit step lifts both, which damps ripples and lets a floor
 * be swept. That acts only on the change of the values, so the step stays of the second order.
 */
export function prepareSpots(grid: AdiGrid, peclet: f64): void {
  const width = entry(0, grid.factorNodes);
  const stride = vector(0, 2 * grid.spotNodes);
  const toLifted = grid.lifted - grid.couplings;
  const rates = grid.rates;
  const variances = grid.variances;
  const innerFraction = 1 / peclet;
  for (let at = grid.couplings, end = at + stride * (grid.factorNodes >> 1); at < end; at += stride) {
    clear(at);
    clear(at + toLifted);
    clear(at + stride - 32);
    clear(at + stride - 32 + toLifted);
  }
  for (let i = 1; i < grid.spotNodes - 1; i++) {
    const spot = load<f64>(entry(grid.spots, i));
    const volatility = load<f64>(entry(grid.volatilities, i));
    const square = f64x2.splat(volatility * volatility);
    const inverse = 1 / spot;
    const down = (spot - load<f64>(entry(grid.spots, i - 1))) * inverse;
    const up = (load<f64>(entry(grid.spots, i + 1)) - spot) * inverse;
    const scale = 1 / (down * up * (down + up));
    const slopeBelow = -volatility * up * up * scale;
    const slopeAbove = volatility * down * down * scale;
    store<f64>(entry(grid.slopes, 3 * i), slopeBelow);
    store<f64>(entry(grid.slopes, 3 * i + 1), slopeAbove);
    store<f64>(entry(grid.slopes, 3 * i + 2), -slopeBelow - slopeAbove);
    const carry = v128.load64_splat(entry(grid.drifts, i));
    const fraction = f64x2.splat(i === 1 || i === grid.spotNodes - 2 ? 1 : innerFraction);
    const rise = f64x2.splat(up);
    const fall = f64x2.splat(-down);
    const belowScale = f64x2.splat(up * scale);
    const aboveScale = f64x2.splat(down * scale);
    let coupling = vector(grid.couplings, 2 * i);
    let at: usize = 0;
    do {
      const drift = f64x2.add(carry, v128.load(rates + at));
      const rising = f64x2.mul(drift, rise);
      const falling = f64x2.mul(drift, fall);
      const variance = f64x2.mul(square, v128.load(variances + at));
      const diffusion = f64x2.pmax(variance, f64x2.mul(fraction, f64x2.pmax(rising, falling)));
      const below = f64x2.mul(f64x2.sub(diffusion, rising), belowScale);
      const above = f64x2.mul(f64x2.sub(diffusion, falling), aboveScale);
      const lift = f64x2.pmin(f64x2.splat(0), f64x2.pmin(below, above));
      v128.store(coupling, below);
      v128.store(coupling, above, 16);
      v128.store(coupling + toLifted, f64x2.sub(below, lift));
      v128.store(coupling + toLifted, f64x2.sub(above, lift), 16);
      coupling += stride;
    } while ((at += 16) < width);
  }
}
