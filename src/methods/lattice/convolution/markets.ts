// The market and its bumps side by side, one to a lane.
import type { Timeline } from '../../../contract/timeline.ts';
import { type MarketBump, bumped } from '../../../market/bump.ts';
import { driftOf, type Interval } from '../../../market/interval.ts';

/** The change of log spot between two dates. A date is the index of the interval that it starts. */
export interface Transition {
  readonly from: number;
  readonly to: number;
  /** In log spot: how much wider the Gaussian's cut-off must be, because images grow exponentially against it. */
  readonly imageMargin: number;
}

export class LaneMarkets {
  /** The intervals of each lane. The first lane is unbumped, and alone decides the grids. */
  readonly lanes: readonly (readonly Interval[])[];
  /** By date, running totals of the drift, the variance and the rate, each by lane. */
  private readonly totals: Float64Array;

  /** All lanes exercise where the one of `exerciseLane` would. */
  constructor(
    timeline: Timeline,
    bumps: readonly MarketBump[],
    readonly exerciseLane = 0,
  ) {
    const { intervals } = timeline;
    const lanes = [intervals, ...bumps.map((bump) => bumped(timeline, bump).intervals)];
    // The kernel takes lanes in pairs.
    if (lanes.length % 2 === 1) lanes.push(intervals);
    const count = lanes.length;
    const totals = new Float64Array(3 * count * (intervals.length + 1));
    lanes.forEach((market, lane) => {
      market.forEach((interval, index) => {
        const years = interval.to - interval.from;
        const before = 3 * count * index + lane;
        totals[before + 3 * count] = totals[before] + driftOf(interval) * years;
        totals[before + 4 * count] = totals[before + count] + interval.volatility ** 2 * years;
        totals[before + 5 * count] = totals[before + 2 * count] + interval.rate * years;
      });
    });
    this.lanes = lanes;
    this.totals = totals;
  }

  /** One interval in each lane. */
  at(index: number): Interval[] {
    return this.lanes.map((market) => market[index]);
  }

  private between(from: number, to: number, column: number): number {
    const row = 3 * this.lanes.length;
    return this.totals[row * to + column] - this.totals[row * from + column];
  }

  mean({ from, to }: Transition, lane: number): number {
    return this.between(from, to, lane);
  }

  variance({ from, to }: Transition, lane: number): number {
    return this.between(from, to, this.lanes.length + lane);
  }

  discount({ from, to }: Pick<Transition, 'from' | 'to'>, lane: number): number {
    return Math.exp(-this.between(from, to, 2 * this.lanes.length + lane));
  }
}
