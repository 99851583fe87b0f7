// One step of V_t + ½σ²(t, S)·S²·V_SS + μS·V_S − rV = 0 by TR-BDF2 (Bank et al., 1985), which is of the second order
// and L-stable, so it damps a jump at once. Its two stages share one matrix.
import {
  VALUES,
  OBSTACLE,
  EXERCISED,
  BELOW,
  DIAGONAL,
  ABOVE,
  RIGHT,
  STAGE,
  PIVOTS,
  ELIMINATED,
  PAIRED,
  IMPLICIT,
  origin,
  stride,
  last,
  size,
  array,
} from './tr-bdf2/grid';
import { assemble, factor, substitute, sweep, unpair } from './tr-bdf2/matrix';

export { prepare, setArrays, slideVariances } from './tr-bdf2/grid';
export { stepTransposed, total } from './tr-bdf2/transposed';

/** Holding and exercising tie within this fraction. */
const TIE: f64 = 1e-13;

/** Exercises where the values fell under the obstacle, and holds where they pull away from it. Gives whether any did. */
function choose(values: usize): bool {
  const apart = stride;
  const toValues = values - origin;
  const ties = f64x2.splat(TIE);
  let changed = f64x2.splat(0);
  for (let at = origin + 8, end = origin + last; at < end; at += 16) {
    const value = v128.load(toValues + at);
    const diagonal = v128.load(at + apart * DIAGONAL);
    const tie = f64x2.mul(ties, f64x2.abs(value));
    const below = f64x2.mul(v128.load(at + apart * BELOW), v128.load(toValues + at - 8));
    const above = f64x2.mul(v128.load(at + apart * ABOVE), v128.load(toValues + at + 8));
    const left = f64x2.add(f64x2.mul(diagonal, f64x2.add(value, tie)), f64x2.add(below, above));
    const before = v128.load(at + apart * EXERCISED);
    const change = v128.bitselect(
      f64x2.lt(left, v128.load(at + apart * RIGHT)),
      f64x2.lt(f64x2.add(value, tie), v128.load(at + apart * OBSTACLE)),
      before,
    );
    v128.store(at + apart * EXERCISED, v128.xor(before, change));
    changed = v128.or(changed, change);
  }
  return v128.any_true(changed);
}

/** Howard's policy iteration, which takes exercise regions of any shape. Gives the number of times that it factored. */
function solve(target: usize, american: bool, lowBoundary: f64, highBoundary: f64): i32 {
  store<f64>(array(RIGHT), lowBoundary);
  store<f64>(array(RIGHT) + last, highBoundary);
  substitute(target, american);
  let rounds = 0;
  for (; american && 8 * rounds < <i32>size && choose(target); rounds++) {
    factor(true);
    substitute(target, true);
  }
  return rounds;
}

/** Starts from exercise wherever the values are on the obstacle. */
export function guessExercise(): void {
  for (let at: usize = 0; at < size; at += 16) {
    v128.store(array(EXERCISED) + at, f64x2.le(v128.load(array(VALUES) + at), v128.load(array(OBSTACLE) + at)));
  }
}

/** Factors the matrix for steps of `duration` years on the present variances, with a carry of r − q. */
export function setStep(duration: f64, rate: f64, carry: f64, american: bool): void {
  assemble(IMPLICIT * duration, rate, carry);
  factor(american);
}

/** A boundary's row has a pivot of 1. The last node is in the second lane, as far in as there are spare nodes. */
function setBoundaries(low: f64, high: f64): void {
  store<f64>(array(ELIMINATED), low);
  store<f64>(array(ELIMINATED) + 2 * (size - 8 - last), high, 8);
}

/** Takes the values one step back without exercise, and the boundaries to the given values. */
export function step(lowBoundary: f64, highBoundary: f64): void {
  const values = array(VALUES);
  const rows = array(ELIMINATED);
  const paired = array(PAIRED);
  const pivots = array(PIVOTS);
  const end = size;
  for (let at: usize = 0, low = values, high = low + end - 16; at < end; at += 32, low += 16, high -= 16) {
    const outer = v128.shuffle<f64>(v128.load(low), v128.load(high), 0, 3);
    const inner = v128.shuffle<f64>(v128.load(low), v128.load(high), 1, 2);
    v128.store(paired + at, outer);
    v128.store(paired + at, inner, 16);
    v128.store(rows + at, f64x2.mul(outer, v128.load(pivots + at)));
    v128.store(rows + at, f64x2.mul(inner, v128.load(pivots + at, 16)), 16);
  }
  const low = load<f64>(values);
  const high = load<f64>(values + last);
  setBoundaries(low + IMPLICIT * (lowBoundary - low), high + IMPLICIT * (highBoundary - high));
  sweep();
  const onward = f64x2.splat(1 / IMPLICIT - 1);
  for (let at: usize = 0; at < end; at += 16) {
    const value = v128.load(paired + at);
    const right = f64x2.add(value, f64x2.mul(onward, f64x2.sub(v128.load(rows + at), value)));
    v128.store(rows + at, f64x2.mul(right, v128.load(pivots + at)));
  }
  setBoundaries(lowBoundary, highBoundary);
  sweep();
  unpair(values);
}

/** So many such steps, each of which adds to the boundaries. */
export function steps(count: i32, lowRise: f64, highRise: f64): void {
  for (let taken = 0; taken < count; taken++) {
    step(load<f64>(array(VALUES)) + lowRise, load<f64>(array(VALUES) + last) + highRise);
  }
}

/** One step that keeps the values of its first stage. Gives how often exercise made it factor again. */
export function stepByStages(lowBoundary: f64, highBoundary: f64, american: bool): i32 {
  const low = load<f64>(array(VALUES));
  const high = load<f64>(array(VALUES) + last);
  memory.copy(array(RIGHT), array(VALUES), size);
  const rounds = solve(
    array(STAGE),
    american,
    low + IMPLICIT * (lowBoundary - low),
    high + IMPLICIT * (highBoundary - high),
  );
  const onward = f64x2.splat(1 / IMPLICIT - 1);
  for (let at: usize = 0; at < size; at += 16) {
    const value = v128.load(array(VALUES) + at);
    v128.store(array(RIGHT) + at, f64x2.add(value, f64x2.mul(onward, f64x2.sub(v128.load(array(STAGE) + at), value))));
  }
  return rounds + solve(array(VALUES), american, lowBoundary, highBoundary);
}
