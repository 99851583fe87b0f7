import type { Timeline } from '../../contract/timeline.ts';
import { NO_BUMP, shifted, totalVariance } from '../../market/interval.ts';
import { PlainPayoff } from './controls.ts';
import type { Draws } from './draws.ts';
import { type Leg, legsOf } from './legs.ts';
import type { PathModel, Paths } from './models/paths.ts';
import { ShortRate } from './models/short-rate.ts';
import { Walk } from './walk.ts';

/** What a path gives at one spot: the contract's value, then two controls whose means are known. */
export const OUTPUTS = 3;

export interface Layout {
  /** The steps in each interval. */
  readonly counts: readonly number[];
  readonly draws: Draws;
  readonly pathModel: PathModel | undefined;
  /** Room for a path's moves, as drawn and with the spot bumped. Scenarios take turns in it. */
  readonly moves: Float64Array;
  readonly bumpedMoves: Float64Array;
  /** A path from a bumped spot is steered to meet the unbumped one after this many legs; 0 for never. */
  readonly meetingLeg: number;
}

/**
 * One market, bumped or not, in which paths are built from the shared draws.
 *
 * Where the value jumps, the few paths that a bump carries across the jump would make all of a Greek's noise. So a
 * bumped path can be steered back onto the unbumped one by that date, and weighted by the likelihood of doing so.
 */
export class Scenario {
  readonly legs: readonly Leg[];
  readonly plain: PlainPayoff;
  readonly variance: number;
  /** Of the path in hand: the sum of its shocks and that of its moves, in log spot. */
  shock = 0.5;
  travel = 0.5;
  private weight = 0.5;
  private discount: number;
  private readonly layout: Layout;
  private readonly logSpot: number;
  private readonly accrued: Float64Array;
  private readonly shortRate: ShortRate | undefined;
  private readonly paths: Paths | undefined;
  private readonly walk: Walk;
  private readonly stepVariances: Float64Array;
  /** Up to the end of each leg: the variance, and the path's shocks that the rate does not feel. */
  private readonly variances: Float64Array;
  private readonly ownShocks: Float64Array;

  /** `sameRates` is a scenario with the same short rate, whose paths are built first. */
  constructor(unbumped: Timeline, layout: Layout, shift = NO_BUMP, sameRates?: Scenario) {
    const timeline = shift === NO_BUMP ? unbumped : shifted(unbumped, shift);
    const legs = legsOf(timeline, layout.counts);
    this.legs = legs;
    this.layout = layout;
    this.logSpot = Math.log(timeline.spot);
    this.plain = new PlainPayoff(timeline);
    this.variance = totalVariance(timeline);
    this.accrued = sameRates?.accrued ?? new Float64Array(layout.moves.length + 1);
    this.shortRate = timeline.model.type === 'cir' && !sameRates ? new ShortRate(timeline.model, legs) : undefined;
    this.paths = layout.pathModel?.paths(timeline, shift, legs, layout.draws);
    this.stepVariances = new Float64Array(layout.moves.length);
    this.walk = new Walk(timeline, legs, layout.draws, this.accrued);
    this.variances = new Float64Array(legs.length + 1);
    this.ownShocks = new Float64Array(legs.length + 1);
    legs.forEach(({ first, end, variance, rate, years }, index) => {
      this.variances[index + 1] = this.variances[index] + variance * (end - first);
      this.stepVariances.fill(variance, first, end);
      for (let step = first; step < end; step++) this.accrued[step + 1] = this.accrued[step] + rate * years;
    });
    this.discount = Math.exp(-this.accrued[layout.moves.length]);
  }

  /** Makes the path of the present draws. Under a path model it is only the controls' lognormal stand-in. */
  build(): void {
    const { legs, accrued } = this;
    const { moves, draws } = this.layout;
    const { own, common, ownShare, correlation } = draws;
    this.shortRate?.accrue(draws, accrued);
    if (common.length > 0) this.discount = Math.exp(-accrued[moves.length]);
    let ownShock = 0;
    let commonShock = 0;
    let travel = accrued[moves.length];
    for (let index = 0; index < legs.length; index++) {
      const { first, end, variance, drift } = legs[index];
      const deviation = Math.sqrt(variance);
      for (let step = first; step < end; step++) {
        const alone = ownShare * deviation * own[step];
        const withRate = correlation === 0 ? 0 : correlation * deviation * common[step];
        moves[step] = drift + (accrued[step + 1] - accrued[step]) + alone + withRate;
        ownShock += alone;
        commonShock += withRate;
      }
      this.ownShocks[index + 1] = ownShock;
      travel += drift * (end - first);
    }
    this.shock = ownShock + commonShock;
    this.travel = travel + this.shock;
    this.weight = 1;
  }

  /** Steers the path to end where that of `base` does. `stretch` is what `stretchTo(base)` gives. */
  endLike(base: Scenario, stretch: number): void {
    const { variances, ownShocks, legs } = this;
    const gap = base.travel - this.travel;
    this.weight = stretch * this.steer(gap, legs.length, this.layout.moves);
    for (let index = 1; index <= legs.length; index++) ownShocks[index] += (gap * variances[index]) / this.variance;
    this.shock += gap;
  }

  /** The Jacobian of `endLike`, as a map of the draws. */
  stretchTo(base: Scenario): number {
    const covariance = ({ first, end, variance }: Leg, index: number) =>
      (end - first) * Math.sqrt(variance * base.legs[index].variance);
    return this.legs.reduce((sum, leg, index) => sum + covariance(leg, index), 0) / this.variance;
  }

  /** Adds the path's outputs, from a log spot moved by `offset` and times `share`, to `sums` from index `at`. */
  add(offset: number, share: number, sums: Float64Array, at: number): void {
    const { bumpedMoves, meetingLeg } = this.layout;
    let { moves } = this.layout;
    let weight = share * this.weight;
    let { shock } = this;
    if (offset !== 0 && meetingLeg > 0) {
      for (let step = 0; step < moves.length; step++) bumpedMoves[step] = moves[step];
      moves = bumpedMoves;
      weight *= this.steer(-offset, meetingLeg, moves);
    } else {
      shock += offset;
    }
    this.paths?.build(offset, moves, this.stepVariances);
    const growth = Math.exp(shock - this.variance / 2);
    sums[at] += weight * this.walk.value(this.logSpot + offset, moves, this.stepVariances, this.discount);
    sums[at + 1] += weight * growth;
    sums[at + 2] += weight * this.plain.at(growth);
  }

  /** Spreads `gap` over the moves of the first legs, and gives the likelihood of the new path against the old. */
  private steer(gap: number, legCount: number, moves: Float64Array): number {
    const pull = gap / this.variances[legCount];
    for (let index = 0; index < legCount; index++) {
      const { first, end, variance } = this.legs[index];
      for (let step = first; step < end; step++) moves[step] += pull * variance;
    }
    return Math.exp((-pull * (this.ownShocks[legCount] + gap / 2)) / this.layout.draws.ownShare ** 2);
  }
}
