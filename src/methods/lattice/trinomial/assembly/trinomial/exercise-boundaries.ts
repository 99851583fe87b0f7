// Tracks exercise boundaries between nodes. A plain max(hold, exercise) snaps them to the mesh, which costs an erratic
// error of order spacing². At y cells from the boundary, smooth pasting and the pricing equation give
//
//   value − payoff = bend·(y + b·y² + …)²,   bend = (rate·cash + yield·shares·spot)·spacing²/σ².
//
// Two nodes in the continuation region fix the boundary's distance and b. The ghost node behind them then gets this
// smooth extension, whichever side of the boundary it is on, so that the next step sees no kink:
//
//     exercised   ghost   |boundary node     next
//   ------o---------o-----|----------o--------o------> direction
//                         <-distance->   kept between ½ and 1½ cells, where the scheme is stable
import { at, put } from './doubles';
import { firstNodeThat, isHeld } from './held-nodes';

/** A fixed table, since the kernel never frees memory. Further boundaries get the plain maximum. */
const MAX_BOUNDARIES = 8;
/** Beyond this |b| the mesh does not resolve the boundary, and the plain maximum does better. */
const MAX_CORRECTION: f64 = 0.3;

class TrackedBoundary {
  node: i32;
  direction: i32;
  distance: f64;
  /** NaN until it is first fitted. */
  ghostValue: f64;
}

const boundaries = new StaticArray<TrackedBoundary>(MAX_BOUNDARIES);
for (let index = 0; index < MAX_BOUNDARIES; index++) unchecked((boundaries[index] = new TrackedBoundary()));
let count = 0;
let inverseVariance: f64, rate: f64, dividendYield: f64;

export function exerciseBoundaryCount(): i32 {
  return count;
}

export function exerciseBoundaryNode(index: i32): i32 {
  return unchecked(boundaries[index]).node;
}

export function exerciseBoundaryDirection(index: i32): i32 {
  return unchecked(boundaries[index]).direction;
}

export function exerciseBoundaryDistance(index: i32): f64 {
  return unchecked(boundaries[index]).distance;
}

export function exerciseBoundaryGhostValue(index: i32): f64 {
  return unchecked(boundaries[index]).ghostValue;
}

/** Takes over a boundary that an earlier mesh left, at a position in cells. */
export function resumeExerciseBoundary(position: f64, direction: i32): void {
  if (count === MAX_BOUNDARIES) return;
  const boundary = unchecked(boundaries[count++]);
  boundary.node = i32(nearest(position)) + direction;
  boundary.direction = direction;
  boundary.distance = abs(f64(boundary.node) - position);
  boundary.ghostValue = NaN;
}

export function forgetAll(): void {
  count = 0;
}

export function setPricingEquation(spotVariance: f64, riskFree: f64, spotYield: f64): void {
  inverseVariance = 1 / spotVariance;
  rate = riskFree;
  dividendYield = spotYield;
}

/** The index of the boundary that faces the other way and has this ghost node, or −1. */
function facingAt(ghost: i32, direction: i32): i32 {
  for (let index = 0; index < count; index++) {
    if (exerciseBoundaryDirection(index) === -direction && exerciseBoundaryNode(index) === ghost - direction)
      return index;
  }
  return -1;
}

/** Moves an exercise boundary to fit the values and writes its ghost node; false if they no longer fit one. */
function fit(boundary: TrackedBoundary, values: usize, obstacle: usize, last: i32, spacing: f64, cash: f64): bool {
  const direction = boundary.direction;
  for (let moves = 0; moves < 3; moves++) {
    const node = boundary.node;
    const behind = node - direction;
    const next = node + direction;
    if (node < 1 || node >= last) return false;
    const atMeshEnd = behind === 0 || behind === last;
    if (atMeshEnd && isHeld(values, obstacle, behind)) return false;
    const payoff = at(obstacle, node);
    const payoffBehind = at(obstacle, behind);
    const payoffAtBoundary = payoff + boundary.distance * (payoffBehind - payoff);
    // Every step waits for this, so the divisions and roots are arranged not to wait for each other.
    const bend = (rate * cash + dividendYield * (payoffAtBoundary - cash)) * spacing * spacing * inverseVariance;
    const excesses = f64x2(at(values, node) - payoff, at(values, next) - at(obstacle, next));
    const roots = f64x2.sqrt(f64x2.mul(excesses, f64x2.splat(1 / bend)));
    const near = f64x2.extract_lane(roots, 0);
    const far = f64x2.extract_lane(roots, 1);
    const excess = far - near - 1;
    const numerator = near * (2 * near + 1);
    const denominator = 2 * near + 1 + excess * near;
    const distance = numerator / denominator;
    const b = (excess * denominator) / (2 * numerator + denominator);
    // Written so that a NaN, from a masked obstacle or a bend that is not positive, fails too.
    if (!(bend > 0 && abs(b) < MAX_CORRECTION && distance >= 0 && distance < 2.5)) return false;
    if (distance < 0.5 && moves < 2) {
      put(values, behind, payoffBehind);
      boundary.node = next;
      boundary.distance = distance + 1;
      continue;
    }
    // No exercise boundary exists beyond a barrier, but one that is about to come back from there stays tracked.
    if (atMeshEnd && distance >= 1) {
      boundary.distance = 1;
      return distance <= 1.5;
    }
    const beyond = behind - direction;
    const isHeldBeyond = !atMeshEnd && at(values, beyond) - at(obstacle, beyond) > bend;
    if (isHeldBeyond && facingAt(behind, direction) < 0) return false;
    const root = 2 * near - far + 2 * b;
    boundary.ghostValue = payoffBehind + bend * root * root;
    put(values, behind, boundary.ghostValue);
    boundary.distance = distance;
    if (distance <= 1.5 || moves > 0) return true;
    boundary.node = behind;
    boundary.distance = distance - 1;
  }
  return false;
}

function forget(index: i32): void {
  const boundary = unchecked(boundaries[index]);
  count--;
  unchecked((boundaries[index] = boundaries[count]));
  unchecked((boundaries[count] = boundary));
}

/** The two boundaries of a closing exercise region share a ghost node, so after a step each is given its own value. */
export function unshareGhosts(before: usize, after: usize, down: f64, up: f64): void {
  for (let index = 0; index < count; index++) {
    const boundary = unchecked(boundaries[index]);
    const ghost = boundary.node - boundary.direction;
    if (facingAt(ghost, boundary.direction) < 0 || isNaN(boundary.ghostValue)) continue;
    const change = (boundary.direction > 0 ? down : up) * (boundary.ghostValue - at(before, ghost));
    put(after, boundary.node, at(after, boundary.node) + change);
  }
}

/** Two boundaries that have met leave no exercise region. Until then they can have the same ghost node. */
function forgetCrossed(values: usize): void {
  for (let index = 0; index < count; index++) {
    const one = unchecked(boundaries[index]);
    const ghost = one.node - one.direction;
    const facing = facingAt(ghost, one.direction);
    if (facing < index) continue;
    const other = unchecked(boundaries[facing]);
    if (one.distance + other.distance < 2) continue;
    put(values, ghost, max(one.ghostValue, other.ghostValue));
    forget(facing);
    forget(index);
    return;
  }
}

export function trackBoundaries(values: usize, obstacle: usize, last: i32, spacing: f64, cash: f64): void {
  for (let index = count - 1; index >= 0; index--) {
    if (!fit(unchecked(boundaries[index]), values, obstacle, last, spacing, cash)) forget(index);
  }
  if (count > 1) forgetCrossed(values);
}

function isTracked(node: i32): bool {
  for (let index = 0; index < count; index++) if (abs(exerciseBoundaryNode(index) - node) <= 3) return true;
  return false;
}

export function findBoundaries(values: usize, obstacle: usize, last: i32, spacing: f64, cash: f64): void {
  let held = isHeld(values, obstacle, 0);
  for (let node = 1; count < MAX_BOUNDARIES; node++) {
    held = !held;
    node = firstNodeThat(held, values, obstacle, node, last);
    if (node > last) return;
    if (isTracked(node)) continue;
    const boundary = unchecked(boundaries[count]);
    boundary.node = held ? node : node - 1;
    boundary.direction = held ? 1 : -1;
    boundary.distance = 1;
    if (fit(boundary, values, obstacle, last, spacing, cash)) count++;
  }
}
