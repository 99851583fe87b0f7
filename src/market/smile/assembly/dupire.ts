// Dupire's local variance at many log strikes, two at a time: ∂w/∂t over the density factor of smile.ts, between two
// smiles that are blended as in interpolation.ts.

// The arrays, each with an even number of points. The caller writes the first.
const KS = 0;
const VARIANCES = 1;
/** (1 − floor/spot)², which takes the variance of X to that of the spot. */
const FRACTIONS = 2;
/** w, w′ and w″ of the earlier smile, then of the later. */
const JETS = 3;
/** For each smile, the address within its table of the piece that held each point last. */
const PIECES = 9;

/** A piece is its two ends and six coefficients. */
const PIECE_BYTES = 64;

let origin: usize = 0;
let stride: usize = 0;
let size: usize = 0;

function array(index: i32): usize {
  return origin + stride * index;
}

function both(value: f64): v128 {
  return f64x2.splat(value);
}

function plus(one: v128, other: v128): v128 {
  return f64x2.add(one, other);
}

function minus(one: v128, other: v128): v128 {
  return f64x2.sub(one, other);
}

function times(one: v128, other: v128): v128 {
  return f64x2.mul(one, other);
}

function lows(one: v128, other: v128): v128 {
  return v128.shuffle<f64>(one, other, 0, 2);
}

function highs(one: v128, other: v128): v128 {
  return v128.shuffle<f64>(one, other, 1, 3);
}

/** Addresses are in bytes. Arrays lie `distance` apart. */
export function setArrays(first: usize, distance: usize, points: i32): void {
  origin = first;
  stride = distance;
  size = 8 * (points + (points & 1));
  if (points & 1) store<f64>(first + size - 8, load<f64>(first + size - 16));
}

// Each stands twice, since V8 loads a vector faster than it builds one.
// prettier-ignore
const LOG = memory.data<f64>([
  // √½, 2^52 + 1022, ln 2, 1, and the series of 2·atanh(s)/s in s² from its highest power.
  0.7071067811865476, 0.7071067811865476, 4503599627371518, 4503599627371518,
  0.6931471805599453, 0.6931471805599453, 1, 1,
  2 / 19.0, 2 / 19.0, 2 / 17.0, 2 / 17.0, 2 / 15.0, 2 / 15.0, 2 / 13.0, 2 / 13.0, 2 / 11.0, 2 / 11.0,
  2 / 9.0, 2 / 9.0, 2 / 7.0, 2 / 7.0, 2 / 5.0, 2 / 5.0, 2 / 3.0, 2 / 3.0, 2, 2,
], 16);

function linear(table: usize, x: v128): v128 {
  return plus(times(v128.load(table), x), v128.load(table, 16));
}

/** Of positive normal numbers, as a power of two times a number m within √2 of 1, and ln m = 2·atanh((m − 1)/(m + 1)). */
function log(value: v128): v128 {
  const halvings = i64x2.shr_s(i64x2.sub(value, v128.load(LOG)), 52);
  const rest = i64x2.sub(value, i64x2.shl(halvings, 52));
  const power = minus(i64x2.add(halvings, v128.load(LOG, 16)), v128.load(LOG, 16));
  const s = f64x2.div(minus(rest, v128.load(LOG, 48)), plus(rest, v128.load(LOG, 48)));
  const square = times(s, s);
  const fourth = times(square, square);
  let sum = inline.always(linear(LOG + 64, square));
  sum = plus(times(sum, fourth), inline.always(linear(LOG + 96, square)));
  sum = plus(times(sum, fourth), inline.always(linear(LOG + 128, square)));
  sum = plus(times(sum, fourth), inline.always(linear(LOG + 160, square)));
  sum = plus(times(sum, fourth), inline.always(linear(LOG + 192, square)));
  return plus(times(power, v128.load(LOG, 32)), times(s, sum));
}

/** Takes log spots to logs of X. */
export function fromLogSpots(logScale: f64): void {
  for (let at = array(KS), end = at + size; at < end; at += 16) v128.store(at, minus(v128.load(at), both(logScale)));
}

/** Takes spots to logs of X, where the spot is floor + scale·X. */
export function fromSpots(floor: f64, scale: f64): void {
  const ks = array(KS);
  const fractions = array(FRACTIONS);
  for (let at: usize = 0; at < size; at += 16) {
    const spot = v128.load(ks + at);
    const above = minus(spot, both(floor));
    const fraction = f64x2.pmax(f64x2.div(above, spot), both(0));
    v128.store(fractions + at, times(fraction, fraction));
    v128.store(ks + at, inline.always(log(times(f64x2.pmax(above, both(1e-12 * floor)), both(1 / scale)))));
  }
}

export function scaleByFractions(): void {
  const variances = array(VARIANCES);
  const fractions = array(FRACTIONS);
  for (let at: usize = 0; at < size; at += 16)
    v128.store(variances + at, times(v128.load(variances + at), v128.load(fractions + at)));
}

/** The piece that holds k: the one that held this point before, or else one from that of the point under it on. */
function pieceAt(k: f64, hint: usize, table: usize, bytes: usize, below: usize): usize {
  let piece = table + load<usize>(hint);
  if (piece < table + bytes && load<f64>(piece) <= k && k < load<f64>(piece, 8)) return piece;
  for (piece = below; k >= load<f64>(piece, 8) && piece < table + bytes - PIECE_BYTES;) piece += PIECE_BYTES;
  store<usize>(hint, piece - table);
  return piece;
}

/** `smile` is 0 for the earlier and 1 for the later. The first and the last piece of the table are flat, and endless. */
export function fillSpline(smile: i32, table: usize, bytes: usize): void {
  const ks = array(KS);
  const hints = array(PIECES + smile);
  const jets = array(JETS + 3 * smile);
  const apart = stride;
  let other = table;
  for (let at: usize = 0, end = size; at < end; at += 16) {
    const one = inline.always(pieceAt(load<f64>(ks + at), hints + at, table, bytes, other));
    other = inline.always(pieceAt(load<f64>(ks + at, 8), hints + at + 8, table, bytes, one));
    const x = minus(v128.load(ks + at), lows(v128.load(one), v128.load(other)));
    // Horner's rule, repeated for the slope and for half the curvature.
    const top = highs(v128.load(one, 48), v128.load(other, 48));
    let value = plus(times(top, x), lows(v128.load(one, 48), v128.load(other, 48)));
    let slope = plus(times(top, x), value);
    let half = plus(times(top, x), slope);
    value = plus(times(value, x), highs(v128.load(one, 32), v128.load(other, 32)));
    slope = plus(times(slope, x), value);
    half = plus(times(half, x), slope);
    value = plus(times(value, x), lows(v128.load(one, 32), v128.load(other, 32)));
    slope = plus(times(slope, x), value);
    half = plus(times(half, x), slope);
    value = plus(times(value, x), highs(v128.load(one, 16), v128.load(other, 16)));
    slope = plus(times(slope, x), value);
    value = plus(times(value, x), lows(v128.load(one, 16), v128.load(other, 16)));
    v128.store(jets + at, value);
    v128.store(jets + apart + at, slope);
    v128.store(jets + 2 * apart + at, plus(half, half));
  }
}

/** Raw SVI. The table holds a, b, ρ, m, σ², and what is added to the root of total variance. */
export function fillSvi(smile: i32, table: usize): void {
  const ks = array(KS);
  const jets = array(JETS + 3 * smile);
  const b = v128.load64_splat(table, 8);
  const rho = v128.load64_splat(table, 16);
  const width = v128.load64_splat(table, 32);
  const lift = load<f64>(table, 40);
  const one = both(1);
  for (let at: usize = 0, end = size; at < end; at += 16) {
    const distance = minus(v128.load(ks + at), v128.load64_splat(table, 24));
    const root = f64x2.sqrt(plus(times(distance, distance), width));
    const inverse = f64x2.div(one, root);
    let variance = plus(v128.load64_splat(table), times(b, plus(times(rho, distance), root)));
    let slope = times(b, plus(rho, times(distance, inverse)));
    let curvature = times(times(times(b, width), inverse), times(inverse, inverse));
    if (lift !== 0) {
      const relative = f64x2.div(one, variance);
      const fraction = times(both(lift), f64x2.sqrt(relative));
      const bend = minus(curvature, times(times(both(0.5), relative), times(slope, slope)));
      curvature = plus(curvature, times(fraction, bend));
      slope = times(slope, plus(one, fraction));
      variance = times(variance, times(plus(one, fraction), f64x2.abs(plus(one, fraction))));
    }
    v128.store(jets + at, variance);
    v128.store(jets + stride + at, slope);
    v128.store(jets + 2 * stride + at, curvature);
  }
}

/** Makes the earlier smile nothing. */
export function clearEarlier(): void {
  for (let index = JETS; index < JETS + 3; index++) memory.fill(array(index), 0, size);
}

/** Makes the earlier smile the later, less a level. */
export function lowerEarlier(level: f64): void {
  for (let index = JETS; index < JETS + 3; index++) memory.copy(array(index), array(index + 3), size);
  for (let at = array(JETS), end = at + size; at < end; at += 16) v128.store(at, minus(v128.load(at), both(level)));
}

/**
 * `rate` is that of the blend's fraction. A density under `minDensity` is raised to it. If that is 0, an arbitrage gives
 * NaN, where total variance that falls by less than `level` of itself is none. Gives whether there is any.
 */
export function dupire(
  fraction: f64,
  lead: f64,
  leadSlope: f64,
  growth: f64,
  softness: f64,
  rate: f64,
  minDensity: f64,
  level: f64,
): bool {
  const ks = array(KS);
  const variances = array(VARIANCES);
  const earlier = array(JETS);
  const later = array(JETS + 3);
  const apart = stride;
  const isLinear = lead === 0 && leadSlope === 0;
  const one = both(1);
  const zero = both(0);
  let faulty = zero;
  for (let at: usize = 0, end = size; at < end; at += 16) {
    const d = minus(v128.load(later + at), v128.load(earlier + at));
    const slopeGap = minus(v128.load(later + apart + at), v128.load(earlier + apart + at));
    let weight = both(fraction);
    let variance = plus(v128.load(earlier + at), times(weight, d));
    let curvature = v128.load(earlier + 2 * apart + at);
    const curvatureGap = minus(v128.load(later + 2 * apart + at), curvature);
    let gain = d;
    if (!isLinear) {
      const inverse = f64x2.div(one, plus(times(d, d), both(softness)));
      const q = times(times(d, d), inverse);
      const common = times(plus(inverse, inverse), minus(one, q));
      const beyond = minus(d, both(growth));
      const excess = times(beyond, q);
      const bend = times(common, plus(plus(d, d), times(beyond, minus(one, times(both(4), q)))));
      weight = plus(weight, times(both(lead), plus(q, times(times(beyond, d), common))));
      variance = plus(variance, times(both(lead), excess));
      curvature = plus(curvature, times(times(both(lead), bend), times(slopeGap, slopeGap)));
      gain = plus(d, times(both(leadSlope), excess));
    }
    const slope = plus(v128.load(earlier + apart + at), times(weight, slopeGap));
    curvature = plus(curvature, times(weight, curvatureGap));
    const relative = f64x2.div(slope, variance);
    const quarter = times(both(0.25), slope);
    const skew = minus(one, times(times(both(0.5), v128.load(ks + at)), relative));
    const bent = minus(times(skew, f64x2.abs(skew)), times(quarter, plus(relative, quarter)));
    const density = plus(bent, times(both(0.5), curvature));
    const forward = v128.and(times(both(rate), gain), f64x2.gt(gain, zero));
    let local = f64x2.div(forward, f64x2.pmax(both(minDensity), density));
    if (minDensity === 0) {
      const positive = v128.and(f64x2.gt(density, zero), f64x2.gt(variance, zero));
      const arbitrage = v128.not(v128.and(positive, f64x2.ge(gain, times(both(-level), variance))));
      faulty = v128.or(faulty, arbitrage);
      local = v128.or(local, arbitrage);
    }
    v128.store(variances + at, local);
  }
  return v128.any_true(faulty);
}
