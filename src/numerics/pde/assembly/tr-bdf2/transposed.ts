// The adjoint of one step (Capriotti, Jiang and Macrina, 2015). The masses are the price's derivatives in the nodes'
// values: discounted probabilities of the paths that are still held. The exercise boundary stays, by the envelope theorem.
import {
  VALUES,
  OBSTACLE,
  DIFFUSION_BELOW,
  DIFFUSION_ABOVE,
  DRIFT_BELOW,
  DRIFT_ABOVE,
  BELOW,
  DIAGONAL,
  ABOVE,
  RIGHT,
  STAGE,
  MASSES,
  BY_VARIANCE,
  IMPLICIT,
  origin,
  stride,
  last,
  size,
  array,
} from './grid';
import { assemble, factor, substitute } from './matrix';

/** What the last step gave: the price's derivatives in the rate alone, in the carry, and in each boundary's new value. */
const TOTALS = memory.data(4 * 8, 16);

export function total(index: usize): f64 {
  return load<f64>(TOTALS + 8 * index);
}

function addTo(index: usize, amount: f64): void {
  store<f64>(TOTALS + 8 * index, total(index) + amount);
}

function sumOf(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

/** Factors the transpose of the matrix that gave a stage's `solution`, in which a row on the obstacle is the identity's. */
function factorTransposed(solution: usize, weight: f64, rate: f64, carry: f64, american: bool): void {
  assemble(weight, rate, carry);
  for (let at: usize = 8; american && at < last; at += 8) {
    if (load<f64>(solution + at) > load<f64>(array(OBSTACLE) + at)) continue;
    store<f64>(array(BELOW) + at, 0);
    store<f64>(array(DIAGONAL) + at, 1);
    store<f64>(array(ABOVE) + at, 0);
  }
  memory.copy(array(RIGHT), array(BELOW) + 8, size - 8);
  memory.copy(array(BELOW) + 8, array(ABOVE), size - 8);
  memory.copy(array(ABOVE), array(RIGHT), size - 8);
  factor(false);
}

/** Solves for the multipliers of a stage's equations, and adds what its operator gains. Only held inner nodes keep theirs. */
function solveStage(solution: usize, weight: f64, boundaryWeight: f64, american: bool): void {
  const multipliers = array(RIGHT);
  substitute(multipliers, false);
  addTo(2, boundaryWeight * load<f64>(multipliers));
  addTo(3, boundaryWeight * load<f64>(multipliers + last));
  store<f64>(array(MASSES), (1 - boundaryWeight) * load<f64>(multipliers));
  store<f64>(array(MASSES) + last, (1 - boundaryWeight) * load<f64>(multipliers + last));
  store<f64>(multipliers, 0);
  store<f64>(multipliers + last, 0);
  const apart = stride;
  const toValues = solution - origin;
  let byRate = f64x2.splat(0);
  let byCarry = byRate;
  for (let at = origin + 8, end = origin + last; at < end; at += 16) {
    const value = v128.load(at + toValues);
    let multiplier = v128.load(at + apart * RIGHT);
    if (american) multiplier = v128.and(multiplier, f64x2.gt(value, v128.load(at + apart * OBSTACLE)));
    v128.store(at + apart * RIGHT, multiplier);
    multiplier = f64x2.mul(multiplier, f64x2.splat(weight));
    const down = f64x2.mul(multiplier, f64x2.sub(v128.load(at + toValues - 8), value));
    const up = f64x2.mul(multiplier, f64x2.sub(v128.load(at + toValues + 8), value));
    const diffusion = f64x2.add(
      f64x2.mul(down, v128.load(at + apart * DIFFUSION_BELOW)),
      f64x2.mul(up, v128.load(at + apart * DIFFUSION_ABOVE)),
    );
    v128.store(at + apart * BY_VARIANCE, f64x2.add(v128.load(at + apart * BY_VARIANCE), diffusion));
    byCarry = f64x2.add(byCarry, f64x2.mul(down, v128.load(at + apart * DRIFT_BELOW)));
    byCarry = f64x2.add(byCarry, f64x2.mul(up, v128.load(at + apart * DRIFT_ABOVE)));
    byRate = f64x2.sub(byRate, f64x2.mul(multiplier, value));
  }
  addTo(0, sumOf(byRate));
  addTo(1, sumOf(byCarry));
}

/** Takes the masses from the end of a step back to its start. VALUES and STAGE hold what `stepByStages` left there. */
export function stepTransposed(duration: f64, rate: f64, carry: f64, american: bool): void {
  const weight = IMPLICIT * duration;
  const onward = 1 / IMPLICIT - 1;
  const masses = array(MASSES);
  const multipliers = array(RIGHT);
  memory.fill(TOTALS, 0, 4 * 8);
  factorTransposed(array(VALUES), weight, rate, carry, american);
  memory.copy(multipliers, masses, size);
  solveStage(array(VALUES), weight, 1, american);
  memory.copy(masses, multipliers, size);
  if (american) factorTransposed(array(STAGE), weight, rate, carry, true);
  for (let at: usize = 0; at < size; at += 16) {
    const mass = v128.load(masses + at);
    v128.store(multipliers + at, f64x2.mul(f64x2.splat(onward), mass));
    v128.store(masses + at, f64x2.mul(f64x2.splat(1 - onward), mass));
  }
  solveStage(array(STAGE), weight, IMPLICIT, american);
  for (let at: usize = 0; at < size; at += 16) {
    v128.store(masses + at, f64x2.add(v128.load(masses + at), v128.load(multipliers + at)));
  }
}
