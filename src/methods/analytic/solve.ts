import { bumpedOption, type BarrierOption } from '../../contract/shapes.ts';
import type { MarketBump } from '../../market/bump.ts';
import { boundedSizes } from '../greeks/bump-sizes.ts';
import { bumpsOf, changeAmong, type Difference, differencesFor } from '../greeks/differences.ts';
import type { Progress, Solution, Task } from '../method.ts';
import { type RollbackTarget, rollBack, rollBackOn, closedForm, type ValueAt } from './periods/rollback.ts';
import { type Replication, replicationOf } from './replication.ts';
import { addSurvivingPiece } from './formulas/closed-form.ts';
import { BUMP_FRACTIONS, greeksAt, lengthScaleOf } from './greeks.ts';
import { roundingError } from './rounding.ts';
import { joined, NO_TIME, logRatio, type AnalyticPeriod, periodsOf } from './period.ts';

export interface AnalyticTask extends Task<'analytic', BarrierOption> {
  readonly differences: readonly Difference[];
  readonly bumps: readonly MarketBump[];
}

export function analyticTask(task: Task<'analytic'>, timeline: BarrierOption): AnalyticTask {
  const { options, greeks, progress } = task;
  const differences = differencesFor(greeks, timeline.spot, boundedSizes(task.timeline, BUMP_FRACTIONS));
  return { timeline, options, greeks, progress, differences, bumps: bumpsOf(differences) };
}

/** The rollback's target error, relative to the scale: far enough under 1e-9 for bumped Greeks to be accurate too. */
const TARGET = 2e-11;

/** The whole contract's value, from that of its knock-out part. */
function wholeValue({ certain, sign }: Replication, periods: readonly AnalyticPeriod[], knockOut: ValueAt): ValueAt {
  if (certain.length === 0 && sign > 0) return knockOut;
  const life = periods.reduce(joined, NO_TIME);
  return (logSpot) => {
    const sum = knockOut(logSpot);
    sum.value *= sign;
    sum.slope *= sign;
    sum.curvature *= sign;
    for (const piece of certain) addSurvivingPiece(sum, life, logSpot, piece);
    return sum;
  };
}

/** The progress of one of a task's passes over the periods: the first for the price, then one for each bump. */
function passProgress({ progress, bumps }: AnalyticTask, pass: number): Progress {
  return (fraction) => {
    progress((pass + fraction) / (1 + bumps.length));
  };
}

function targetOf(task: AnalyticTask, spots: readonly number[], fraction: number): RollbackTarget {
  const { spot, scale } = task.timeline;
  const lowest = spots.reduce((min, other) => Math.min(min, other));
  const highest = spots.reduce((max, other) => Math.max(max, other));
  return {
    starts: { low: logRatio(lowest, spot), high: logRatio(highest, spot) },
    tolerance: fraction * scale * Math.min(1, lowest / spot),
    progress: passProgress(task, 0),
  };
}

/** All periods but the first are solved once, whatever the number of spots. */
export function solveSpots(task: AnalyticTask, spots: readonly number[], target = TARGET): Solution[] {
  if (spots.length === 0) return [];
  const { timeline } = task;
  const replication = replicationOf(timeline);
  const periods = periodsOf(timeline);
  const knockOut =
    periods.length === 1
      ? { valueAt: closedForm(periods[0], replication), mesh: [], error: 0, steepness: 0 }
      : rollBack(periods, replication, targetOf(task, spots, target));
  const valueAt = wholeValue(replication, periods, knockOut.valueAt);
  const bumpedValues = task.bumps.map((bump, index) => {
    const moved = periodsOf(bumpedOption(timeline, bump));
    return wholeValue(replication, moved, rollBackOn(knockOut.mesh, moved, replication, passProgress(task, index + 1)));
  });
  const lengthScale = lengthScaleOf(periods[0]);
  return spots.map((spot, index) => {
    if (index % 64 === 63) task.progress(periods.length > 1 ? 1 : index / spots.length);
    const logSpot = logRatio(spot, timeline.spot);
    const base = valueAt(logSpot);
    const changes = bumpedValues.map((bumpedAt) => {
      const { value, slope } = bumpedAt(logSpot);
      return { price: value - base.value, delta: (slope - base.slope) / spot };
    });
    const error = knockOut.error + roundingError(timeline, logSpot, base, knockOut.steepness);
    // Cancellation can leave a worthless contract a few units of rounding below 0.
    const price = Math.max(0, base.value);
    const [delta, gamma] = [base.slope / spot, (base.curvature - base.slope) / (spot * spot)];
    const valued = { spot, price, delta, gamma, error, lengthScale };
    const { greeks, greekErrors } = greeksAt(timeline, task.differences, valued, changeAmong(task.bumps, changes));
    return { price, greeks, errorEstimate: error, greekErrors };
  });
}
