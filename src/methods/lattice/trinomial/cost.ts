// The size of a task's grids, the level that refinement starts from, and the estimated cost.
import { isRebate, type ContinuousBarrier } from '../../../contract/states.ts';
import type { Timeline } from '../../../contract/timeline.ts';
import { rangeOfLogs } from '../../../numerics/range.ts';
import { byParity } from '../parity.ts';
import { densityAt } from './bound.ts';
import { expectedLevel } from './expected-level.ts';
import type { SubintervalCover } from './plan/cover.ts';
import { meshOf } from './plan/mesh.ts';
import { type TrinomialPlan, planTrinomial } from './plan/plan.ts';

/** A task's plans, with the size of their grids. */
export interface SizedPlan {
  /** The contract is `whole` minus `less`, by in-out parity. */
  readonly whole: TrinomialPlan;
  readonly less: TrinomialPlan | undefined;
  readonly tolerance: number;
  /** Whether the error falls steadily, at the fourth order. */
  smooth: boolean;
  hasExerciseBoundary: boolean;
  /** At a density of 1: the total of time steps, and the nodes of the largest mesh. */
  steps: number;
  widest: number;
  /** The microseconds of one grid, as a polynomial in its density. */
  readonly work: [number, number, number, number];
}

/** Meshes are counted at this density and scaled to the others, so that planning builds them only once. */
const SAMPLE_DENSITY = 4;
/** The density that a typical contract needs for an error bound of a millionth of its size. */
const USUAL_DENSITY = 7;

// Microseconds for each item, fitted to the bench's `coverage` sweep and checked by its `costs` section. Given the
// level at which refinement stops, they predict a price's time within a factor of 3 for 99% of contracts.
const PLANNING = { interval: 3, ofEachState: 4 };
const MESH = 2.3;
const NODE = { plain: 0.018, afterDividend: 0.2, mayHoldAtStrike: 0.03, observed: 0.01 };
const STEP = { plain: 0.012, movingPayoff: 0.055, recordedBoundary: 0.14 };
const REFINED_MESHES = 60;
export const NODE_STEP_COST = 0.00053;
/** Factors on that: without exercise, steps go in pairs, but on a moving mesh they go singly and renew the payoff. */
const [PAIRED, MOVING] = [0.6, 1.8];

/** Microseconds. A tolerance that needs more is reported as not met, so that no price holds a thread for long. */
export const WORK_LIMIT = 2.5e6;

const leadsToState = (barrier: ContinuousBarrier | undefined): boolean =>
  barrier !== undefined && !isRebate(barrier.outcome);

function addCover(sized: SizedPlan, cover: SubintervalCover, plan: TrinomialPlan, mayHoldAtStrike: boolean): void {
  const { subinterval, spans, coarse, fine } = cover;
  const { work } = sized;
  const { american, lower, upper, dividend, to } = subinterval.interval;
  sized.hasExerciseBoundary ||= subinterval.hasExerciseBoundary;
  work[1] += REFINED_MESHES * Math.log(Math.max(1, coarse / fine));
  const sizing = { anchor: plan.anchor, deviations: plan.deviations, density: SAMPLE_DENSITY };
  for (const span of spans) {
    const mesh = meshOf(span, subinterval, coarse, sizing);
    const nodes = mesh.cells / SAMPLE_DENSITY;
    const steps = mesh.steps / SAMPLE_DENSITY ** 2;
    const moves = mesh.stretch !== 0 || span.lowSlope !== 0;
    sized.steps += steps;
    sized.widest = Math.max(sized.widest, nodes);
    work[0] += MESH;
    work[1] += nodes * (NODE.plain + (dividend > 0 && subinterval.to === to ? NODE.afterDividend : 0));
    work[2] += steps * (STEP.plain + (moves && american ? STEP.movingPayoff : 0));
    if (leadsToState(lower) || leadsToState(upper)) work[2] += steps * STEP.recordedBoundary;
    if (subinterval.recorded && subinterval.hasExerciseBoundary) work[2] += nodes * Math.sqrt(steps) * NODE.observed;
    if (mayHoldAtStrike && subinterval.strike) work[2] += nodes * NODE.mayHoldAtStrike;
    work[3] += nodes * steps * NODE_STEP_COST * (subinterval.hasExerciseBoundary ? 1 : PAIRED) * (moves ? MOVING : 1);
  }
}

export function sizedPlanOf(timeline: Timeline, spots: readonly number[], tolerance: number): SizedPlan {
  const range = rangeOfLogs(spots);
  const parts = byParity(timeline);
  const whole = planTrinomial(parts.whole, range, tolerance);
  const less = parts.less && planTrinomial(parts.less, range, tolerance);
  const sized: SizedPlan = {
    whole,
    less,
    tolerance,
    smooth: true,
    hasExerciseBoundary: false,
    steps: 0,
    widest: 0,
    work: [0, 0, 0, 0],
  };
  for (const plan of less ? [whole, less] : [whole]) {
    for (const { covers, smooth, mayHoldAtStrike } of plan.states) {
      sized.smooth &&= smooth;
      for (const ofInterval of covers) for (const cover of ofInterval) addCover(sized, cover, plan, mayHoldAtStrike);
    }
  }
  return sized;
}

export function costAt({ work }: SizedPlan, level: number): number {
  const density = densityAt(level);
  return work[0] + density * (work[1] + density * (work[2] + density * work[3]));
}

/** How many times tighter the tolerance is than a millionth of the contract's size. */
function tightnessOf({ whole, less, tolerance }: SizedPlan): number {
  const { magnitude } = less ?? whole;
  return (1e-6 * magnitude) / Math.max(tolerance, 1e-11 * magnitude);
}

/** The first level likely to meet the tolerance, leaving most of the work limit. Its bound needs two coarser ones. */
export function firstLevel(sized: SizedPlan): number {
  const needed = USUAL_DENSITY * tightnessOf(sized) ** 0.25;
  let level = 2;
  while (densityAt(level + 1) <= needed && costAt(sized, level + 1) <= WORK_LIMIT / 15) level++;
  return level;
}

/** Microseconds for the price alone. */
export function costOf(sized: SizedPlan): number {
  const { intervals, states } = sized.whole.timeline;
  const first = firstLevel(sized);
  const last = expectedLevel((sized.less ?? sized.whole).timeline, sized, tightnessOf(sized));
  let cost = intervals.length * (PLANNING.interval + PLANNING.ofEachState * (states.length + (sized.less ? 1 : 0)));
  for (let level = first - 2; level <= first; level++) cost += costAt(sized, level);
  for (let level = first + 1; level < last + 1 && cost + costAt(sized, level) <= WORK_LIMIT; level++) {
    cost += Math.min(1, last + 1 - level) * costAt(sized, level);
  }
  return cost;
}
