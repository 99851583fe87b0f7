// Finite differences in the spot and a second factor, refined in fineness and in the number of lines.
import { NO_BUMP, type MarketBump } from '../../../market/interval.ts';
import type { Task } from '../../method.ts';
import { toleranceOf } from '../../valuation.ts';
import { backwardInduction } from '../induction.ts';
import { type GridLevel, type Scheme, SMOOTH_BUMP, type WorkMeter } from '../scheme.ts';
import { EXTRAPOLATION, factorAxis, spotAxis } from './bound.ts';
import { costOf, WORK_LIMIT, workOf } from './cost.ts';
import type { Dynamics } from './dynamics.ts';
import { type FactorGrid, factorGrid, firstSoundLevel, LINE_COUNTS, rootsOf } from './mesh/factor-grid.ts';
import { cellsOf } from './mesh/spot-grid.ts';
import { type Stage, stagesOf } from './mesh/subintervals.ts';
import { type Reading, readMoments } from './reading.ts';
import { TwoFactorStepper } from './stepper.ts';

/** The share of the tolerance that is set aside for paths beyond the grid's far edges. */
const TRUNCATION_SHARE = 0.01;
/** Rounding leaves less than this share of the scale, or of a hundredth of a price that is far above it. */
const ROUNDING = 1e-11;

/** A level is the power of two of the fineness, and an index into `LINE_COUNTS`. */
export function twoFactorScheme(task: Task<'lattice'>, dynamics: Dynamics, spots: readonly number[]): Scheme<Reading> {
  const { timeline } = task;
  const { scale, exercise } = timeline;
  const tolerance = toleranceOf(timeline, task.options.tolerance);
  const truncation = TRUNCATION_SHARE * Math.min(Math.max(tolerance, 10 * ROUNDING * scale), 1e-4 * scale);
  const deviations = scale > 0 ? Math.sqrt(2 * Math.log(scale / truncation)) - 0.3 : 5;
  const today = { low: Math.log(Math.min(...spots)), high: Math.log(Math.max(...spots)) };
  // Laid out only for a solve, since that takes far longer than the estimate of its cost.
  let laidOut: Stage[][] | undefined;
  const stages = () => (laidOut ??= stagesOf(dynamics, today, deviations));
  const axes = [spotAxis(dynamics), factorAxis(dynamics)];
  const grids = new Map<string, FactorGrid>();
  const solve = (level: GridLevel, spend: WorkMeter, shift: MarketBump = NO_BUMP): Reading[] => {
    const coefficients = dynamics.coefficients(shift, level, spend);
    const key = JSON.stringify([level[1], coefficients.factor]);
    const grid = grids.get(key) ?? factorGrid(rootsOf(dynamics, level[1]), coefficients.factor, dynamics.role);
    grids.set(key, grid);
    const stepper = new TwoFactorStepper(coefficients, { stages: stages(), fineness: 2 ** level[0], grid }, spend);
    backwardInduction(timeline, stepper);
    return readMoments(coefficients, grid, stepper.moments, spots);
  };
  // A short rate is a coordinate of the grid, so its bumps are read off the lines.
  const needsSolve = ({ rate }: MarketBump) => rate === 0 || dynamics.role !== 'rate';
  return {
    cost: costOf({ ...dynamics, correlation: dynamics.factor.correlation }, tolerance),
    workLimit: WORK_LIMIT,
    axes,
    first: [3, firstSoundLevel(dynamics)],
    extrapolation: EXTRAPOLATION,
    minBumpLevel: exercise === 'european' ? 3 : 4,
    minBump: exercise === 'european' ? SMOOTH_BUMP : 0.02,
    work: ([power, lines]) => workOf(stages().flat(), 2 ** power, LINE_COUNTS.at(lines) ?? Infinity),
    solve,
    changes: (level, bumps, base, spend) =>
      bumps.map((bump) =>
        needsSolve(bump)
          ? solve(level, spend, bump).map(({ price, delta }, at) => ({
              price: price - base[at].price,
              delta: delta - base[at].delta,
            }))
          : base.map(({ perFactor }) => ({ price: bump.rate * perFactor.price, delta: bump.rate * perFactor.delta })),
      ),
    solvesFor: (bumps) => bumps.filter(needsSolve).length,
    residualErrors: (series, _, level) => ({
      price:
        series[0].doubt +
        axes[0].errorOf(
          series.map(({ price }) => price),
          level,
        ),
      gamma: 0,
      otherSide: series[0].otherSide,
      fixed: truncation + ROUNDING * Math.max(scale, 0.01 * series[0].price),
    }),
    details([power, lines]) {
      const all = stages().flat();
      const cells = all.flatMap(({ frames }) => frames.map(({ segments }) => cellsOf(segments)));
      return {
        steps: 2 ** power * all.reduce((sum, { steps }) => sum + steps, 0),
        spaceSteps: 2 ** power * cells.reduce((most, count) => Math.max(most, count)),
        [`${dynamics.role}Lines`]: LINE_COUNTS[lines],
      };
    },
  };
}
