// The trinomial time steps. "Elapsed" time runs backwards from the end of a subinterval, and the mesh may slide and
// stretch as it passes: node j is at log spot low + lowRate·elapsed + j·(spacing + spacingRate·elapsed).
import { BoundaryCondition } from './trinomial/boundary-condition';
import { BranchWeights } from './trinomial/branch-weights';
import { at, put } from './trinomial/doubles';
import {
  findBoundaries,
  trackBoundaries,
  unshareGhosts,
  forgetAll,
  exerciseBoundaryCount,
  setPricingEquation,
} from './trinomial/exercise-boundaries';
import { firstNodeThat } from './trinomial/held-nodes';
import { rollBackInPairs } from './trinomial/paired-steps';
import { fillObstacle, sweep, sweepAbove, sweepStretched } from './trinomial/sweeps';

export {
  exerciseBoundaryCount,
  exerciseBoundaryDirection,
  exerciseBoundaryDistance,
  exerciseBoundaryGhostValue,
  exerciseBoundaryNode,
  resumeExerciseBoundary,
} from './trinomial/exercise-boundaries';
export { sweepAbove };

/** Steps between searches for new exercise boundaries, which scan every node; more once one is tracked. Powers of 2. */
const SEARCH_EVERY = 8;
const SEARCH_AGAIN_EVERY = 32;

const conditions: StaticArray<BoundaryCondition> = [new BoundaryCondition(), new BoundaryCondition()];

let values: usize, scratch: usize, obstacle: usize, mask: usize, last: i32;
let low: f64, lowRate: f64, spacing: f64, spacingRate: f64;
let variance: f64, drift: f64, rate: f64;
let duration: f64, steps: i32, skew: f64;
let cash: f64, shares: f64, moneyFrom: f64, moneyTo: f64, exercisesInside: bool;

/** Four arrays of `cells + 1` doubles, `stride` bytes apart, with room for two more doubles after each. */
export function setArrays(first: usize, stride: usize, cells: i32): void {
  values = first;
  scratch = first + stride;
  obstacle = first + 2 * stride;
  mask = first + 3 * stride;
  last = cells;
  exercisesInside = false;
  forgetAll();
}

export function setMesh(lowest: f64, lowestRate: f64, gap: f64, gapRate: f64): void {
  low = lowest;
  lowRate = lowestRate;
  spacing = gap;
  spacingRate = gapRate;
}

export function setMarket(volatility: f64, riskFree: f64, dividendYield: f64): void {
  variance = volatility * volatility;
  drift = riskFree - dividendYield - variance / 2;
  rate = riskFree;
  setPricingEquation(variance, riskFree, dividendYield);
}

/** An even number of steps, alternately longer and shorter than their mean by the fraction `unevenness`. */
export function setTimeSteps(years: f64, count: i32, unevenness: f64): void {
  duration = years;
  steps = count;
  skew = unevenness;
}

/** Exercise pays `fixed + units·spot`; inside the grid, only between the log spots `from` and `to`. */
export function setExercise(fixed: f64, units: f64, from: f64, to: f64, inside: bool): void {
  cash = fixed;
  shares = units;
  moneyFrom = from;
  moneyTo = to;
  exercisesInside = inside;
}

export function setBoundary(side: i32, value: f64, discounted: bool, exercisable: bool, table: usize): void {
  const condition = unchecked(conditions[side]);
  condition.value = value;
  condition.discounted = discounted;
  condition.exercisable = exercisable;
  condition.table = table;
}

/** Steps are even in ∫dt/spacing², so that a stretching grid keeps its ratio of time step to spacing². */
export function elapsedAfter(step: i32): f64 {
  const fraction = (f64(step) + (step & 1 ? skew : 0)) / f64(steps);
  return (fraction * duration * spacing) / (spacing + (1 - fraction) * spacingRate * duration);
}

/** The first node from `node` on at which holding beats exercise, or does not; one past the last if there is none. */
export function nextNode(node: i32, held: bool): i32 {
  return firstNodeThat(held, values, obstacle, node, last);
}

const longStep = new BranchWeights();
const shortStep = new BranchWeights();

function payoffAtBoundary(side: i32, elapsed: f64): f64 {
  if (!unchecked(conditions[side]).exercisable) return -Infinity;
  return cash + shares * Math.exp(low + lowRate * elapsed + f64(side * last) * (spacing + spacingRate * elapsed));
}

function placeObstacle(elapsed: f64, lowPayoff: f64, highPayoff: f64): void {
  const lowest = low + lowRate * elapsed;
  const gap = spacing + spacingRate * elapsed;
  fillObstacle(obstacle, mask, last, cash, shares * Math.exp(lowest), Math.exp(gap));
  for (let node = 0; node <= last && lowest + f64(node) * gap < moneyFrom; node++) put(obstacle, node, -Infinity);
  for (let node = last; node >= 0 && lowest + f64(node) * gap > moneyTo; node--) put(obstacle, node, -Infinity);
  // The very same bits, so that a boundary node that pays just this counts as exercised.
  put(obstacle, 0, lowPayoff);
  put(obstacle, last, highPayoff);
}

function stepStretched(before: f64, after: f64): f64 {
  const years = after - before;
  const gap = spacing + spacingRate * before;
  const discount = Math.exp(-rate * years);
  const mean = ((drift + lowRate) * years) / gap;
  sweepStretched(values, scratch, last, discount, (variance * years) / (gap * gap), mean, (spacingRate * years) / gap);
  if (exercisesInside) {
    for (let node = 1; node < last; node += 2) {
      const offset = usize(node) << 3;
      v128.store(scratch + offset, f64x2.pmax(v128.load(scratch + offset), v128.load(obstacle + offset)));
    }
  }
  return discount;
}

function stepEvenly(weights: BranchWeights): f64 {
  if (exercisesInside) sweepAbove(values, scratch, obstacle, last, weights.down, weights.middle, weights.up);
  else sweep(values, scratch, last, weights.down, weights.middle, weights.up);
  if (exerciseBoundaryCount() > 1) unshareGhosts(values, scratch, weights.down, weights.up);
  return weights.discount;
}

function boundaryValue(condition: BoundaryCondition, discount: f64, entry: i32): f64 {
  return condition.table ? max(at(condition.table, entry), condition.payoff) : condition.after(discount);
}

/** Takes the steps from `first` up to `end`, both even, so that the values end in the array they started in. */
export function rollBack(first: i32, end: i32): void {
  const stretches = spacingRate !== 0;
  const moves = stretches || lowRate !== 0;
  if (first === 0 && !stretches) {
    longStep.match(((1 + skew) * duration) / f64(steps), spacing, drift + lowRate, variance, rate);
    shortStep.match(((1 - skew) * duration) / f64(steps), spacing, drift + lowRate, variance, rate);
  }
  const lower = unchecked(conditions[0]);
  const upper = unchecked(conditions[1]);
  let elapsed: f64 = 0;
  for (let step = first; step < end; step++) {
    if (moves || step === first) {
      elapsed = elapsedAfter(step + 1);
      lower.payoff = payoffAtBoundary(0, elapsed);
      upper.payoff = payoffAtBoundary(1, elapsed);
      if (exercisesInside) placeObstacle(elapsed, lower.payoff, upper.payoff);
      else if (!moves && !lower.table && !upper.table && longStep.down * longStep.up > 0) {
        rollBackInPairs(values, last, (end - first) / 2, longStep, shortStep, lower, upper);
        return;
      }
    }
    // An exercise boundary that an earlier mesh left gets its ghost node back before any step reads it.
    if (step === 0 && exercisesInside && !moves) trackBoundaries(values, obstacle, last, spacing, cash);
    const discount = stretches
      ? stepStretched(elapsedAfter(step), elapsed)
      : stepEvenly(step & 1 ? shortStep : longStep);
    const stepped = scratch;
    scratch = values;
    values = stepped;
    put(values, 0, boundaryValue(lower, discount, step - first));
    put(values, last, boundaryValue(upper, discount, step - first));
    if (!exercisesInside) continue;
    const gap = spacing + spacingRate * elapsed;
    trackBoundaries(values, obstacle, last, gap, cash);
    const every = exerciseBoundaryCount() > 0 ? SEARCH_AGAIN_EVERY : SEARCH_EVERY;
    if (step === 0 || ((step + 1) & (every - 1)) === 0 || step + 1 === steps) {
      findBoundaries(values, obstacle, last, gap, cash);
    }
  }
}
