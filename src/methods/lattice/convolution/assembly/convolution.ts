// Filters on evenly spaced nodes. A node holds `lanes` doubles, one for each market, and addresses count doubles.

/** Bytes to a node. */
let width: i32;

/** An even number. */
export function setLanes(lanes: i32): void {
  width = lanes << 3;
}

function bytes(address: i32): i32 {
  return address << 3;
}

function addProduct(sum: v128, one: v128, other: v128): v128 {
  return f64x2.add(sum, f64x2.mul(one, other));
}

function exp(power: v128): v128 {
  return f64x2(Math.exp(f64x2.extract_lane(power, 0)), Math.exp(f64x2.extract_lane(power, 1)));
}

export function fill(to: i32, count: i32, value: f64): void {
  const pair = f64x2.splat(value);
  for (let at = bytes(to), end = at + count * width; at < end; at += 16) v128.store(at, pair);
}

/** to[i·toStep] = from[i·fromStep] */
export function copy(to: i32, toStep: i32, count: i32, from: i32, fromStep: i32): void {
  const toStride = toStep * width;
  const fromStride = fromStep * width;
  for (let lane = 0; lane < width; lane += 16) {
    let source = bytes(from) + lane;
    let target = bytes(to) + lane;
    for (let left = count; left > 0; left--, source += fromStride, target += toStride) {
      v128.store(target, v128.load(source));
    }
  }
}

/** to[i] += from[i] */
export function add(to: i32, count: i32, from: i32): void {
  let source = bytes(from);
  for (let at = bytes(to), end = at + count * width; at < end; at += 16, source += 16) {
    v128.store(at, f64x2.add(v128.load(at), v128.load(source)));
  }
}

/** to[i] += factor·weights[i]·from[i] */
export function addWeighted(to: i32, count: i32, from: i32, weights: i32, factor: f64): void {
  for (let at = 0, end = count * width; at < end; at += 16) {
    const weight = f64x2.mul(v128.load(bytes(weights) + at), f64x2.splat(factor));
    v128.store(bytes(to) + at, addProduct(v128.load(bytes(to) + at), weight, v128.load(bytes(from) + at)));
  }
}

/** to[i·toStep] = Σ weights[k]·from[i·fromStep + k] */
export function filter(to: i32, toStep: i32, count: i32, from: i32, fromStep: i32, weights: i32, taps: i32): void {
  const node = width;
  const toStride = toStep * node;
  const fromStride = fromStep * node;
  for (let lane = 0; lane < node; lane += 16) {
    const firstWeight = bytes(weights) + lane;
    const endWeight = firstWeight + taps * node;
    // Four sums at once hide the latency of an addition. Those past the end repeat the first, and are not kept.
    for (let index = 0; index < count; index += 4) {
      const left = count - index;
      const second = left > 1 ? fromStride : 0;
      const third = left > 2 ? 2 * fromStride : 0;
      const fourth = left > 3 ? 3 * fromStride : 0;
      let source = bytes(from) + lane + index * fromStride;
      let a = f64x2.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let at = firstWeight; at < endWeight; at += node, source += node) {
        const weight = v128.load(at);
        a = addProduct(a, weight, v128.load(source));
        b = addProduct(b, weight, v128.load(source + second));
        c = addProduct(c, weight, v128.load(source + third));
        d = addProduct(d, weight, v128.load(source + fourth));
      }
      const target = bytes(to) + lane + index * toStride;
      v128.store(target, a);
      if (left > 1) v128.store(target + toStride, b);
      if (left > 2) v128.store(target + 2 * toStride, c);
      if (left > 3) v128.store(target + 3 * toStride, d);
    }
  }
}

/** to[i] *= factor·exp(exponent·(start + i·spacing)), given a node of factors and then one of exponents. */
export function timesExponential(to: i32, count: i32, numbers: i32, start: f64, spacing: f64): void {
  for (let lane = 0; lane < width; lane += 16) {
    const exponent = v128.load(bytes(numbers) + width + lane);
    const ratio = exp(f64x2.mul(exponent, f64x2.splat(spacing)));
    let factor = f64x2.mul(v128.load(bytes(numbers) + lane), exp(f64x2.mul(exponent, f64x2.splat(start))));
    for (let at = bytes(to) + lane, end = at + count * width; at < end; at += width) {
      v128.store(at, f64x2.mul(v128.load(at), factor));
      factor = f64x2.mul(factor, ratio);
    }
  }
}

// A transition is stored as three nodes: the mean of log spot's change, its variance, and the discount factor.

function meanOf(transition: i32, spacing: f64, centre: i32): v128 {
  return f64x2.sub(f64x2.div(v128.load(transition), f64x2.splat(spacing)), f64x2.splat(f64(centre)));
}

function varianceOf(transition: i32, spacing: f64): v128 {
  return f64x2.div(v128.load(transition + width), f64x2.splat(spacing * spacing));
}

/** A transition's discounted density at the nodes `centre` − `half` to `centre` + `half`. */
export function gaussianWeights(to: i32, half: i32, transition: i32, spacing: f64, centre: i32): void {
  const one = f64x2.splat(1);
  for (let lane = 0; lane < width; lane += 16) {
    const precision = f64x2.div(one, varianceOf(bytes(transition) + lane, spacing));
    const decay = exp(f64x2.neg(precision));
    let up = exp(f64x2.mul(f64x2.sub(meanOf(bytes(transition) + lane, spacing, centre), f64x2.splat(0.5)), precision));
    let down = f64x2.div(decay, up);
    const middle = bytes(to) + lane + half * width;
    let above = one;
    let below = one;
    let sum = one;
    v128.store(middle, one);
    for (let offset = width; offset <= half * width; offset += width) {
      above = f64x2.mul(above, up);
      below = f64x2.mul(below, down);
      up = f64x2.mul(up, decay);
      down = f64x2.mul(down, decay);
      sum = f64x2.add(sum, f64x2.add(above, below));
      v128.store(middle + offset, above);
      v128.store(middle - offset, below);
    }
    const factor = f64x2.div(v128.load(bytes(transition) + 2 * width + lane), sum);
    for (let at = bytes(to) + lane; at <= middle + half * width; at += width) {
      v128.store(at, f64x2.mul(v128.load(at), factor));
    }
  }
}

const moments = i32(memory.data(16 * 64, 16));

/**
 * For a density too narrow for the nodes to sample: the discounted expectation of each node's Lagrange polynomial.
 * `table` has a row of 2·`half` + 1 coefficients, lowest power first, for each node.
 */
export function momentWeights(to: i32, half: i32, transition: i32, spacing: f64, centre: i32, table: i32): void {
  const points = 2 * half + 1;
  for (let lane = 0; lane < width; lane += 16) {
    const mean = meanOf(bytes(transition) + lane, spacing, centre);
    const variance = varianceOf(bytes(transition) + lane, spacing);
    let moment = v128.load(bytes(transition) + 2 * width + lane);
    let before = f64x2.splat(0);
    let spread = before;
    for (let power = 0; power < points; power++) {
      v128.store(moments + (power << 4), moment);
      const next = addProduct(f64x2.mul(spread, before), mean, moment);
      before = moment;
      moment = next;
      spread = f64x2.add(spread, variance);
    }
    // Opposite nodes share their even powers, and their odd ones but for the sign.
    let middle = v128.load(moments);
    for (let node = 0; node < half; node++) {
      const row = bytes(table + node * points);
      let even = f64x2.mul(v128.load64_splat(row), v128.load(moments));
      let odd = f64x2.splat(0);
      for (let at = 8; at < bytes(points); at += 16) {
        odd = addProduct(odd, v128.load64_splat(row + at), v128.load(moments + 2 * at));
        even = addProduct(even, v128.load64_splat(row + at, 8), v128.load(moments + 2 * at, 16));
      }
      v128.store(bytes(to) + lane + node * width, f64x2.add(even, odd));
      v128.store(bytes(to) + lane + (points - 1 - node) * width, f64x2.sub(even, odd));
      middle = f64x2.sub(middle, f64x2.add(even, even));
    }
    // By subtraction, since rounding in the weights' sum would compound from date to date.
    v128.store(bytes(to) + lane + half * width, middle);
  }
}

/** In every lane, the values at `x` of `count` polynomials, each a row of an odd number of coefficients. */
export function polynomialWeights(to: i32, count: i32, table: i32, powers: i32, x: f64): void {
  const square = f64x2.splat(x * x);
  let pair = f64x2(x, x * x);
  for (let at = 0; at < bytes(powers - 1); at += 16, pair = f64x2.mul(pair, square)) {
    v128.store(moments + at, pair);
  }
  for (let node = 0; node < count; node++) {
    const row = bytes(table + node * powers);
    let sum = v128.load64_zero(row);
    for (let at = 0; at < bytes(powers - 1); at += 16) {
      sum = addProduct(sum, v128.load(row + at, 8), v128.load(moments + at));
    }
    const weight = f64x2.splat(f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
    for (let lane = 0; lane < width; lane += 16) v128.store(bytes(to) + node * width + lane, weight);
  }
}
