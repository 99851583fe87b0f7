// The fit of a grid depends on the spot, and so does any fit beside cash dividends. So that a tick costs no fit, these
// are made only at anchors: spots that lie evenly in their logarithm. At any other spot the surface is the cubic
// B-spline through the four nearest, each with a grid's volatilities held at their strikes. Its weights are positive,
// which keeps forward variance so, and it has the two derivatives that gamma takes.
import { integral } from '../curves/piecewise.ts';
import { AffineDividends } from './affine-dividends.ts';
import type { SliceContext } from './points.ts';
import type { SurfaceTerms } from './terms.ts';

/** In standard deviations of the first slice. Further apart, they would be fitted where the quotes hold an arbitrage. */
const SPACING = 0.25;
const MAX_EXPIRY = 1 / 12;
/** In log spot. Any other smile moves with the forward, and only the dividends' part of that changes. */
const DIVIDEND_SPACING = 0.015;

/** By Veltkamp's split. Forwards that tick with the spot give the same yields only up to rounding. */
function rounded(value: number, bits = 40): number {
  const spread = value * (2 ** (53 - bits) + 1);
  return spread - (spread - value);
}

/**
 * Forwards that tick beside cash dividends move the yields by more than that. A smile that moves with the forward is fitted
 * for the dividends' part of it to this many bits, and `termsOf` makes up for the rest.
 */
const FLOOR_BITS = 16;

/** What an anchor's total variance w at one expiry adds to that at the spot: weight·w(k + offset). */
export interface SmileTerm {
  readonly weight: number;
  readonly offset: number;
}

export interface WeightedAnchor {
  readonly index: number;
  readonly weight: number;
}

function spacingOf({ slices: [first], shifts }: SurfaceTerms): number {
  if (first.type !== 'grid') return DIVIDEND_SPACING;
  const volatility = Math.min(...first.values);
  // A shift that leaves no volatility is refused by the fit.
  return SPACING * Math.max(volatility + shifts[0], volatility / 100) * Math.sqrt(Math.min(first.expiry, MAX_EXPIRY));
}

/** A contract's own delivery moves the forwards a little. A grid is fitted without that, and so once for a whole book. */
function fittedForwards(terms: SurfaceTerms, dividends: AffineDividends, horizon: number): AffineDividends {
  const { slices, delivery } = terms;
  const deliveryDate = delivery.maturity + delivery.spotDate;
  if (slices[0].type !== 'grid' || deliveryDate === delivery.deliveryDate) return dividends;
  return new AffineDividends({ carry: terms.carry, delivery: { ...delivery, deliveryDate } }, horizon);
}

export class Anchors {
  /** At the true spot. */
  readonly dividends: AffineDividends;
  readonly nearest: number;
  readonly around: readonly WeightedAnchor[];
  /**
   * By slice, all that the fits depend on besides the quotes. `scale` is that of the forward at the anchor 0. For any
   * surface but a grid it is 1, and the floor is in units of it.
   */
  readonly carry: readonly { shift: number; scale: number; floor: number; foreignDiscount: number }[];
  private readonly spacing: number;
  /** By slice, what rounding has added to the floor. A bump keeps it, or it would be rounded away. */
  private readonly roundings: number[] = [];

  constructor(
    private readonly terms: SurfaceTerms,
    unbumped?: Anchors,
  ) {
    const { slices, shifts, delivery, carry } = terms;
    const [first] = slices;
    const horizon = Math.max(delivery.maturity, slices[slices.length - 1].expiry);
    this.dividends = unbumped?.terms.carry === carry ? unbumped.dividends : new AffineDividends(terms, horizon);
    const forwards = fittedForwards(terms, this.dividends, horizon);
    const { scale: today, floor: owed } = forwards.at(first.expiry);
    // Either keeps the anchors in step with a market whose amounts are all scaled.
    const middle = first.type === 'grid' ? Math.sqrt(first.strikes[0] * first.strikes[first.strikes.length - 1]) : owed;
    const origin = terms.isOwnAnchor && middle > 0 ? today : middle;
    this.carry = slices.map((slice, at) => {
      const { scale, floor } = forwards.at(slice.expiry);
      const bySpot = slice.type === 'fx-quotes' && slice.convention.delta === 'spot';
      const accrued = bySpot ? integral(carry.dividendYield, carry.spotDate, carry.spotDate + slice.expiry) : 0;
      const shift = shifts[at];
      const foreignDiscount = rounded(Math.exp(-accrued));
      if (first.type === 'grid')
        return { shift, scale: rounded((origin * scale) / today), floor: rounded(floor), foreignDiscount };
      const ratio = floor > 0 ? (floor * today) / (scale * origin) : 0;
      this.roundings[at] = terms.isOwnAnchor ? 0 : (unbumped?.roundings[at] ?? rounded(ratio, FLOOR_BITS) - ratio);
      return { shift, scale: 1, floor: rounded(ratio + this.roundings[at]), foreignDiscount };
    });
    this.spacing = origin > 0 ? spacingOf(terms) : 0;
    const position = origin > 0 ? Math.log(today / origin) / this.spacing : 0;
    const [below, t] = [Math.floor(position), position - Math.floor(position)];
    const weights = [(1 - t) ** 3, 4 + 3 * t * t * (t - 2), 1 + 3 * t * (1 + t * (1 - t)), t ** 3];
    this.nearest = Math.round(position);
    this.around =
      origin > 0 && !terms.isOwnAnchor
        ? weights.map((weight, at) => ({ index: below - 1 + at, weight: weight / 6 }))
        : [{ index: 0, weight: 1 }];
  }

  contextsAt(index: number): SliceContext[] {
    const isGrid = this.terms.slices[0].type === 'grid';
    return this.carry.map(({ shift, scale, floor, foreignDiscount }) => {
      const forward = scale * Math.exp(index * this.spacing) + floor;
      return { shift, forward: isGrid ? forward : 1, foreignDiscount, floor: floor / forward };
    });
  }

  /** For each anchor around the spot. Beside a floor, the variance of X goes as the square of the forward over its scale. */
  termsOf(slice: number): SmileTerm[] {
    const { type, expiry } = this.terms.slices[slice];
    const own = this.dividends.at(expiry);
    const { scale: atOrigin, floor } = this.carry[slice];
    return this.around.map(({ index, weight }) => {
      const scale = atOrigin * Math.exp(index * this.spacing);
      return {
        weight: weight * ((1 + own.floor / own.scale) / (1 + floor / scale)) ** 2,
        offset: type === 'grid' ? Math.log(own.scale / scale) : 0,
      };
    });
  }
}
