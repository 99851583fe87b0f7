// One slice's quotes as the fit takes them: total variances of the martingale X, by its log strike.
import { LIMITS } from '../../input/limits.ts';
import { Refusal } from '../../input/refusal.ts';
import { blackVega } from '../../numerics/black.ts';
import type { PairedQuote, SliceTargets } from './fit/targets.ts';
import { FxSmile, type VolatilityAt } from './fx.ts';
import { aboveFloor, deviationOnSpot, deviationOnX, pointsOf, type SliceContext } from './points.ts';
import { pointerOf, type Slice, type SmilePoint } from './quotes.ts';
import { type Smile, varianceAt } from './smile.ts';

/** Of the variance at the money. A trial of the fit may fall under it, and must still have a volatility. */
const MIN_VARIANCE = 0.01;

export class SliceQuotes {
  readonly slice: Slice;
  /** Those that are fitted, and those whose strikes the cash dividends still to come leave no room for. */
  readonly points: readonly SmilePoint[];
  readonly unusable: readonly SmilePoint[];
  private readonly floor: number;
  private readonly root: number;
  private readonly fx: FxSmile | undefined;

  /** Leaves out the points that `isDropped` names. */
  constructor(slice: Slice, context: SliceContext, isDropped: (point: SmilePoint) => boolean) {
    const fx = slice.type === 'fx-quotes' ? new FxSmile(slice, context.shift, context.foreignDiscount) : undefined;
    this.slice = slice;
    this.floor = context.floor;
    this.root = Math.sqrt(slice.expiry);
    this.fx = fx?.hasMarketStrangles ? fx : undefined;
    const kept = pointsOf(slice, context).filter((point) => !isDropped(point));
    if (kept.some(({ volatility }) => !(volatility >= LIMITS.smallestVolatility / 2))) {
      throw new Refusal('invalid', [
        { pointer: pointerOf(slice), detail: 'The shift leaves this slice no volatility.' },
      ]);
    }
    this.points = kept.filter((point) => this.varianceOf(point) > 0);
    this.unusable = kept.length === this.points.length ? [] : kept.filter((point) => !this.points.includes(point));
    if (kept.length > 0 && this.points.length === 0) {
      const detail = 'The cash dividends still to come leave no room for any price of this slice.';
      throw new Refusal('invalid', [{ pointer: pointerOf(slice), detail }]);
    }
  }

  targets(isSharp: (point: SmilePoint) => boolean): SliceTargets {
    const { slice, points, fx } = this;
    return {
      expiry: slice.expiry,
      ks: points.map(({ k }) => aboveFloor(k, this.floor)),
      variances: points.map((point) => this.varianceOf(point)),
      trust: points.map(({ field }) => Number(!fx || field === 'atm')),
      halfSpreads:
        points[0].halfSpread === undefined
          ? undefined
          : points.map(({ halfSpread = 0, volatility }) => halfSpread / volatility),
      sharp: [...points.keys()].filter((at) => isSharp(points[at])),
      isListed: slice.type === 'grid',
      paired: fx && ((smile) => this.pairedOn(fx, smile)),
    };
  }

  /** Black's volatility on the spot, by ln(strike/forward). It is 0 where the floor leaves no room. */
  volatilityOn(varianceOfX: (k: number) => number): VolatilityAt {
    return (k) => deviationOnSpot(k, varianceOfX, this.floor) / this.root || 0;
  }

  /** The quotes as they stand on a fitted smile, which matters only to market strangles. */
  pointsOn(smile: VolatilityAt): readonly SmilePoint[] {
    return this.fx?.points(smile) ?? this.points;
  }

  private varianceOf({ k, volatility }: SmilePoint): number {
    return deviationOnX(k, volatility * this.root, this.floor) ** 2;
  }

  private pairedOn(fx: FxSmile, smile: Smile | undefined): PairedQuote[] {
    const { floor, root } = this;
    const atm = this.points.find(({ field }) => field === 'atm')?.volatility ?? NaN;
    const fitted = smile && this.volatilityOn((k) => Math.max(varianceAt(smile, k), MIN_VARIANCE * (atm * root) ** 2));
    // A miss in volatility, times this, is one in total variance at the money.
    const scale = 2 * atm * root * root;
    return fx.twoLegQuotes(fitted).map(({ legs, slopes, miss }) => {
      // Without a smile, each pair of quotes is taken about the flat volatility of its strangle.
      const flat = (legs[0].volatility + legs[1].volatility) / 2;
      const now = legs.map(({ k }) => ({ k, volatility: fitted ? fitted(k) : flat }));
      const variances = now.map((point) => this.varianceOf(point));
      if (!variances.every((variance) => variance > 0)) return { ks: [0, 0], factors: [0, 0], value: 0 };
      const factors = now.map(({ k, volatility }, leg) => {
        const deviation = Math.sqrt(variances[leg]);
        const ofX =
          floor === 0
            ? 1
            : ((1 - floor) * blackVega(aboveFloor(k, floor), deviation)) / blackVega(k, volatility * root);
        return (scale * slopes[leg] * ofX) / (2 * deviation * root);
      });
      const value = factors[0] * variances[0] + factors[1] * variances[1] - scale * miss;
      return { ks: legs.map(({ k }) => aboveFloor(k, floor)), factors, value };
    });
  }
}
