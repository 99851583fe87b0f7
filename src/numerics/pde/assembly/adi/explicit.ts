// The explicit part of a stage.
import {
  AdiGrid,
  dot,
  entry,
  HIGH,
  LOW,
  pinned,
  stripOf,
  times,
  vector,
  WINDOW_BYTES,
  windowEnd,
  windowStart,
} from './grid';

/** One of the two tables of taps, applied on one strip to one spot node's numbers. */
function alongFactor(grid: AdiGrid, table: usize, strip: i32, numbers: usize): v128 {
  let sum = f64x2.splat(0);
  let taps = table + WINDOW_BYTES * strip;
  for (let other = windowStart(grid, strip), end = windowEnd(grid, strip); other < end; other++, taps += 32) {
    sum = f64x2.add(sum, times(v128.load(taps), v128.load(taps, 16), vector(numbers, other)));
  }
  return sum;
}

/** On a Dirichlet side the sweeps, which discount the node and mix its factor nodes, then land on the given values. */
function setBoundary(grid: AdiGrid, strip: i32, side: i32, isFirst: bool, weight: f64, scale: f64): void {
  const isGiven = grid.dirichletSides & side;
  if (isGiven && !isFirst) return;
  const i = side === LOW ? 0 : grid.spotNodes - 1;
  const boundary = side === LOW ? grid.lowBoundary : grid.highBoundary;
  const source = entry(isFirst ? grid.values : grid.change, i * grid.factorNodes);
  const target = vector(stripOf(grid, grid.explicit, strip), i);
  const rate = v128.load(vector(grid.rates, strip));
  const own = v128.load(vector(source, strip));
  const given = v128.load(vector(boundary, strip));
  const generated = alongFactor(grid, grid.generatorTaps, strip, source);
  if (isGiven) {
    const mixing = f64x2.sub(alongFactor(grid, grid.generatorTaps, strip, boundary), generated);
    const change = f64x2.sub(f64x2.sub(given, own), f64x2.mul(f64x2.splat(weight), mixing));
    v128.store(target, f64x2.mul(f64x2.add(f64x2.splat(1 / weight), rate), change));
  } else {
    const before = isFirst ? f64x2.mul(f64x2.splat(scale), given) : v128.load(target);
    v128.store(target, f64x2.add(before, f64x2.mul(f64x2.splat(scale), f64x2.sub(generated, f64x2.mul(rate, own)))));
  }
}

/**
 * The first stage sets a strip of `explicit` from the values, and the second adds the same of the change: the operator's
 * terms along the spot and along the factor times `scale`, and its mixed term times `mixedScale`.
 */
export function applyOperator(
  grid: AdiGrid,
  strip: i32,
  isFirst: bool,
  weight: f64,
  scale: f64,
  mixedScale: f64,
): void {
  setBoundary(grid, strip, LOW, isFirst, weight, scale);
  setBoundary(grid, strip, HIGH, isFirst, weight, scale);
  const source = isFirst ? grid.values : grid.change;
  const width = entry(0, grid.factorNodes);
  const isWide = grid.factorNodes > 4;
  const rate = v128.load(vector(grid.rates, strip));
  const factor = pinned(grid, f64x2.splat(scale));
  const mixedFactor = pinned(grid, f64x2.splat(mixedScale));
  const taps = grid.generatorTaps + WINDOW_BYTES * strip;
  const mixedTaps = grid.mixedTaps + WINDOW_BYTES * strip;
  let target = stripOf(grid, grid.explicit, strip);
  const last = vector(target, grid.spotNodes - 2);
  let coupling = stripOf(grid, grid.couplings, 2 * strip);
  let slopes = grid.slopes;
  let own = vector(source, strip) + width;
  let window = vector(source, windowStart(grid, strip)) + width;
  let down = f64x2.sub(v128.load(own), v128.load(own - width));
  // The differences along the factor are taken one spot node ahead.
  let slopeBelow = alongFactor(grid, grid.mixedTaps, strip, source);
  let slope = alongFactor(grid, grid.mixedTaps, strip, source + width);
  let generated = alongFactor(grid, grid.generatorTaps, strip, source + width);
  do {
    target += 16;
    coupling += 32;
    slopes += 24;
    window += width;
    const value = v128.load(own);
    own += width;
    const up = f64x2.sub(v128.load(own), value);
    const spread = f64x2.sub(f64x2.mul(v128.load(coupling, 16), up), f64x2.mul(v128.load(coupling), down));
    const unmixed = f64x2.add(f64x2.sub(spread, f64x2.mul(rate, value)), generated);
    let even = v128.load64_splat(window);
    let odd = v128.load64_splat(window, 8);
    generated = dot(v128.load(taps), even, v128.load(taps, 16), odd);
    let slopeAbove = dot(v128.load(mixedTaps), even, v128.load(mixedTaps, 16), odd);
    even = v128.load64_splat(window, 16);
    odd = v128.load64_splat(window, 24);
    generated = f64x2.add(generated, dot(v128.load(taps, 32), even, v128.load(taps, 48), odd));
    slopeAbove = f64x2.add(slopeAbove, dot(v128.load(mixedTaps, 32), even, v128.load(mixedTaps, 48), odd));
    if (isWide) {
      even = v128.load64_splat(window, 32);
      odd = v128.load64_splat(window, 40);
      generated = f64x2.add(generated, dot(v128.load(taps, 64), even, v128.load(taps, 80), odd));
      slopeAbove = f64x2.add(slopeAbove, dot(v128.load(mixedTaps, 64), even, v128.load(mixedTaps, 80), odd));
    }
    const mixed = f64x2.add(times(slopeBelow, slopeAbove, slopes), f64x2.mul(slope, v128.load64_splat(slopes, 16)));
    const explicit = dot(factor, unmixed, mixedFactor, mixed);
    v128.store(target, isFirst ? explicit : f64x2.add(explicit, v128.load(target)));
    slopeBelow = slope;
    slope = slopeAbove;
    down = up;
  } while (target < last);
}
