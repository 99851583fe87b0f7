import { linearPiece, payoffAt } from '../../../contract/payoff.ts';
import type { Shift } from '../../../contract/timeline.ts';
import type { Change, Progress, Solution, Task } from '../../method.ts';
import { toleranceOf } from '../../valuation.ts';
import { extrapolated } from './bound.ts';
import { expectedWork, WORK_LIMIT } from './cost.ts';
import { Ladder, type Rung } from './ladder.ts';
import { meshOf, type Stage } from './mesh.ts';
import { LINE_COUNTS } from './rate-grid.ts';
import { coarser, refine } from './refine.ts';
import { type RateTimeline, varianceOf } from './short-rate.ts';
import { cellsOf } from './spot-grid.ts';

export type RateTask = Task<'lattice'> & { readonly timeline: RateTimeline };

/** The share of the tolerance that is set aside for paths beyond the grid's far edges. */
const TRUNCATION_SHARE = 0.01;
/** Rounding leaves less than this share of the scale, or of a hundredth of a price that is far above it. */
const ROUNDING = 1e-11;
/** Spots share a grid while they lie within this many standard deviations. */
const CLUSTER_DEVIATIONS = 8;
const WORK_BETWEEN_REPORTS = 100_000;

/** How much work is left is not known, so progress nears 1 as the work passes what was expected. */
function reporter(progress: Progress, expected: number): (work: number) => void {
  let [done, reported] = [0, 0];
  return (work) => {
    done += work;
    if (done - reported < WORK_BETWEEN_REPORTS) return;
    reported = done;
    progress(done / (done + expected / 2));
  };
}

function changesOn(ladder: Ladder, rung: Rung, bump: Shift): Change[] {
  const [fine, coarse] = [rung, coarser(rung)].map((each) => {
    const base = ladder.readings(each);
    return ladder
      .shiftedReadings(each, bump)
      .map(({ price, delta }, spot) => ({ price: price - base[spot].price, delta: delta - base[spot].delta }));
  });
  return fine.map(({ price, delta }, spot) => ({
    price: extrapolated(price, coarse[spot].price),
    delta: extrapolated(delta, coarse[spot].delta),
  }));
}

/** The size of the finest grid. */
function detailsOf(stages: readonly Stage[], { fineness, lines }: Rung): Solution['details'] {
  const cells = stages.flatMap(({ frames }) => frames.map(({ segments }) => cellsOf(segments)));
  return {
    steps: fineness * stages.reduce((sum, { steps }) => sum + steps, 0),
    spaceSteps: fineness * cells.reduce((most, count) => Math.max(most, count)),
    rateLines: LINE_COUNTS[lines],
  };
}

function solveCluster(task: RateTask, spots: readonly number[], report: (work: number) => void) {
  const { timeline, options, bumps } = task;
  const { scale, exercise, knock, payoff } = timeline;
  const tolerance = Math.max(toleranceOf(timeline, options.tolerance), 10 * ROUNDING * scale);
  const truncation = TRUNCATION_SHARE * Math.min(tolerance, 1e-4 * scale);
  const deviations = scale > 0 ? Math.sqrt(2 * Math.log(scale / truncation)) - 0.3 : 5;
  const today = { low: Math.log(spots[0]), high: Math.log(spots[spots.length - 1]) };
  const stages = meshOf(timeline, today, deviations);
  const ladder = new Ladder(timeline, stages, spots, report);
  const { rung, bounds } = refine(ladder, {
    tolerance: tolerance - truncation - ROUNDING * scale,
    workLimit: WORK_LIMIT,
  });

  const [fine, coarse] = [ladder.readings(rung), ladder.readings(coarser(rung))];
  const changes = bumps.map((bump) => changesOn(ladder, bump.rate === 0 ? coarser(rung) : rung, bump));
  const details = detailsOf(stages, rung);
  return spots.map((spot, index): Solution => {
    const best = (of: 'price' | 'delta' | 'gamma' | 'theta') => extrapolated(fine[index][of], coarse[index][of]);
    const least = exercise === 'american' && knock === 'out' ? payoffAt(linearPiece(payoff), spot) : 0;
    return {
      price: Math.max(best('price'), least),
      delta: best('delta'),
      gamma: best('gamma'),
      theta: best('theta'),
      changes: changes.map((change) => change[index]),
      errorEstimate: bounds[index] + truncation + ROUNDING * Math.max(scale, 0.01 * best('price')),
      details,
    };
  });
}

/** The distinct spots, rising, in runs that one grid can serve. */
function clustersOf({ intervals }: RateTimeline, spots: readonly number[]): number[][] {
  const widest = CLUSTER_DEVIATIONS * Math.sqrt(varianceOf(intervals));
  const clusters: number[][] = [];
  for (const spot of [...new Set(spots)].sort((a, b) => a - b)) {
    const cluster = clusters.at(-1);
    if (cluster && Math.log(spot / cluster[0]) <= widest) cluster.push(spot);
    else clusters.push([spot]);
  }
  return clusters;
}

export function solveSpots(task: RateTask, spots: readonly number[]): Solution[] {
  const clusters = clustersOf(task.timeline, spots);
  const report = reporter(task.progress, clusters.length * expectedWork(task));
  const solutions = new Map<number, Solution>();
  for (const cluster of clusters) {
    solveCluster(task, cluster, report).forEach((solution, index) => solutions.set(cluster[index], solution));
  }
  return spots.flatMap((spot) => solutions.get(spot) ?? []);
}
