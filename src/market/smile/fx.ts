// Turns the FX market's quotes by delta into volatilities by strike (Clark, "Foreign exchange option pricing", 2011).
import { Refusal } from '../../input/refusal.ts';
import { blackPrice, blackVega } from '../../numerics/black.ts';
import { normalCdf, ONE_OVER_ROOT_TWO_PI, scaledNormalTail } from '../../numerics/normal.ts';
import { type FxSlice, pointerOf, type SmilePoint, type Wing } from './quotes.ts';

const SIDES = [-1, 1] as const;
const MAX_ROUNDS = 60;
/** As fractions of the volatility at the money: for a slope by differences, and for Newton's last and longest steps. */
const NUDGE = 1e-6;
const SETTLED = 1e-13;
const LONGEST_STEP = 0.2;

/** Black's volatility by ln(strike/forward). */
export type VolatilityAt = (k: number) => number;

/** A quote on two strikes, which a smile misses by `miss` in volatility. That changes by Σ slopes·δσ at the legs. */
export interface TwoLegQuote {
  readonly legs: readonly SmilePoint[];
  readonly slopes: readonly number[];
  readonly miss: number;
}

/**
 * The k at which a put (−1) or a call (1) has a forward delta of this size, or NaN. The delta's logarithm is concave,
 * so Newton's method from far out of the money finds the strike beyond an adjusted call's peak.
 */
export function strikeAt(delta: number, side: number, deviation: number, adjusted: boolean): number {
  let k = side * deviation * (3 + deviation);
  for (let round = 0; round < MAX_ROUNDS && deviation > 0; round++) {
    const z = side * (((adjusted ? -1 : 1) * deviation) / 2 - k / deviation);
    const slope = Number(adjusted) - (side * ONE_OVER_ROOT_TWO_PI) / (deviation * scaledNormalTail(-z));
    if (!(side * slope < 0)) break;
    const step = ((adjusted ? k : 0) + Math.log(normalCdf(z) / delta)) / slope;
    k -= step;
    if (Math.abs(step) < 1e-9 * deviation) return k;
  }
  return NaN;
}

const rising = (points: SmilePoint[]): SmilePoint[] => points.sort((one, other) => one.k - other.k);

export class FxSmile {
  /** Whether the wings are conditions on the fitted smile, and no points of their own. */
  readonly hasMarketStrangles: boolean;
  private readonly slice: FxSlice;
  private readonly root: number;
  private readonly shift: number;
  private readonly atm: number;
  /** What a forward delta is multiplied by to give the quoted one. */
  private readonly discount: number;

  /** `shift` is added to every volatility. */
  constructor(slice: FxSlice, shift: number, foreignDiscount: number) {
    this.hasMarketStrangles = slice.convention.strangle === 'market' && slice.wings.length > 0;
    this.slice = slice;
    this.root = Math.sqrt(slice.expiry);
    this.shift = shift;
    this.atm = slice.atm + shift;
    this.discount = slice.convention.delta === 'spot' ? foreignDiscount : 1;
  }

  /** In rising order. The legs of market strangles and their risk reversals are those on a smile, or else first guesses. */
  points(smile?: VolatilityAt): SmilePoint[] {
    const { atm, root } = this;
    const { convention, wings, points } = this.slice;
    const k = convention.atm === 'forward' ? 0 : ((convention.premiumAdjusted ? -1 : 1) * (atm * root) ** 2) / 2;
    const others = this.hasMarketStrangles
      ? this.twoLegQuotes(smile).flatMap(({ legs }) => legs)
      : wings.flatMap((wing) => this.checked(this.legsOf(wing, atm + wing.butterfly)));
    const byDelta = points.map(({ delta, value }, at) =>
      this.leg(Math.abs(delta), Math.sign(delta), value + this.shift, `points/${at}`),
    );
    return rising([{ k, volatility: atm, field: 'atm', label: 'at the money' }, ...others, ...this.checked(byDelta)]);
  }

  /** Each market strangle and its risk reversal, on a smile or else on one that is flat at the strangle's volatility. */
  twoLegQuotes(smile?: VolatilityAt): TwoLegQuote[] {
    return this.slice.wings.flatMap((wing) => {
      const flat = this.atm + wing.butterfly;
      return [this.strangle(wing, smile ?? (() => flat)), this.riskReversal(wing, smile ?? (() => flat))];
    });
  }

  private leg(delta: number, side: number, volatility: number, field: string): SmilePoint {
    const label = `${Number((100 * delta).toPrecision(10))}-delta ${side < 0 ? 'put' : 'call'}`;
    const k = strikeAt(delta / this.discount, side, volatility * this.root, this.slice.convention.premiumAdjusted);
    return { k, volatility, field, label };
  }

  /** The put and the call whose volatilities have this mean. */
  private legsOf({ delta, riskReversal }: Wing, mean: number): SmilePoint[] {
    return SIDES.map((side) => this.leg(delta / 100, side, mean + (side * riskReversal) / 2, `riskReversal${delta}`));
  }

  private checked(legs: SmilePoint[]): SmilePoint[] {
    const lost = legs.find(({ k }) => Number.isNaN(k));
    if (!lost) return legs;
    const detail = `No strike makes a ${lost.label} at a volatility of ${Number(lost.volatility.toPrecision(4))}, by this convention.`;
    throw new Refusal('invalid', [{ pointer: `${pointerOf(this.slice)}/${lost.field}`, detail }]);
  }

  /** Both strikes are found with the one volatility, and the smile must give the same total price there. */
  private strangle(wing: Wing, smile: VolatilityAt): TwoLegQuote {
    const { root } = this;
    const flat = this.atm + wing.butterfly;
    const ks = this.checked(this.legsOf({ ...wing, riskReversal: 0 }, flat));
    const vega = ks.reduce((sum, { k }) => sum + blackVega(k, flat * root) * root, 0);
    const miss = ks.reduce((sum, { k }) => sum + blackPrice(k, smile(k) * root) - blackPrice(k, flat * root), 0) / vega;
    return {
      legs: ks.map(({ k, label }) => ({
        k,
        volatility: smile(k) - miss,
        field: `butterfly${wing.delta}`,
        label: `${label} of the market strangle`,
      })),
      slopes: ks.map(({ k }) => (blackVega(k, smile(k) * root) * root) / vega),
      miss,
    };
  }

  /**
   * Its strikes follow the smile's own volatilities, whose mean is unknown. Gauss-Newton finds the mean that brings both
   * legs nearest to the smile, and what that cannot remove is the miss.
   */
  private riskReversal(wing: Wing, smile: VolatilityAt): TwoLegQuote {
    const exist = (legs: readonly SmilePoint[]) => !legs.some(({ k }) => Number.isNaN(k));
    const missesOf = (legs: readonly SmilePoint[]) => legs.map(({ k, volatility }) => smile(k) - volatility);
    const nudge = NUDGE * this.atm;
    let mean = this.atm + wing.butterfly;
    let legs = this.legsOf(wing, mean);
    // An adjusted call has no strike at too high a volatility.
    for (let round = 0; round < MAX_ROUNDS && !exist(legs) && mean > Math.abs(wing.riskReversal); round++) {
      legs = this.legsOf(wing, (mean *= 0.95));
    }
    this.checked(legs);
    for (let round = 0; ; round++) {
      const [put, call] = missesOf(legs);
      const [ofPut, ofCall] = missesOf(this.legsOf(wing, mean - nudge)).map(
        (miss, at) => (miss - [put, call][at]) / nudge || 1,
      );
      const size = ofPut ** 2 + ofCall ** 2;
      const longest = LONGEST_STEP * this.atm;
      const step = Math.min(Math.max((ofPut * put + ofCall * call) / size, -longest), longest);
      const next =
        Math.abs(step) > SETTLED * this.atm && round < MAX_ROUNDS ? this.legsOf(wing, mean + step) : undefined;
      if (!next || !exist(next)) {
        const slopes = [-ofCall, ofPut].map((slope) => slope * Math.sqrt(2 / size));
        return { legs, slopes, miss: slopes[0] * put + slopes[1] * call };
      }
      [mean, legs] = [mean + step, next];
    }
  }
}
