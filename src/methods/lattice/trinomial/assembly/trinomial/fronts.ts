// Follows exercise boundaries ("fronts") between nodes. A plain max(hold, exercise) snaps them to the grid, which
// costs an erratic error of order spacing². At y cells from a front, smooth pasting and the pricing equation give
//
//   value − payoff = bend·(y + b·y² + …)²,   bend = (rate·cash + yield·shares·spot)·spacing²/σ².
//
// Two held nodes fix the front's distance and b. The node behind them then gets this smooth continuation, whichever
// side of the front it is on, so that the next step sees no kink:
//
//     exercised   ghost   |front    node     next
//   ------o---------o-----|----------o--------o------> direction
//                         <-distance->   kept between ½ and 1½ cells, where the scheme is stable
import { at, put } from './doubles';

const MOST_FRONTS = 8;
/** Beyond this |b| the grid does not resolve the front, and the plain maximum does better. */
const STEEPEST: f64 = 0.3;
const ROUNDING: f64 = 1e-12;

class Front {
  node: i32;
  direction: i32;
  distance: f64;
}

const fronts = new StaticArray<Front>(MOST_FRONTS);
for (let index = 0; index < MOST_FRONTS; index++) unchecked((fronts[index] = new Front()));
let count = 0;
let variance: f64, rate: f64, dividendYield: f64;

export function frontCount(): i32 {
  return count;
}

export function frontNode(index: i32): i32 {
  return unchecked(fronts[index]).node;
}

export function frontDirection(index: i32): i32 {
  return unchecked(fronts[index]).direction;
}

export function frontDistance(index: i32): f64 {
  return unchecked(fronts[index]).distance;
}

export function forgetFronts(): void {
  count = 0;
}

export function setFrontEquation(spotVariance: f64, riskFree: f64, spotYield: f64): void {
  variance = spotVariance;
  rate = riskFree;
  dividendYield = spotYield;
}

function isHeld(values: usize, obstacle: usize, node: i32): bool {
  return at(values, node) - at(obstacle, node) > ROUNDING * abs(at(values, node));
}

/** Moves a front to fit the values and writes its ghost; false if they no longer look like a front. */
function fit(front: Front, values: usize, obstacle: usize, last: i32, spacing: f64, cash: f64): bool {
  const direction = front.direction;
  for (let moves = 0; moves < 3; moves++) {
    const node = front.node;
    const behind = node - direction;
    const next = node + direction;
    if (node < 1 || node >= last) return false;
    const onEdge = behind === 0 || behind === last;
    if (onEdge && isHeld(values, obstacle, behind)) return false;
    const payoff = at(obstacle, node);
    const payoffBehind = at(obstacle, behind);
    const payoffAtFront = payoff + front.distance * (payoffBehind - payoff);
    const bend = ((rate * cash + dividendYield * (payoffAtFront - cash)) * spacing * spacing) / variance;
    const near = Math.sqrt((at(values, node) - payoff) / bend);
    const far = Math.sqrt((at(values, next) - at(obstacle, next)) / bend);
    const excess = far - near - 1;
    const distance = (near * (2 * near + 1)) / (2 * near + 1 + excess * near);
    const b = excess / (2 * distance + 1);
    // Written so that a NaN, from a masked obstacle or a bend that is not positive, fails too.
    if (!(bend > 0 && abs(b) < STEEPEST && distance >= 0 && distance < 2.5)) return false;
    if (distance < 0.5 && moves < 2) {
      put(values, behind, payoffBehind);
      front.node = next;
      front.distance = distance + 1;
      continue;
    }
    // A front beyond a barrier does not exist, but one that is about to come back from there is worth watching.
    if (onEdge && distance >= 1) {
      front.distance = 1;
      return distance <= 1.5;
    }
    if (!onEdge && at(values, behind - direction) - at(obstacle, behind - direction) > bend) return false;
    const root = 2 * near - far + 2 * b;
    put(values, behind, payoffBehind + bend * root * root);
    front.distance = distance;
    if (distance <= 1.5 || moves > 0) return true;
    front.node = behind;
    front.distance = distance - 1;
  }
  return false;
}

export function followFronts(values: usize, obstacle: usize, last: i32, spacing: f64, cash: f64): void {
  for (let index = count - 1; index >= 0; index--) {
    const front = unchecked(fronts[index]);
    if (fit(front, values, obstacle, last, spacing, cash)) continue;
    count--;
    unchecked((fronts[index] = fronts[count]));
    unchecked((fronts[count] = front));
  }
}

function isFollowed(node: i32): bool {
  for (let index = 0; index < count; index++) if (abs(frontNode(index) - node) <= 3) return true;
  return false;
}

export function findFronts(values: usize, obstacle: usize, last: i32, spacing: f64, cash: f64): void {
  let heldBelow = isHeld(values, obstacle, 0);
  for (let node = 1; node <= last && count < MOST_FRONTS; node++) {
    const held = isHeld(values, obstacle, node);
    if (held === heldBelow) continue;
    heldBelow = held;
    if (isFollowed(node)) continue;
    const front = unchecked(fronts[count]);
    front.node = held ? node : node - 1;
    front.direction = held ? 1 : -1;
    front.distance = 1;
    if (fit(front, values, obstacle, last, spacing, cash)) count++;
  }
}
