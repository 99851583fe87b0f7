import { driftOf, exDividend, type Interval } from '../../../../market/interval.ts';
import type { Range } from '../../../../numerics/range.ts';

/** One side of where paths are: `deviations` standard deviations out from a centre that drifts. */
interface Envelope {
  readonly centre: number;
  readonly variance: number;
}

const moved = (envelopes: readonly Envelope[], by: number, spread = 0): Envelope[] =>
  envelopes.map(({ centre, variance }) => ({ centre: centre + by, variance: variance + spread }));

export interface ReachSettings {
  readonly deviations: number;
  /** Whether the payoff grows with the spot, so that high paths weigh as under the share measure. */
  readonly weighsShares: boolean;
}

/**
 * The log spots that paths can reach at one instant. Each side is bounded twice: from today's spot, and from the
 * last barrier that cut paths off there.
 */
export class Reach {
  private readonly settings: ReachSettings;
  private readonly lows: readonly Envelope[];
  private readonly highs: readonly Envelope[];

  private constructor(settings: ReachSettings, lows: readonly Envelope[], highs: readonly Envelope[]) {
    this.settings = settings;
    this.lows = lows;
    this.highs = highs;
  }

  static from({ low, high }: Range, settings: ReachSettings): Reach {
    return new Reach(settings, [{ centre: low, variance: 0 }], [{ centre: high, variance: 0 }]);
  }

  /** Of log spot since today, without barriers. */
  get variance(): number {
    return this.lows[0].variance;
  }

  get now(): Range {
    const { deviations } = this.settings;
    let [low, high] = [-Infinity, Infinity];
    for (const { centre, variance } of this.lows) low = Math.max(low, centre - deviations * Math.sqrt(variance));
    for (const { centre, variance } of this.highs) high = Math.min(high, centre + deviations * Math.sqrt(variance));
    return { low, high };
  }

  private highDrift(interval: Interval): number {
    return driftOf(interval) + (this.settings.weighsShares ? interval.volatility ** 2 : 0);
  }

  after(interval: Interval, years: number): Reach {
    const spread = interval.volatility ** 2 * years;
    const lows = moved(this.lows, driftOf(interval) * years, spread);
    return new Reach(this.settings, lows, moved(this.highs, this.highDrift(interval) * years, spread));
  }

  widened(margin: number): Reach {
    return new Reach(this.settings, moved(this.lows, -margin), moved(this.highs, margin));
  }

  /** Of the paths that lie between two barriers now. */
  within(lower: number, upper: number): Reach {
    const { low, high } = this.now;
    return new Reach(
      this.settings,
      lower > low ? [this.lows[0], { centre: lower, variance: 0 }] : this.lows,
      upper < high ? [this.highs[0], { centre: upper, variance: 0 }] : this.highs,
    );
  }

  /** In log spot the lowest path falls furthest and the highest least; none falls under `floor`. */
  afterDividend(interval: Interval, floor: number): Reach {
    const { low, high } = this.now;
    const lowered = (envelopes: readonly Envelope[], edge: number) => {
      const drop = edge - Math.max(Math.log(exDividend(interval, Math.exp(edge))), Math.min(floor, edge));
      return moved(envelopes, -drop);
    };
    return new Reach(this.settings, lowered(this.lows, low), lowered(this.highs, high));
  }

  /** All that paths reach in the next `years`, as seen from a frame that moves at `velocity` from now. */
  swept(interval: Interval, years: number, velocity: number): Range {
    const { deviations } = this.settings;
    const rate = interval.volatility ** 2;
    const furthest = (variance: number, outwards: number): number => {
      const turning = outwards < 0 ? (((deviations * rate) / (2 * outwards)) ** 2 - variance) / rate : years;
      const time = Math.max(0, Math.min(turning, years));
      return outwards * time + deviations * Math.sqrt(variance + rate * time);
    };
    const [down, up] = [velocity - driftOf(interval), this.highDrift(interval) - velocity];
    let [low, high] = [-Infinity, Infinity];
    for (const { centre, variance } of this.lows) low = Math.max(low, centre - furthest(variance, down));
    for (const { centre, variance } of this.highs) high = Math.min(high, centre + furthest(variance, up));
    return { low, high };
  }
}
