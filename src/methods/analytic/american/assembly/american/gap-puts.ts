// Sums of gap puts, which pay `cash − shares·spot` at one time if the spot is then below a level. The European put is
// one, and the quadrature of the early-exercise premium has one for each node. They are stored in pairs.
import { above, both, density, exp, first, minus, plus, times, total } from './functions';
import { barrier, dividendYield, drift, hitValue, hitRate, rate, side, deviation } from './put';

// A pair's fields, as offsets in bytes. CASH and SHARES are discounted.
const DEVIATION = 0;
const PER_DEVIATION = 16;
const TRAVEL = 32;
const CASH = 48;
const SHARES = 64;
export const LEVEL = 80;
/** Gathers the derivative of the sum's slope in this level. */
export const LEVEL_SLOPE = 96;
export const PAIR_BYTES = 112;

/** Beyond this an image's weight would overflow, and what it multiplies is far smaller than its inverse. */
const LARGEST_LOG_WEIGHT = 500.0;

/** The sum so far, and its first two derivatives in log spot. */
export let value: f64 = 0;
export let slope: f64 = 0;
export let curvature: f64 = 0;

export function clearSum(): void {
  value = slope = curvature = 0;
}

export function setGapPuts(pair: usize, delay: v128, cash: v128, shares: v128): void {
  const atDelay = times(both(deviation), f64x2.sqrt(delay));
  v128.store(pair, atDelay, DEVIATION);
  v128.store(pair, f64x2.div(both(1), atDelay), PER_DEVIATION);
  v128.store(pair, times(both(drift), delay), TRAVEL);
  v128.store(pair, times(cash, inline.always(exp(times(both(-rate), delay)))), CASH);
  v128.store(pair, times(shares, inline.always(exp(times(both(-dividendYield), delay)))), SHARES);
}

/** Copies a pair with the other sign and the barrier as its level, so that the two pay only above the barrier. */
export function setOpposite(pair: usize, original: usize): void {
  memory.copy(pair, original, PAIR_BYTES);
  v128.store(pair, f64x2.neg(v128.load(pair, CASH)), CASH);
  v128.store(pair, f64x2.neg(v128.load(pair, SHARES)), SHARES);
  v128.store(pair, both(barrier), LEVEL);
}

/**
 * Adds weight·U(x), where U is the gap puts' value. As the spot rises by 1, `x` rises by `sense` and the
 * weight's logarithm by `growth`. With a `tail` of −1, U is less what the gap puts would be worth if they always paid.
 */
function add(from: usize, end: usize, x: f64, tail: f64, weight: f64, growth: f64, sense: f64, valued: bool): void {
  const spot = exp(both(x));
  let cashes = both(0);
  let holdings = both(0);
  let flows = both(0);
  let bends = both(0);
  for (let pair = from; pair < end; pair += PAIR_BYTES) {
    const perDeviation = v128.load(pair, PER_DEVIATION);
    const low = times(plus(minus(both(x), v128.load(pair, LEVEL)), v128.load(pair, TRAVEL)), perDeviation);
    const high = plus(low, v128.load(pair, DEVIATION));
    const cash = v128.load(pair, CASH);
    const shares = times(v128.load(pair, SHARES), spot);
    const cashHeight = times(cash, inline.always(density(low, 0)));
    const shareHeight = times(shares, inline.always(density(high, 0)));
    if (valued) cashes = plus(cashes, inline.always(above(times(both(tail), low), cashHeight, cash)));
    holdings = plus(holdings, inline.always(above(times(both(tail), high), shareHeight, shares)));
    // The derivatives in the level, of U and of minus its slope.
    const flow = times(minus(cashHeight, shareHeight), perDeviation);
    const turn = times(minus(times(cashHeight, low), times(shareHeight, high)), perDeviation);
    const push = times(plus(turn, shareHeight), perDeviation);
    flows = plus(flows, flow);
    bends = plus(bends, plus(push, times(shareHeight, perDeviation)));
    const pull = minus(times(both(weight * growth), flow), times(both(weight * sense), push));
    v128.store(pair, plus(v128.load(pair, LEVEL_SLOPE), pull), LEVEL_SLOPE);
  }
  const held = tail * total(holdings);
  const worth = tail * total(cashes) - held;
  const rise = -sense * (total(flows) + held);
  value += weight * worth;
  slope += weight * (growth * worth + rise);
  curvature += weight * (growth * (growth * worth + 2 * rise) + total(bends) - held);
}

/** Adds the gap puts as if there were no barrier. */
export function addGapPuts(from: usize, end: usize, x: f64): void {
  add(from, end, x, 1, 1, 0, 1, true);
}

/** The same less the payoff, which they would sum to if they always paid. Leaves `value` wrong. */
export function addTimeValue(from: usize, end: usize, x: f64): void {
  add(from, end, x, -1, 1, 0, 1, false);
}

/** Takes away what the gap puts pay on paths that hit the barrier, by the reflection principle. */
export function addImages(from: usize, end: usize, x: f64): void {
  const power = (2 * drift) / (deviation * deviation);
  const weight = first(exp(both(min(power * (barrier - x), LARGEST_LOG_WEIGHT))));
  add(from, end, 2 * barrier - x, side, -weight, -power, -1, true);
}

/** Adds what a hit pays, with this much time left (Reiner and Rubinstein's two terms, side by side). */
export function addHitValue(x: f64, left: f64): void {
  if (hitValue === 0) return;
  const variance = deviation * deviation;
  const root = sqrt(max(drift * drift + 2 * (rate - hitRate) * variance, 0));
  const roots = f64x2(root, -root);
  const distance = side * (barrier - x);
  const perDeviation = both(1 / (deviation * sqrt(left)));
  const powers = times(minus(both(side * drift), roots), both(1 / variance));
  const lifts = minus(times(powers, both(distance)), both(hitRate * left));
  const z = times(minus(both(distance), times(roots, both(left))), perDeviation);
  const height = both(first(density(z, first(lifts))));
  const terms = above(z, height, exp(lifts));
  const flow = times(height, perDeviation);
  const slopes = minus(times(powers, terms), flow);
  value += hitValue * total(terms);
  slope -= side * hitValue * total(slopes);
  curvature += hitValue * total(plus(times(powers, minus(slopes, flow)), times(flow, times(z, perDeviation))));
}
