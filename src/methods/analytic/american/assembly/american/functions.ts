// The exponential and the normal distribution, two at a time and without branches.
// Coefficients run from the highest power down. Each stands twice in a table, since V8 loads a vector faster than it
// builds one.

// prettier-ignore
const EXP = memory.data<f64>([
  // The least and the largest argument, 1/ln 2, a sum that rounds to a biased exponent, and ln 2 in two parts.
  -709, -709, 709, 709, 1.4426950408889634, 1.4426950408889634, 6755399441056767, 6755399441056767,
  0.6931471803691238, 0.6931471803691238, 1.9082149292705877e-10, 1.9082149292705877e-10,
  // A Chebyshev fit within ln 2 / 2 of 0, to 4e-18.
  2.5110037605963777e-8, 2.5110037605963777e-8, 2.763263963904103e-7, 2.763263963904103e-7,
  2.755724091857897e-6, 2.755724091857897e-6, 2.4801485482328494e-5, 2.4801485482328494e-5,
  0.00019841269890047113, 0.00019841269890047113, 0.0013888888952314775, 0.0013888888952314775,
  0.008333333333319601, 0.008333333333319601, 0.0416666666664881, 0.0416666666664881,
  0.1666666666666668, 0.1666666666666668, 0.5000000000000019, 0.5000000000000019, 1, 1, 1, 1,
], 16);

// A least-squares fit of Mills' ratio on [0, 40], to a relative error of 4e-15: the numerator, then the denominator.
// prettier-ignore
const MILLS = memory.data<f64>([
  2.0299730815747298e-5, 2.0299730815747298e-5, 0.00046475365389285933, 0.00046475365389285933,
  0.005189803011604022, 0.005189803011604022, 0.03629569031229429, 0.03629569031229429,
  0.17251747309733492, 0.17251747309733492, 0.5693734078469442, 0.5693734078469442,
  1.2780917634747975, 1.2780917634747975, 1.8021510931752205, 1.8021510931752205,
  1.2533141373155032, 1.2533141373155032,
  2.0299730814974102e-5, 2.0299730814974102e-5, 0.00046475365403518125, 0.00046475365403518125,
  0.005210102730806882, 0.005210102730806882, 0.03676044452656652, 0.03676044452656652,
  0.17766665861379047, 0.17766665861379047, 0.604740005155644, 0.604740005155644,
  1.440425522561268, 1.440425522561268, 2.303674476431553, 2.303674476431553,
  2.235793094281797, 2.235793094281797, 1, 1,
], 16);

export const LOG_ROOT_TWO_PI = 0.9189385332046728;

export function both(value: f64): v128 {
  return f64x2.splat(value);
}

export function plus(one: v128, other: v128): v128 {
  return f64x2.add(one, other);
}

export function minus(one: v128, other: v128): v128 {
  return f64x2.sub(one, other);
}

export function times(one: v128, other: v128): v128 {
  return f64x2.mul(one, other);
}

export function first(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0);
}

export function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

function linear(table: usize, x: v128): v128 {
  return plus(times(v128.load(table), x), v128.load(table, 16));
}

/** By Estrin's scheme, whose steps need not wait for each other. */
function cubic(table: usize, x: v128, square: v128): v128 {
  return plus(times(inline.always(linear(table, x)), square), inline.always(linear(table + 32, x)));
}

/** 0 from −709 down. */
export function exp(argument: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(argument, v128.load(EXP)), v128.load(EXP, 16));
  const biased = plus(times(x, v128.load(EXP, 32)), v128.load(EXP, 48));
  const halvings = minus(biased, v128.load(EXP, 48));
  const rest = minus(minus(x, times(halvings, v128.load(EXP, 64))), times(halvings, v128.load(EXP, 80)));
  const square = times(rest, rest);
  const fourth = times(square, square);
  let sum = inline.always(cubic(EXP + 96, rest, square));
  sum = plus(times(sum, fourth), inline.always(cubic(EXP + 160, rest, square)));
  sum = plus(times(sum, fourth), inline.always(cubic(EXP + 224, rest, square)));
  return times(sum, i64x2.shl(biased, 52));
}

/** The standard normal density times e^lift, which is finite where either factor alone need not be. */
export function density(z: v128, lift: f64): v128 {
  return inline.always(exp(minus(both(lift - LOG_ROOT_TWO_PI), times(times(z, z), both(0.5)))));
}

/** `whole`·P(Z > z), given `whole` times the density at z. A tail keeps its relative accuracy. */
export function above(z: v128, height: v128, whole: v128): v128 {
  const x = f64x2.abs(z);
  const square = times(x, x);
  const fourth = times(square, square);
  let upper = plus(times(v128.load(MILLS), fourth), inline.always(cubic(MILLS + 16, x, square)));
  upper = plus(times(upper, fourth), inline.always(cubic(MILLS + 80, x, square)));
  let lower = plus(times(inline.always(linear(MILLS + 144, x)), fourth), inline.always(cubic(MILLS + 176, x, square)));
  lower = plus(times(lower, fourth), inline.always(cubic(MILLS + 240, x, square)));
  const tail = times(height, f64x2.div(upper, lower));
  return v128.bitselect(minus(whole, tail), tail, f64x2.lt(z, both(0)));
}
