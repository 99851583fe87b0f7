import type { Timeline } from '../../contract/timeline.ts';
import { NO_BUMP, bumped } from '../../market/bump.ts';
import { totalVariance } from '../../market/interval.ts';
import { PlainPayoff } from './controls.ts';
import type { Draws } from './draws.ts';
import { type PathPeriod, periodsOf } from './periods.ts';
import { type Diffusion, evolve } from './models/diffusion.ts';
import type { PathModel } from './models/path-model.ts';
import type { ShortRate } from './models/short-rate.ts';
import { PathPricer } from './path-pricer.ts';

/** What a path gives at one spot: the contract's value, then two controls whose means are known. */
export const OUTPUTS = 3;

export interface PathWorkspace {
  /** The steps in each interval. */
  readonly counts: readonly number[];
  readonly draws: Draws;
  readonly pathModel: PathModel;
  /** Room for a path's moves, as drawn and with the spot bumped. Scenarios take turns in it. */
  readonly moves: Float64Array;
  readonly bumpedMoves: Float64Array;
  /** A path from a bumped spot is steered to meet the unbumped one after this many periods; 0 for never. */
  readonly meetingPeriod: number;
}

/**
 * One market, bumped or not, whose paths are built from the common random numbers. Where the value is discontinuous,
 * the few paths that a bump carries across would make all of a Greek's noise. So a bumped path can be steered: its
 * drift is changed to meet the unbumped path by that date, and it is weighted by the likelihood ratio.
 */
export class PathScenario {
  readonly periods: readonly PathPeriod[];
  readonly plain: PlainPayoff;
  readonly variance: number;
  /** Of the current path: the sum of its shocks and that of its moves, in log spot. */
  shock = 0;
  logReturn = 0;
  private weight = 0;
  private discount: number;
  private readonly workspace: PathWorkspace;
  private readonly logSpot: number;
  private readonly accrued: Float64Array;
  private readonly shortRate: ShortRate | undefined;
  private readonly diffusionAt: ((offset: number) => Diffusion) | undefined;
  private readonly pricer: PathPricer;
  private readonly stepVariances: Float64Array;
  /** Cumulative by period: the variance, and the path's shocks that are independent of the rate. */
  private readonly variances: Float64Array;
  private readonly residualShocks: Float64Array;

  /** `sameRates` is a scenario with the same short rate, whose paths are built first. */
  constructor(unbumped: Timeline, workspace: PathWorkspace, bump = NO_BUMP, sameRates?: PathScenario) {
    const timeline = bumped(unbumped, bump);
    const periods = periodsOf(timeline, workspace.counts);
    this.periods = periods;
    this.workspace = workspace;
    this.logSpot = Math.log(timeline.spot);
    this.plain = new PlainPayoff(timeline, workspace.pathModel);
    this.variance = totalVariance(timeline);
    this.accrued = sameRates?.accrued ?? new Float64Array(workspace.moves.length + 1);
    this.shortRate = sameRates ? undefined : workspace.pathModel.shortRate?.sampler(periods);
    this.diffusionAt = workspace.pathModel.diffusion?.(bump, periods);
    this.stepVariances = new Float64Array(workspace.moves.length);
    this.pricer = new PathPricer(timeline, periods, workspace.draws, this.accrued);
    this.variances = new Float64Array(periods.length + 1);
    this.residualShocks = new Float64Array(periods.length + 1);
    periods.forEach(({ first, end, variance, rate, years }, index) => {
      this.variances[index + 1] = this.variances[index] + variance * (end - first);
      this.stepVariances.fill(variance, first, end);
      for (let step = first; step < end; step++) this.accrued[step + 1] = this.accrued[step] + rate * years;
    });
    this.discount = Math.exp(-this.accrued[workspace.moves.length]);
  }

  /** Builds the exact lognormal path of the present draws. Under a `diffusion` it serves only the control variates. */
  build(): void {
    const { periods, accrued } = this;
    const { moves, draws } = this.workspace;
    const { residual, factor, residualLoading, correlation } = draws;
    this.shortRate?.accrue(draws, accrued);
    if (factor.length > 0) this.discount = Math.exp(-accrued[moves.length]);
    let residualShock = 0;
    let factorShock = 0;
    let logReturn = accrued[moves.length];
    for (let index = 0; index < periods.length; index++) {
      const { first, end, variance, drift, rate, years } = periods[index];
      const deviation = Math.sqrt(variance);
      const [ofResidual, ofFactor] = [residualLoading * deviation, correlation * deviation];
      if (factor.length === 0) {
        const mean = drift + rate * years;
        for (let step = first; step < end; step++) {
          const shock = deviation * residual[step];
          moves[step] = mean + shock;
          residualShock += shock;
        }
      } else {
        for (let step = first; step < end; step++) {
          const alone = ofResidual * residual[step];
          const withRate = ofFactor * factor[step];
          moves[step] = drift + (accrued[step + 1] - accrued[step]) + alone + withRate;
          residualShock += alone;
          factorShock += withRate;
        }
      }
      this.residualShocks[index + 1] = residualShock;
      logReturn += drift * (end - first);
    }
    this.shock = residualShock + factorShock;
    this.logReturn = logReturn + this.shock;
    this.weight = 1;
  }

  /** Steers the path to end where that of `base` does. `jacobian` is what `jacobianTo(base)` gives. */
  endLike(base: PathScenario, jacobian: number): void {
    const { variances, residualShocks, periods } = this;
    const gap = base.logReturn - this.logReturn;
    this.weight = jacobian * this.steer(gap, periods.length, this.workspace.moves);
    for (let index = 1; index <= periods.length; index++)
      residualShocks[index] += (gap * variances[index]) / this.variance;
    this.shock += gap;
  }

  /** The Jacobian of `endLike`, as a map of the draws. */
  jacobianTo(base: PathScenario): number {
    const covariance = ({ first, end, variance }: PathPeriod, index: number) =>
      (end - first) * Math.sqrt(variance * base.periods[index].variance);
    return this.periods.reduce((sum, period, index) => sum + covariance(period, index), 0) / this.variance;
  }

  /** Adds the path's outputs, from a log spot moved by `offset` and times `pathWeight`, to `sums` from index `at`. */
  add(offset: number, pathWeight: number, sums: Float64Array, at: number): void {
    const { bumpedMoves, meetingPeriod, draws } = this.workspace;
    let { moves } = this.workspace;
    let weight = pathWeight * this.weight;
    let { shock } = this;
    if (offset !== 0 && meetingPeriod > 0) {
      for (let step = 0; step < moves.length; step++) bumpedMoves[step] = moves[step];
      moves = bumpedMoves;
      weight *= this.steer(-offset, meetingPeriod, moves);
    } else {
      shock += offset;
    }
    const start = this.logSpot + offset;
    if (this.diffusionAt) evolve(this.diffusionAt(offset), this.periods, draws, start, moves, this.stepVariances);
    const growth = Math.exp(shock - this.variance / 2);
    sums[at] += weight * this.pricer.value(start, moves, this.stepVariances, this.discount);
    sums[at + 1] += weight * growth;
    sums[at + 2] += weight * this.plain.at(growth);
  }

  /** Spreads `gap` over the increments of the first periods, and gives the likelihood ratio of the new path. */
  private steer(gap: number, periodCount: number, moves: Float64Array): number {
    const pull = gap / this.variances[periodCount];
    for (let index = 0; index < periodCount; index++) {
      const { first, end, variance } = this.periods[index];
      for (let step = first; step < end; step++) moves[step] += pull * variance;
    }
    return Math.exp((-pull * (this.residualShocks[periodCount] + gap / 2)) / this.workspace.draws.residualLoading ** 2);
  }
}
