import type { BarrierOption } from '../../contract/shapes.ts';
import { type MarketBump, shifted } from '../../market/interval.ts';
import { bumpsOf, type Difference, differencesFor } from '../greeks/differences.ts';
import type { Progress, Solution, Task } from '../method.ts';
import { type Aim, type Carried, carry, carryOn, closedForm, type ValueAt } from './periods/carry.ts';
import { type Claim, claimOf } from './claim.ts';
import { addSurvivingPiece } from './formulas/closed-form.ts';
import { BUMP_SHARES, greeksAt, shortestBend } from './greeks.ts';
import { roundingError } from './rounding.ts';
import { joined, NO_TIME, positionOf, type Stage, stagesOf } from './stage.ts';

export interface AnalyticTask extends Task<'analytic', BarrierOption> {
  readonly differences: readonly Difference[];
  readonly bumps: readonly MarketBump[];
}

export function analyticTask(task: Task<'analytic'>, timeline: BarrierOption): AnalyticTask {
  const { options, greeks, progress } = task;
  const differences = differencesFor(greeks, task.timeline, BUMP_SHARES);
  return { timeline, options, greeks, progress, differences, bumps: bumpsOf(differences) };
}

/** The share of the scale that the carry aims for: far enough under 1e-9 for Greeks by bumping to be accurate too. */
const AIM = 2e-11;

/** The whole contract's value, from that of its knock-out part. */
function wholeValue({ certain, sign }: Claim, stages: readonly Stage[], knockOut: ValueAt): ValueAt {
  if (certain.length === 0 && sign > 0) return knockOut;
  const life = stages.reduce(joined, NO_TIME);
  return (position) => {
    const sum = knockOut(position);
    sum.value *= sign;
    sum.slope *= sign;
    sum.curvature *= sign;
    for (const piece of certain) addSurvivingPiece(sum, life, position, piece);
    return sum;
  };
}

/** The progress of one of a task's passes over the stages: the first for the price, then one for each bump. */
function passProgress({ progress, bumps }: AnalyticTask, pass: number): Progress {
  return (share) => {
    progress((pass + share) / (1 + bumps.length));
  };
}

function aimOf(task: AnalyticTask, spots: readonly number[], share: number): Aim {
  const { spot, scale } = task.timeline;
  const lowest = spots.reduce((least, other) => Math.min(least, other));
  const highest = spots.reduce((most, other) => Math.max(most, other));
  return {
    starts: { low: positionOf(lowest, spot), high: positionOf(highest, spot) },
    tolerance: share * scale * Math.min(1, lowest / spot),
    progress: passProgress(task, 0),
  };
}

/** All stages but the first are solved once, whatever the number of spots. */
export function solveSpots(task: AnalyticTask, spots: readonly number[], aim = AIM): Solution[] {
  if (spots.length === 0) return [];
  const { timeline } = task;
  const claim = claimOf(timeline);
  const stages = stagesOf(timeline);
  const carried: Carried =
    stages.length === 1
      ? { valueAt: closedForm(stages[0], claim), mesh: [], error: 0, steepness: 0 }
      : carry(stages, claim, aimOf(task, spots, aim));
  const valueAt = wholeValue(claim, stages, carried.valueAt);
  const bumpedValues = task.bumps.map((bump, index) => {
    const moved = stagesOf(shifted(timeline, bump));
    return wholeValue(claim, moved, carryOn(carried.mesh, moved, claim, passProgress(task, index + 1)));
  });
  const bend = shortestBend(stages[0]);
  return spots.map((spot, index) => {
    if (index % 64 === 63) task.progress(stages.length > 1 ? 1 : index / spots.length);
    const position = positionOf(spot, timeline.spot);
    const base = valueAt(position);
    const changes = bumpedValues.map((bumpedAt) => {
      const { value, slope } = bumpedAt(position);
      return { price: value - base.value, delta: (slope - base.slope) / spot };
    });
    const error = carried.error + roundingError(timeline, position, base, carried.steepness);
    // Cancellation can leave a worthless contract a few units of rounding below 0.
    const price = Math.max(0, base.value);
    const valued = {
      spot,
      price,
      delta: base.slope / spot,
      gamma: (base.curvature - base.slope) / (spot * spot),
      error,
      bend,
    };
    const { greeks, greekErrors } = greeksAt(
      timeline,
      task.differences,
      valued,
      (bump) => changes[task.bumps.indexOf(bump)],
    );
    return { price, greeks, errorEstimate: error, greekErrors };
  });
}
