// Finite differences in the spot under local volatility, refined in fineness.
import { linearPayoff } from '../../../../contract/payoff.ts';
import { presentState, type Timeline } from '../../../../contract/timeline.ts';
import { NO_BUMP, type MarketBump, shifted } from '../../../../market/interval.ts';
import { calibrate } from '../../../../market/smile/calibration.ts';
import { isExact } from '../../../../market/smile/svi.ts';
import type { Surface as Volatility } from '../../../../market/smile/surface.ts';
import { shiftedSurface, type SurfaceTerms } from '../../../../market/smile/terms.ts';
import { lagrange } from '../../../../numerics/lagrange.ts';
import type { Task } from '../../../method.ts';
import { toleranceOf } from '../../../valuation.ts';
import { backwardInduction } from '../../induction.ts';
import {
  type RefinementAxis,
  type ResidualErrors,
  type GridValuation,
  type GridLevel,
  type Scheme,
  SMOOTH_BUMP,
  type WorkMeter,
} from '../../scheme.ts';
import { EXTRAPOLATION, richardsonAxis } from '../bound.ts';
import { cellsOf } from '../mesh/spot-grid.ts';
import { readLine } from '../reading.ts';
import type { Moment } from '../values/grid-values.ts';
import { costOf, WORK_LIMIT, workOf } from './cost.ts';
import { Plan } from './plan.ts';
import { LocalStepper } from './stepper.ts';

interface Reading extends GridValuation {
  /** How much an exercise boundary next to the spot may hide from every grid alike. */
  readonly doubt: number;
  readonly otherSide: ResidualErrors['otherSide'];
}

/** The share of the tolerance that is set aside for paths beyond the grid's far edges. */
const TRUNCATION_SHARE = 0.01;
/** Rounding leaves less than this share of the scale or the price. */
const ROUNDING = 1e-11;
/** A fit stops within about this share of the scale of its least squares. */
const FITTING = 1e-10;
/** Beyond this a grid would not fit in memory. */
const MOST_POWER = 11;

// The weights of the differences between grids in the bound, set on the bench's sweeps.
const WEIGHTS = { change: 1.5, earlierChange: 1 / 12, step: 1 / 20 };
const THREE_GRIDS = { change: 2, earlierChange: 0, step: 1 / 5 };

const [ofFour, ofThree] = [WEIGHTS, THREE_GRIDS].map(richardsonAxis);

/** A price takes four grids. A bump needs fewer digits, and may do with the coarsest three. */
const axis: RefinementAxis = {
  series: (level) => ofFour.series(level).map(([power]) => [Math.max(power, 0)]),
  errorOf: (results, level) => (level[0] > 2 ? ofFour : ofThree).errorOf(results, level),
};

/** Theta is the slope through three times, since the pricing equation would need a gamma that jumps at exercise. */
function read(timeline: Timeline, moments: readonly Moment[], spot: number): Reading {
  const exercise = presentState(timeline).rules[0].american ? linearPayoff(timeline.payoff) : undefined;
  const readings = moments.map(({ surface }) => readLine(surface, spot, exercise));
  const times = Float64Array.from(moments, ({ time }) => time);
  const prices = Float64Array.from(readings, ({ value }) => value);
  const [{ value: price, slope: delta, curvature: gamma, exercised, doubt, otherSide }] = readings;
  const theta = exercised ? 0 : lagrange(times, prices, { first: 0, last: 2 }, 0).slope;
  return { price, delta, gamma, theta, exercised, doubt, otherSide };
}

/** A level is the power of two of the fineness. The surface is calibrated by the first solve, and never by a plan. */
export function localScheme(task: Task<'lattice'>, terms: SurfaceTerms, spots: readonly number[]): Scheme<Reading> {
  const { timeline } = task;
  const { scale } = timeline;
  const tolerance = toleranceOf(timeline, task.options.tolerance);
  const lost = TRUNCATION_SHARE * Math.min(Math.max(tolerance / scale || 1, 10 * ROUNDING), 1e-4);
  const deviations = Math.sqrt(-2 * Math.log(lost)) - 0.3;
  const today = { low: Math.log(Math.min(...spots)), high: Math.log(Math.max(...spots)) };
  const isFitted = !isExact(terms);
  let planned: { surface: Volatility; plan: Plan } | undefined;
  const ready = () => {
    if (planned) return planned;
    const { surface } = calibrate(terms);
    return (planned = { surface, plan: new Plan(timeline, surface, today, deviations) });
  };
  const surfaces = new Map<MarketBump, Volatility>();
  const surfaceUnder = (shift: MarketBump) => {
    const surface =
      surfaces.get(shift) ??
      calibrate(shiftedSurface(terms, shift), () => {
        task.progress(0);
      }).surface;
    surfaces.set(shift, surface);
    return surface;
  };
  const solve = ([power]: GridLevel, spend: WorkMeter, shift = NO_BUMP): Reading[] => {
    const { surface: unbumped, plan } = ready();
    const [market, surface] =
      shift === NO_BUMP ? [timeline, unbumped] : [shifted(timeline, shift), surfaceUnder(shift)];
    const stepper = new LocalStepper(market, surface, plan, 2 ** power, spend);
    backwardInduction(timeline, stepper);
    return spots.map((spot) => read(timeline, stepper.moments, spot));
  };
  return {
    cost: costOf(timeline, tolerance, isFitted),
    workLimit: WORK_LIMIT,
    axes: [axis],
    first: [3],
    extrapolation: EXTRAPOLATION,
    minBumpLevel: 2,
    minBump: SMOOTH_BUMP,
    work: ([power]) => (power > MOST_POWER ? Infinity : workOf(timeline, ready().plan.stages, 2 ** power)),
    solve,
    changes: (level, bumps, base, spend) =>
      bumps.map((bump) =>
        solve(level, spend, bump).map(({ price, delta }, at) => ({
          price: price - base[at].price,
          delta: delta - base[at].delta,
        })),
      ),
    residualErrors: (series, _, level) => ({
      price:
        series[0].doubt +
        axis.errorOf(
          series.map(({ price }) => price),
          level,
        ),
      gamma: 0,
      otherSide: series[0].otherSide,
      fixed: lost * scale + (isFitted ? FITTING : ROUNDING) * Math.max(scale, series[0].price),
    }),
    details([power]) {
      const stages = ready().plan.stages.flat();
      const cells = stages.flatMap(({ frames }) => frames.map(({ segments }) => cellsOf(segments)));
      return {
        steps: 2 ** power * stages.reduce((sum, { steps }) => sum + steps, 0),
        spaceSteps: 2 ** power * cells.reduce((most, count) => Math.max(most, count)),
      };
    },
  };
}
