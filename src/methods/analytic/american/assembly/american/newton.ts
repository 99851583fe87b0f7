// Fits the boundary so that the put's slope meets the payoff's at a few times: Andersen, Lake and Offengenden's
// equation A, solved by Newton's method with the exact Jacobian in place of their fixed point.
import {
  addHitValue,
  addImages,
  addTimeValue,
  clearSum,
  curvature,
  LEVEL,
  PAIR_BYTES,
  LEVEL_SLOPE,
  setGapPuts,
  slope,
} from './gap-puts';
import { boundaryOn, COEFFICIENTS, combine, MAX_TERMS, terms, timeAt, writeBasis } from './curve';
import { eliminate } from './elimination';
import { both, first, minus, plus, times, total } from './functions';
import { barrier, dividendYield, rate, side } from './put';

/** The payoff and 64 quadrature points. */
const MAX_PAIRS = 33;
/** Newton's method converges quadratically, so a fit that needs more steps has failed. */
const MAX_STEPS = 16;
/** In standard deviations. A normal tail is too far from its tangent beyond this. */
const MAX_STEP = 0.6;

// Each time has a run of pairs, first the payoff and then the premium, and for each pair the basis at its own times.
// The payoff's level is fixed, so its basis serves for the time itself.
const GAP_PUTS = memory.data(MAX_TERMS * MAX_PAIRS * PAIR_BYTES, 16);
const BASES = memory.data(MAX_TERMS * MAX_PAIRS * MAX_TERMS * 16, 16);
const EQUATIONS = memory.data(MAX_TERMS * (MAX_TERMS + 2) * 8, 16);
const STEP = memory.data(8 * MAX_TERMS, 16);

let pairs = 0;

function gapPutsOf(node: i32): usize {
  return GAP_PUTS + node * pairs * PAIR_BYTES;
}

function basesOf(node: i32): usize {
  return BASES + node * pairs * terms * 16;
}

function setUpNode(node: i32, left: f64, rule: usize): void {
  let pair = gapPutsOf(node);
  let basis = basesOf(node);
  setGapPuts(pair, both(left), f64x2(1, 0), f64x2(1, 0));
  v128.store(pair, both(side > 0 ? min(barrier, 0) : 0), LEVEL);
  writeBasis(basis, both(left));
  for (let index = 1; index < pairs; index++, rule += 32) {
    const delay = times(both(left), v128.load(rule));
    const weight = times(both(left), v128.load(rule, 16));
    setGapPuts((pair += PAIR_BYTES), delay, times(both(rate), weight), times(both(dividendYield), weight));
    writeBasis((basis += 16 * terms), minus(both(left), delay));
  }
}

function linearise(node: i32, left: f64, equation: usize): void {
  const from = gapPutsOf(node);
  const end = gapPutsOf(node + 1);
  const bases = basesOf(node);
  const basisBytes = 16 * terms;
  for (let pair = from + PAIR_BYTES, basis = bases + basisBytes; pair < end; pair += PAIR_BYTES, basis += basisBytes) {
    v128.store(pair, inline.always(boundaryOn(basis)), LEVEL);
    v128.store(pair, both(0), LEVEL_SLOPE);
  }
  const logSpot = first(boundaryOn(bases));
  clearSum();
  addTimeValue(from, end, logSpot);
  // A lower barrier does not move the boundary while that is above it.
  if (side > 0) {
    addImages(from, end, logSpot);
    addHitValue(logSpot, left);
  }
  v128.store(from, f64x2(curvature, 0), LEVEL_SLOPE);
  const scale = 1 / (curvature * load<f64>(bases));
  for (let term = 0; term < terms; term++) {
    let sum = both(0);
    for (let pair = from, basis = bases + 16 * term; pair < end; pair += PAIR_BYTES, basis += basisBytes) {
      sum = plus(sum, times(v128.load(pair, LEVEL_SLOPE), v128.load(basis)));
    }
    store<f64>(equation + 8 * term, scale * total(sum));
  }
  store<f64>(equation + 8 * terms, -scale * slope);
}

/** Moves the boundary along STEP, as far as is safe. Gives the whole step's size, in which early times count less. */
function move(nodes: usize): f64 {
  let damping = 1.0;
  let size = 0.0;
  for (let node = 0; node < terms; node++) {
    const basis = basesOf(node);
    const change = first(combine(basis, STEP)) / load<f64>(basis);
    const depth = first(combine(basis, COEFFICIENTS)) / load<f64>(basis);
    const room = change > 0 ? MAX_STEP : min(MAX_STEP, depth / 2);
    const z = load<f64>(nodes + 8 * node);
    damping = min(damping, room / abs(change));
    size = max(size, abs(change) * z * z);
  }
  for (let at: usize = 0; at < usize(8 * terms); at += 8) {
    store<f64>(COEFFICIENTS + at, load<f64>(COEFFICIENTS + at) + damping * load<f64>(STEP + at));
  }
  return damping < 1 ? Infinity : size;
}

/**
 * Refits the boundary at as many values of z as it has terms, and says whether a step fell under `lastStep`. `rule` is
 * a quadrature on [0, 1] of `points`, as two nodes and their two weights in turn.
 */
export function fit(nodes: usize, rule: usize, points: i32, lastStep: f64): bool {
  pairs = 1 + points / 2;
  const stride = 8 * ((terms + 2) & ~1);
  for (let node = 0; node < terms; node++) setUpNode(node, timeAt(load<f64>(nodes + 8 * node)), rule);
  for (let step = 0; step < MAX_STEPS; step++) {
    for (let node = 0; node < terms; node++) {
      linearise(node, timeAt(load<f64>(nodes + 8 * node)), EQUATIONS + node * stride);
    }
    eliminate(EQUATIONS, stride, terms, STEP);
    if (move(nodes) < lastStep) return true;
  }
  return false;
}
