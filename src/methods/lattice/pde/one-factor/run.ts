// Rolls every state back over a run of fixings. They share each local variance and each factorisation.
import type { Timeline } from '../../../../contract/timeline.ts';
import type { Interval } from '../../../../market/interval.ts';
import { trBdf2Arrays } from '../../../../numerics/pde/tr-bdf2.ts';
import { clamp } from '../../../../numerics/range.ts';
import type { WorkMeter } from '../../scheme.ts';
import { gridWork } from '../cost.ts';
import type { FixingRun } from '../fixing-runs.ts';
import { timeAfter } from '../mesh/subintervals.ts';
import { chordNode } from '../values/grid-values.ts';
import { HELD_STEPS, NODE_COST } from './grid.ts';
import { fillVariances, type SlidSurface } from './variances.ts';

/**
 * On the coarsest grid a local variance is held for at most this fraction of the time from today, and for so many years.
 * Each finer grid halves both, so what that costs shows in the differences between grids.
 */
const HELD = { fraction: 0.3, years: 0.08 };

/** The start of the whole intervals from `index` down that one variance serves, or the end of that one if it is too long. */
function heldFrom({ intervals, model }: Timeline, { first, refinement }: FixingRun, index: number): number {
  const { to } = intervals[index];
  const jump = model.dates.findLast((date) => date < (intervals[index].from + to) / 2) ?? 0;
  const earliest = to - Math.min(HELD.fraction * to, HELD.years) / refinement;
  let at = index;
  while (at >= first && intervals[at].from >= earliest && intervals[at].from + intervals[at].to > 2 * jump) at--;
  return at === index ? to : intervals[at + 1].from;
}

/** How fast a far boundary's cash and shares gain as time goes back. */
function driftAt(boundary: number, values: Float64Array, { nodes, maxShares }: FixingRun, market: Interval): number {
  const { spots } = nodes;
  const inner = chordNode(nodes, boundary);
  const slope = (values[boundary] - values[inner]) / (spots[boundary] - spots[inner]);
  const inShares = clamp(slope, -maxShares, maxShares) * spots[boundary];
  return -market.rate * (values[boundary] - inShares) - market.dividendYield * inShares;
}

export function rollBackRun(timeline: Timeline, surface: SlidSurface, run: FixingRun, spend: WorkMeter): void {
  const { first, last, subintervals, refinement, nodes, values } = run;
  const cells = nodes.spots.length - 1;
  const arrays = trBdf2Arrays(nodes, cells + 1);
  const { exports } = arrays;
  arrays.spots.set(nodes.spots);
  if (!arrays.isPrepared) exports.prepare();
  arrays.isPrepared = true;
  let readFrom = Infinity;
  for (let index = last; index >= first; index--) {
    run.observe(index);
    const market = timeline.intervals[index];
    const subinterval = subintervals[index][0];
    const steps = subinterval.steps * refinement;
    let perNode = steps * values.length * NODE_COST.step;
    for (let step = 0, from = subinterval.to; step < steps;) {
      // Each half has steps of one length.
      const half = step < steps / 2 ? steps >> 1 : steps;
      const count = clamp(half - step, 1, HELD_STEPS);
      const to = timeAfter(subinterval, (step + count) / steps);
      if (from <= readFrom) {
        const start = step === 0 ? heldFrom(timeline, run, index) : from;
        readFrom = start < from ? start : steps <= HELD_STEPS ? subinterval.from : to;
        fillVariances(surface, (from + readFrom) / 2, nodes.logSpots, arrays);
        perNode += NODE_COST.variance;
      }
      const duration = (from - to) / count;
      exports.setStep(duration, market.rate, market.rate - market.dividendYield, false);
      perNode += NODE_COST.factor;
      for (const own of values) {
        arrays.values.set(own);
        exports.steps(count, duration * driftAt(0, own, run, market), duration * driftAt(cells, own, run, market));
        own.set(arrays.values);
      }
      step += count;
      from = to;
    }
    spend(gridWork(perNode, cells, 1));
  }
}
