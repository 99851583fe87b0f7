// Solves ever finer grids until the error bound meets the tolerance, once for every model.
import { linearPiece, payoffAt } from '../../contract/payoff.ts';
import type { Warning } from '../../contract/schemas/answer.ts';
import { presentState, type Timeline } from '../../contract/timeline.ts';
import { totalVariance } from '../../market/interval.ts';
import type { Solution, Task } from '../method.ts';
import { toleranceOf } from '../valuation.ts';
import { Grids, moved } from './grids.ts';
import type { Level, Scheme } from './scheme.ts';

/** Coarse grids can all step over the same small, brief feature, so no bound is under this share of the tolerance. */
const LEAST_BOUND_SHARE = 0.1;
/** Where refinement is cut short the error may fall slowly, so what exceeds the tolerance counts this much more. */
const UNSETTLED = 2;
/** Microseconds. A grid that is refined only for the sake of gamma takes no longer. */
const SLOPE_WORK_LIMIT = 6000;
/** A finer grid's slopes are taken unless their error is this many times larger. */
const NOISIER = 1.2;
/** An error in gamma counts for this share of the price change that it implies over a standard deviation. */
const GAMMA_SHARE = 0.01;
/** Gamma draws a warning if it may be off by this share of itself, and by more than the tolerance implies. */
const DOUBTFUL_GAMMA = 0.02;

/** Of one level at one spot. */
interface Errors {
  readonly level: Level;
  /** In price units, along each axis and in all. */
  readonly along: readonly number[];
  readonly discretisation: number;
  readonly fixed: number;
  readonly gamma: number;
}

function errorsOf(grids: Grids, level: Level, spots: readonly number[]): Errors[] {
  const { axes } = grids.scheme;
  const readings = axes.map((axis) => axis.series(level).map((each) => grids.readings(each)));
  return spots.map((spot, at) => {
    const series = readings.map((along) => along.map((ofGrid) => ofGrid[at]));
    const doubts = grids.scheme.doubts(series[0], spot, level);
    const errorsIn = (of: 'price' | 'gamma') =>
      axes.map((axis, index) =>
        Math.max(
          axis.errorOf(
            series[index].map((each) => each[of]),
            level,
          ),
          index === 0 ? doubts[of] : 0,
        ),
      );
    const along = errorsIn('price');
    return { level, along, discretisation: sum(along), fixed: doubts.fixed, gamma: sum(errorsIn('gamma')) };
  });
}

const sum = (terms: readonly number[]): number => terms.reduce((total, term) => total + term);

/** The axes worth refining, the most promising first. */
function axesFor({ along, discretisation }: Errors, tolerance: number, scale: number): number[] {
  // On a coarse grid in spot, part of the change along another axis is noise. An error near the scale itself comes
  // only from too coarse a second axis, whatever the first one shows.
  const urgency = along.with(0, Math.max(0.4 * tolerance, Math.min(along[0], scale / 10)));
  const axes = [...along.keys()].sort((one, other) => urgency[other] - urgency[one]);
  return axes.filter((axis, rank) => rank === 0 || along[axis] > 0.3 * discretisation);
}

/** Refines on while gamma is unsettled. On a very fine grid rounding takes over, so each spot keeps its best. */
function settleSlopes(grids: Grids, priced: readonly Errors[], allowed: readonly number[], spots: readonly number[]) {
  const best = [...priced];
  let level = moved(priced[0].level, 0, 1);
  for (; best.some(({ gamma }, at) => gamma > allowed[at]); level = moved(level, 0, 1)) {
    if (grids.workFor(level) > SLOPE_WORK_LIMIT) break;
    errorsOf(grids, level, spots).forEach((finer, at) => {
      if (finer.gamma <= NOISIER * best[at].gamma) best[at] = finer;
    });
  }
  return best;
}

function gammaWarnings(gamma: number, error: number, allowed: number): Warning[] {
  if (error <= Math.max(allowed, DOUBTFUL_GAMMA * Math.abs(gamma))) return [];
  const message = `Gamma did not settle, and may be off by ${error.toPrecision(2)}; theta follows from it.`;
  return [{ code: 'gamma-unsettled', message }];
}

/** No contract is worth less than nothing, nor one that can be exercised now less than that. */
const leastPrice = (timeline: Timeline, spot: number): number =>
  presentState(timeline).rules[0].american ? payoffAt(linearPiece(timeline.payoff), spot) : 0;

/** Refines until every spot's error bound meets the tolerance, or the work limit stops it. */
export function refine(task: Task<'lattice'>, scheme: Scheme, spots: readonly number[]): Solution[] {
  const { timeline } = task;
  const tolerance = toleranceOf(timeline, task.options.tolerance);
  const grids = new Grids(scheme, task.progress);
  const excess = ({ discretisation, fixed }: Errors) => discretisation - Math.max(tolerance - fixed, fixed / 10);
  let priced = errorsOf(grids, scheme.first, spots);
  for (;;) {
    const worst = priced.reduce((one, other) => (excess(other) > excess(one) ? other : one));
    if (!(excess(worst) > 0)) break;
    const finer = axesFor(worst, tolerance, timeline.scale)
      .map((axis) => moved(worst.level, axis, 1))
      .find((level) => grids.spent + grids.workFor(level) <= scheme.workLimit);
    if (!finer) break;
    priced = errorsOf(grids, finer, spots);
  }

  // The price stays that of this level whatever Greeks are asked for.
  const { level } = priced[0];
  const leastBound = LEAST_BOUND_SHARE * Math.min(tolerance, toleranceOf(timeline, undefined));
  const bounds = priced.map((errors) =>
    Math.max(errors.discretisation + errors.fixed + UNSETTLED * Math.max(excess(errors), 0), leastBound),
  );
  const variance = Math.min(1, totalVariance(timeline));
  const allowed = spots.map((spot, at) => Math.max(tolerance, bounds[at]) / (GAMMA_SHARE * variance * spot ** 2));
  const slopes = task.slopes ? settleSlopes(grids, priced, allowed, spots) : priced;
  const changes = grids.changes(level[0] > scheme.leastForBumps ? moved(level, 0, -1) : level, task.bumps);
  const details = { tolerance, ...scheme.details(level) };
  return spots.map((spot, at) => {
    const gamma = grids.best(slopes[at].level, at, 'gamma');
    const { exercised } = grids.readings(slopes[at].level)[at];
    return {
      price: Math.max(grids.best(level, at, 'price'), leastPrice(timeline, spot)),
      delta: grids.best(slopes[at].level, at, 'delta'),
      gamma,
      theta: grids.best(slopes[at].level, at, 'theta'),
      errorEstimate: bounds[at],
      changes: changes.map((ofBump) => (exercised ? { price: 0, delta: 0 } : ofBump[at])),
      details,
      warnings: task.slopes ? gammaWarnings(gamma, slopes[at].gamma, allowed[at]) : [],
    };
  });
}
