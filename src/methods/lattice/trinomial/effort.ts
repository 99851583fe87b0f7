// How large a task's grids are, which of them to start from, and what they will cost.
import { isRebate, type ContinuousBarrier } from '../../../contract/states.ts';
import type { Timeline } from '../../../contract/timeline.ts';
import { byParity } from '../parity.ts';
import { densityAt } from './bound.ts';
import { expectedLevel } from './expected-level.ts';
import { type Cover, meshesOf } from './grid/cover.ts';
import { type Plan, planLattice } from './plan/plan.ts';

/** Plans with their size. */
export interface Outline {
  /** The contract is the first less the second. */
  readonly whole: Plan;
  readonly less: Plan | undefined;
  readonly tolerance: number;
  /** Whether the error falls steadily, at the fourth order. */
  smooth: boolean;
  hasFronts: boolean;
  /** At a density of 1: all the steps, and the nodes of the largest mesh. */
  steps: number;
  widest: number;
  /** The microseconds of one grid, as a polynomial in its density. */
  readonly work: [number, number, number, number];
}

const SAMPLE_DENSITY = 4;
/** The density that a typical contract needs for an error bound of a millionth of its size. */
const USUAL_DENSITY = 7;

// Microseconds, fitted to the coverage sweep. Given its last level, they have a price's time within 3 times for 99%.
const PLANNING = { interval: 3, ofEachState: 4 };
const MESH = 2.3;
const NODE = { plain: 0.018, afterDividend: 0.2, strikeInDoubt: 0.03, observed: 0.01 };
const STEP = { plain: 0.012, movingPayoff: 0.055, tracedEdge: 0.14 };
const PATCHES = 60;
export const NODE_STEP_COST = 0.00053;

export const WORK_LIMIT = 2.5e6;

const leadsToState = (line: ContinuousBarrier | undefined): boolean => line !== undefined && !isRebate(line.outcome);

function addCover(outline: Outline, { slab, frames, coarse, fine }: Cover, plan: Plan, inDoubt: boolean): void {
  const { work } = outline;
  const { american, lower, upper, dividend, to } = slab.interval;
  outline.hasFronts ||= slab.hasFronts;
  work[1] += PATCHES * Math.log(Math.max(1, coarse / fine));
  const sizing = { anchor: plan.anchor, deviations: plan.deviations, density: SAMPLE_DENSITY };
  for (const mesh of meshesOf(slab, frames, coarse, sizing)) {
    const nodes = mesh.cells / SAMPLE_DENSITY;
    const steps = mesh.steps / SAMPLE_DENSITY ** 2;
    const moves = mesh.stretch !== 0 || mesh.frame.lowSlope !== 0;
    outline.steps += steps;
    outline.widest = Math.max(outline.widest, nodes);
    work[0] += MESH;
    work[1] += nodes * (NODE.plain + (dividend > 0 && slab.to === to ? NODE.afterDividend : 0));
    work[2] += steps * (STEP.plain + (moves && american ? STEP.movingPayoff : 0));
    if (leadsToState(lower) || leadsToState(upper)) work[2] += steps * STEP.tracedEdge;
    if (slab.traced && slab.hasFronts) work[2] += nodes * Math.sqrt(steps) * NODE.observed;
    if (inDoubt && slab.strike) work[2] += nodes * NODE.strikeInDoubt;
    work[3] += nodes * steps * NODE_STEP_COST * (moves && slab.hasFronts ? 2 : 1);
  }
}

export function outlineOf(timeline: Timeline, spots: readonly number[], tolerance: number): Outline {
  const range = { low: Math.log(Math.min(...spots)), high: Math.log(Math.max(...spots)) };
  const parts = byParity(timeline);
  const whole = planLattice(parts.whole, range, tolerance);
  const less = parts.less && planLattice(parts.less, range, tolerance);
  const outline: Outline = {
    whole,
    less,
    tolerance,
    smooth: true,
    hasFronts: false,
    steps: 0,
    widest: 0,
    work: [0, 0, 0, 0],
  };
  for (const plan of less ? [whole, less] : [whole]) {
    for (const { covers, smooth, strikeInDoubt } of plan.states) {
      outline.smooth &&= smooth;
      for (const ofInterval of covers) for (const cover of ofInterval) addCover(outline, cover, plan, strikeInDoubt);
    }
  }
  return outline;
}

export function costAt({ work }: Outline, level: number): number {
  const density = densityAt(level);
  return work[0] + density * (work[1] + density * (work[2] + density * work[3]));
}

/** How many times tighter the tolerance is than a millionth of the contract's size. */
function tightnessOf({ whole, less, tolerance }: Outline): number {
  const { magnitude } = less ?? whole;
  return (1e-6 * magnitude) / Math.max(tolerance, 1e-11 * magnitude);
}

/** The first level that may well meet the tolerance, if the work limit allows it. A bound takes two below it. */
export function firstLevel(outline: Outline): number {
  const needed = USUAL_DENSITY * tightnessOf(outline) ** 0.25;
  let level = 2;
  while (densityAt(level + 1) <= needed && costAt(outline, level + 1) <= WORK_LIMIT / 15) level++;
  return level;
}

/** Microseconds for the price alone. */
export function costOf(outline: Outline): number {
  const { intervals, states } = outline.whole.timeline;
  const [first, last] = [
    firstLevel(outline),
    expectedLevel((outline.less ?? outline.whole).timeline, outline, tightnessOf(outline)),
  ];
  let cost = intervals.length * (PLANNING.interval + PLANNING.ofEachState * (states.length + (outline.less ? 1 : 0)));
  for (let level = first - 2; level <= first; level++) cost += costAt(outline, level);
  for (let level = first + 1; level < last + 1 && cost + costAt(outline, level) <= WORK_LIMIT; level++) {
    cost += Math.min(1, last + 1 - level) * costAt(outline, level);
  }
  return cost;
}
