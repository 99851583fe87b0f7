import { linearPiece, payoffAt } from '../../../contract/payoff.ts';
import type { Progress, Solution } from '../../method.ts';
import { toleranceOf } from '../../valuation.ts';
import { extrapolated } from './bound.ts';
import { changesOf } from './bumps.ts';
import { expectedWork, type RateTask, WORK_LIMIT } from './cost.ts';
import { Ladder, type Rung } from './ladder.ts';
import { meshOf, type Stage } from './plan/stages.ts';
import { LINE_COUNTS } from './plan/rate-grid.ts';
import { coarser, refine } from './refine.ts';
import { cellsOf } from './plan/spot-grid.ts';

/** The share of the tolerance that is set aside for paths beyond the grid's far edges. */
const TRUNCATION_SHARE = 0.01;
/** Rounding leaves less than this share of the scale, or of a hundredth of a price that is far above it. */
const ROUNDING = 1e-11;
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

/** The size of the finest grid. */
function detailsOf(stages: readonly Stage[], { fineness, lines }: Rung): Solution['details'] {
  const cells = stages.flatMap(({ frames }) => frames.map(({ segments }) => cellsOf(segments)));
  return {
    steps: fineness * stages.reduce((sum, { steps }) => sum + steps, 0),
    spaceSteps: fineness * cells.reduce((most, count) => Math.max(most, count)),
    rateLines: LINE_COUNTS[lines],
  };
}

/** One series of grids serves all the spots, and is refined until each of them meets the tolerance. */
export function solveSpots(task: RateTask, spots: readonly number[]): Solution[] {
  const { timeline, options, bumps } = task;
  const { scale, exercise, knock, payoff } = timeline;
  const tolerance = Math.max(toleranceOf(timeline, options.tolerance), 10 * ROUNDING * scale);
  const truncation = TRUNCATION_SHARE * Math.min(tolerance, 1e-4 * scale);
  const deviations = scale > 0 ? Math.sqrt(2 * Math.log(scale / truncation)) - 0.3 : 5;
  const today = { low: Math.log(Math.min(...spots)), high: Math.log(Math.max(...spots)) };
  const stages = meshOf(timeline, today, deviations);
  const ladder = new Ladder(timeline, stages, spots, reporter(task.progress, expectedWork(task)));
  const { rung, bounds } = refine(ladder, {
    tolerance: tolerance - truncation - ROUNDING * scale,
    workLimit: WORK_LIMIT,
  });

  const [fine, coarse] = [ladder.readings(rung), ladder.readings(coarser(rung))];
  const changes = changesOf(ladder, rung, bumps);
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
