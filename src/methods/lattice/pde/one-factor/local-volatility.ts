// Dupire's local volatility: dS/S = (r − q)dt + σ(t, S)dW.
import { exercisePayoffToday, type Timeline, timelineWith } from '../../../../contract/timeline.ts';
import { bumped, BumpMap, type MarketBump, NO_BUMP } from '../../../../market/bump.ts';
import { totalVariance } from '../../../../market/interval.ts';
import type { LocalModel } from '../../../../market/models/local.ts';
import { calibrate } from '../../../../market/smile/calibration.ts';
import type { Surface } from '../../../../market/smile/surface.ts';
import { isExact } from '../../../../market/smile/svi.ts';
import { asFarBump } from '../../../../market/smile/terms.ts';
import { rangeOfLogs } from '../../../../numerics/range.ts';
import type { Task } from '../../../method.ts';
import { toleranceOf } from '../../../valuation.ts';
import { type RefinementAxis, SMOOTH_BUMP } from '../../scheme.ts';
import { gridWork, type StepCost } from '../cost.ts';
import { type MeshDensity, sizedTimeline } from '../mesh/subintervals.ts';
import { surfaceSizing } from '../mesh/surface-sizing.ts';
import { richardsonAxis, SMOOTH_WEIGHTS } from '../richardson.ts';
import type { PdeModel, PdeSolver } from '../solver.ts';
import { valuationAlongSpot } from '../values/valuation.ts';
import { HELD_STEPS, LocalVolatilityGrid, NODE_COST } from './grid.ts';
import { rollBackRun } from './run.ts';
import { KeptVariances, type SlidSurface } from './variances.ts';

/** Microseconds: a few seconds, which a caller over HTTP still waits for. */
const WORK_LIMIT = 3e6;
/** Relative to the scale or the price: what rounding leaves, and how near a fit stops to its least squares. */
const NOISE = { exact: 1e-11, fitted: 1e-10 };
/** A finer grid would not fit in memory. */
const MAX_POWER = 11;
/** From this many default tolerances on, a price starts on three grids, as a bump does. */
const ROUGH = 20;
const MANY_DATES = 50;
/** The finest level on which the bumps of most prices are solved. */
const USUAL_BUMP_LEVEL = 2;
/** Coarser grids may all hold an exercise boundary on one node. Their Greeks then agree, although the price moves on. */
const AMERICAN_BUMP_LEVEL = 4;
/** Of the tolerance. The boundary's hops between nodes leave an error that no difference between grids shows. */
const AMERICAN_MIN_BOUND = 0.5;

/**
 * Nested grids can all hold an exercise boundary on one node, and then agree on a vega or a rho that misses its move. So a
 * bump is wide enough to move it by a cell or more. Many dates make finer grids dear, and vega's must be wider still.
 */
const ACROSS_CELL = { usual: 0.01, daily: 0.04 };

const isDailyAmerican = ({ exercise, intervals }: Timeline): boolean =>
  exercise === 'american' && intervals.length >= MANY_DATES;

export const isAmericanWithFewDates = (timeline: Timeline): boolean =>
  timeline.exercise === 'american' && !isDailyAmerican(timeline);

/** Too little diffusion then smooths what coarse grids leave of the next days, and three of them can agree by chance. */
const startsQuietly = ({ intervals: [{ jacobian }] }: Timeline): boolean => (jacobian?.varianceWeight ?? 1) < 0.5;

/**
 * A price takes four grids. A bump needs fewer digits, and may do with the coarsest three and wider margins. On those an
 * exercise boundary hops between nodes, and extrapolation gains next to nothing.
 */
function axisOf({ exercise }: Timeline): RefinementAxis {
  const ofFourGrids = richardsonAxis(SMOOTH_WEIGHTS);
  const ofThreeGrids = richardsonAxis({ change: 2, earlierChange: 0, step: exercise === 'american' ? 2 / 3 : 1 / 5 });
  return {
    ...ofFourGrids,
    errorOf: (results, level) => (level[0] > 2 ? ofFourGrids : ofThreeGrids).errorOf(results, level),
  };
}

/** Policy iteration solves about 1.5 systems in a step that has an exercise boundary. Most of many dates are in runs. */
function stepCostOf({ exercise, intervals }: Timeline): StepCost {
  const [isAmerican, isDaily] = [exercise === 'american', intervals.length >= MANY_DATES];
  const ofMatrix = (NODE_COST.variance + NODE_COST.factor) / (isDaily ? HELD_STEPS : 1);
  return {
    perNode: ofMatrix + (isAmerican ? 1.5 * NODE_COST.americanStep : NODE_COST.step),
    startSteps: isDaily && !isAmerican ? 1 : 6,
  };
}

/**
 * The likely work of a price, without making its meshes: about 30 cells and 6 steps, refined 10 times, or 16 on a fitted
 * surface, which is rougher. The coarser grids add half. `npm run bench -- costs` compares it with the time.
 */
function expectedWork(timeline: Timeline, tolerance: number, isFitted: boolean): number {
  const { intervals, states, scale } = timeline;
  const cost = stepCostOf(timeline);
  const steps = intervals.reduce((sum, { from, to }) => sum + Math.max(1, 6 * Math.sqrt(1 - from / to)), 0);
  const workAt = (refinement: number) =>
    1.5 *
    states.length *
    gridWork(cost.perNode, 30 * refinement, steps * refinement + cost.startSteps * intervals.length);
  const tightness = Math.max((1e-5 * scale) / tolerance || 1, 1);
  return Math.max(workAt(8), Math.min(workAt((isFitted ? 16 : 10) * tightness ** 0.35), WORK_LIMIT / 2));
}

/**
 * Each finer grid is four times the work, so the first four are made about as dense as the payoff will need: a vanilla,
 * like the put in a note, is only a standard deviation of the scale. TR-BDF2 errs less in time than the mesh does in space.
 */
function densityOf(timeline: Timeline): MeshDensity {
  const { type } = timeline.payoff;
  const size = type === 'vanilla' || type === 'note' ? Math.min(Math.sqrt(totalVariance(timeline)), 1) : 1;
  const cells = Math.max(1.25 * Math.cbrt(size), 0.5);
  // Many dates fix the number of steps, and most of the error is then in time, unless an exercise boundary needs nodes.
  const widening = isDailyAmerican(timeline) ? 2.5 : timeline.intervals.length < MANY_DATES ? 1.2 : 1;
  return { cells: widening * cells, steps: 0.65 * cells };
}

interface LocalMarket {
  readonly timeline: Timeline;
  readonly surface: Surface;
}

function solverOn(timeline: Timeline, slid: SlidSurface): PdeSolver {
  const exercise = exercisePayoffToday(timeline);
  return {
    timeline,
    factorNodes: 1,
    interpolatesSmoothValues: true,
    open: (terms) => new LocalVolatilityGrid(slid, terms),
    rollBackRun(run, spend) {
      rollBackRun(timeline, slid, run, spend);
    },
    valuations: (grid, spots) => spots.map((spot) => valuationAlongSpot(grid, spot, exercise)),
  };
}

/** `movesFar` says that the spot's bumps span too many cells for the surface to be slid between nodes. */
export function localVolatilityPde(
  task: Task<'lattice'>,
  model: LocalModel,
  spots: readonly number[],
  movesFar = false,
): PdeModel {
  const { timeline } = task;
  const { scale } = timeline;
  const tolerance = toleranceOf(timeline, task.options.tolerance);
  const isFitted = !isExact(model.surface);
  const isUsual = tolerance >= toleranceOf(timeline, undefined);
  const cost = stepCostOf(timeline);
  const progress = () => {
    task.progress(0);
  };
  const markets = new BumpMap<LocalMarket>();
  const marketUnder = (bump: MarketBump) =>
    markets.ensure(bump, () => {
      const moved = bumped({ intervals: timeline.intervals, model }, bump);
      const terms = asFarBump(moved.model.surface, model.surface, bump) ?? moved.model.surface;
      return { timeline: timelineWith(timeline, moved), surface: calibrate(terms, progress).surface };
    });
  const acrossCell = isAmericanWithFewDates(timeline) ? ACROSS_CELL.usual : undefined;
  const kept = new KeptVariances();
  return {
    cost: expectedWork(timeline, tolerance, isFitted),
    workLimit: WORK_LIMIT,
    axes: [axisOf(timeline)],
    first: [tolerance < ROUGH * toleranceOf(timeline, undefined) ? 3 : 2],
    minBumpLevel: USUAL_BUMP_LEVEL + Number(startsQuietly(timeline)),
    maxSharedLevel: isAmericanWithFewDates(timeline) ? AMERICAN_BUMP_LEVEL : undefined,
    // What takes a price to a finer level, the jump of a daily fixing above all, cancels in a bump.
    bumpLevel: (priced) =>
      isUsual && timeline.exercise !== 'american' ? priced.with(0, Math.min(priced[0], 3)) : priced,
    minBoundFraction: timeline.exercise === 'american' ? AMERICAN_MIN_BOUND : undefined,
    minBump: SMOOTH_BUMP,
    minVolatilityBump: isDailyAmerican(timeline) ? ACROSS_CELL.daily : acrossCell,
    wideRateBump: acrossCell,
    rateIsFactor: false,
    sizing() {
      const sizing = surfaceSizing(timeline, marketUnder(NO_BUMP).surface, rangeOfLogs(spots));
      return {
        volatilities: sizing.volatilities,
        dispersal: sizing.dispersal,
        maxTimeRatio: sizing.maxTimeRatio,
        noise: 0,
        layerWidth: 1,
        reusesFactors: true,
        density: densityOf(sizedTimeline(timeline, sizing)),
      };
    },
    stepCost: (level) => (level[0] > MAX_POWER ? { ...cost, perNode: Infinity } : cost),
    // Read anew at the nodes, a surface that moves with the spot would give gamma the error of sampling its shortest
    // smile, times the square of 2π over a cell. Interpolated between the nodes' own values, it does not.
    solver(bump, level) {
      const own = marketUnder(NO_BUMP).surface;
      const slides = !movesFar && model.surface.slices[0].type !== 'grid' && !own.dividends.paysCash;
      const slide = slides ? bump.spot : 0;
      const { timeline: moved, surface } = marketUnder(bump.plus('spot', -slide));
      const isReadAgain = task.greeks.length > 0 && (slides || model.surface.sticky === 'model');
      const keeps = isReadAgain && surface === own && level[0] <= USUAL_BUMP_LEVEL;
      return solverOn(moved, { surface, slide, kept: keeps ? kept : undefined });
    },
    noise: (price) => (isFitted ? NOISE.fitted : NOISE.exact) * Math.max(scale, price),
  };
}
