import { driftOf, exDividend, type Interval } from '../../../../market/interval.ts';
import type { Range } from '../../../../numerics/range.ts';

/** One side of the domain: `deviations` standard deviations from a drifting centre. */
interface Envelope {
  readonly centre: number;
  readonly variance: number;
}

const moved = (envelopes: readonly Envelope[], by: number, addedVariance = 0): Envelope[] =>
  envelopes.map(({ centre, variance }) => ({ centre: centre + by, variance: variance + addedVariance }));

export interface PathDomainSettings {
  readonly deviations: number;
  /** Whether the payoff grows with the spot, so that high paths weigh as under the share measure. */
  readonly weighsShares: boolean;
}

/**
 * The log spots that paths can reach at one instant, to a given number of standard deviations. Each side is the tighter
 * of two envelopes: one from today's spot, and one from the last barrier that stopped paths on that side.
 */
export class PathDomain {
  private constructor(
    private readonly settings: PathDomainSettings,
    private readonly lows: readonly Envelope[],
    private readonly highs: readonly Envelope[],
  ) {}

  static from({ low, high }: Range, settings: PathDomainSettings): PathDomain {
    return new PathDomain(settings, [{ centre: low, variance: 0 }], [{ centre: high, variance: 0 }]);
  }

  /** The variance of log spot since today, ignoring barriers. */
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

  after(interval: Interval, years: number): PathDomain {
    const addedVariance = interval.volatility ** 2 * years;
    const lows = moved(this.lows, driftOf(interval) * years, addedVariance);
    return new PathDomain(this.settings, lows, moved(this.highs, this.highDrift(interval) * years, addedVariance));
  }

  widened(margin: number): PathDomain {
    return new PathDomain(this.settings, moved(this.lows, -margin), moved(this.highs, margin));
  }

  /** The domain of the paths that lie between two barriers now. */
  within(lower: number, upper: number): PathDomain {
    const { low, high } = this.now;
    return new PathDomain(
      this.settings,
      lower > low ? [this.lows[0], { centre: lower, variance: 0 }] : this.lows,
      upper < high ? [this.highs[0], { centre: upper, variance: 0 }] : this.highs,
    );
  }

  /** A cash dividend lowers low log spots more than high ones; none falls under `floor`. */
  afterDividend(interval: Interval, floor: number): PathDomain {
    const { low, high } = this.now;
    const lowered = (envelopes: readonly Envelope[], end: number) => {
      const drop = end - Math.max(Math.log(exDividend(interval, Math.exp(end))), Math.min(floor, end));
      return moved(envelopes, -drop);
    };
    return new PathDomain(this.settings, lowered(this.lows, low), lowered(this.highs, high));
  }

  /** The union of the domains over the next `years`, in coordinates that move at `velocity` from now. */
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
