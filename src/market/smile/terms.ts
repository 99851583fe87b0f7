// All that a calibration depends on, as plain data. Making it does no numerics.
import type { Shift } from '../interval.ts';
import type { Carry, Delivery } from '../curves/forwards.ts';
import { type CurveSegment, type PiecewiseCurve, rateSensitivityOf, sensitivityOf } from '../curves/piecewise.ts';
import { weightedVolatility } from '../curves/weighted.ts';
import type { VarianceClock } from '../dates/variance-clock.ts';
import { atTheMoneyOf, type Slice, sliceInMarket } from './quotes.ts';
import type { WrittenSurface } from './schema.ts';

export interface SurfaceTerms {
  readonly slices: readonly Slice[];
  /** For each slice, what is added to its implied volatility at every strike. */
  readonly shifts: readonly number[];
  readonly sticky: WrittenSurface['sticky'];
  /** The time in which it is interpolated, where that is not the calendar's. */
  readonly clock?: VarianceClock | undefined;
  /** What gives the forwards that the quotes belong to. It stays behind when the spot moves under a sticky model. */
  readonly carry: Carry;
  readonly delivery: Delivery;
  /** Whether a scenario has moved the market away from that carry, so that the smiles price no option. */
  readonly held: boolean;
  /** Of a bump: the surface that it is a small move of, whose fit its own starts from. */
  readonly unbumped?: SurfaceTerms;
  /** Whether it is fitted at its own spot alone, which is cheaper for one of many small moves than four anchors are. */
  readonly isOwnAnchor?: boolean;
  /** Of a scenario: the surface in the request's own market, where its quotes are judged. */
  readonly accepted?: SurfaceTerms;
  /** Of a bump that is too far for its fit to start from the unbumped one. It leaves out the same quotes all the same. */
  readonly isFarBump?: boolean;
  /** Between fitted slices, 1 or absent holds the number of standard deviations, and 0 holds ln(strike/forward). */
  readonly standardisation?: number;
}

/** Written out, as `intervalWith` is. A spread that adds a field makes a new shape every time. */
export const surfaceWith = (terms: SurfaceTerms, changes: Partial<SurfaceTerms> = {}): SurfaceTerms => ({
  slices: changes.slices ?? terms.slices,
  shifts: changes.shifts ?? terms.shifts,
  sticky: terms.sticky,
  clock: terms.clock,
  carry: changes.carry ?? terms.carry,
  delivery: terms.delivery,
  held: changes.held ?? terms.held,
  unbumped: changes.unbumped ?? terms.unbumped,
  isOwnAnchor: changes.isOwnAnchor ?? terms.isOwnAnchor,
  accepted: changes.accepted ?? terms.accepted,
  isFarBump: terms.isFarBump,
  standardisation: changes.standardisation ?? terms.standardisation,
});

/**
 * Quotes may hold a calendar arbitrage until they are fitted, so a forward volatility is at least this much of the
 * implied one.
 */
const MIN_FORWARD = 0.4;

/** The forward volatility at the money, roughly, since it is read without a fit. */
export function atTheMoneyVolatility({ slices, shifts, carry, clock }: SurfaceTerms): PiecewiseCurve {
  let before = { until: 0, variance: 0 };
  const segments = slices.map((slice, at) => {
    const implied = atTheMoneyOf(slice, carry.spot) + shifts[at];
    const variance = implied * implied * slice.expiry;
    const forward = (variance - before.variance) / (slice.expiry - before.until);
    const value = Math.sqrt(Math.max(forward, (MIN_FORWARD * implied) ** 2));
    before = { until: slice.expiry, variance };
    return { until: slice.expiry, value };
  });
  return weightedVolatility(
    [...segments, { until: Infinity, value: Math.sqrt(before.variance / before.until) }],
    clock,
  );
}

/** The fraction of the spot to move sticky quotes by: small beside the first slice's deviation, and a power of two. */
export function spotBumpOf({ slices: [first], carry, sticky }: SurfaceTerms, widening: number): number | undefined {
  if (sticky === 'model') return undefined;
  const deviation = atTheMoneyOf(first, carry.spot) * Math.sqrt(Math.min(Math.max(first.expiry, 1 / 365), 1 / 12));
  return widening * 2 ** Math.floor(Math.log2(deviation / 400));
}

const raised = (segment: CurveSegment, by: number): CurveSegment => ({
  until: segment.until,
  value: segment.value + by,
  sensitivity: sensitivityOf(segment),
  rateSensitivity: rateSensitivityOf(segment),
});

function bumpedCarry(carry: Carry, { spot, rate, dividendYield }: Shift): Carry {
  if (spot === 0 && rate === 0 && dividendYield === 0) return carry;
  return {
    spot: carry.spot * (1 + spot),
    spotDate: carry.spotDate,
    rate: carry.rate.map((segment) => raised(segment, sensitivityOf(segment) * rate)),
    dividendYield: carry.dividendYield.map((segment) =>
      raised(segment, sensitivityOf(segment) * dividendYield + rateSensitivityOf(segment) * rate),
    ),
    dividends: carry.dividends,
  };
}

/** `sticky` decides whether the quotes follow the forwards. */
export function bumpedSurface(terms: SurfaceTerms, shift: Shift): SurfaceTerms {
  const { volatility, quote } = shift;
  const carry = terms.sticky === 'quotes' ? bumpedCarry(terms.carry, shift) : terms.carry;
  const moves = terms.slices.map((slice) => volatility + (quote?.pointer === sliceInMarket(slice) ? quote.size : 0));
  if (carry === terms.carry && moves.every((move) => move === 0)) return terms;
  return surfaceWith(terms, { unbumped: terms, shifts: moves.map((move, at) => terms.shifts[at] + move), carry });
}

/** In the surface's slightest moves of the spot. This is one to two standard deviations of its first slice. */
const FAR_MOVE = 800;

/** A far move of the spot can put a grid's shortest quotes out of reach, so it is fitted as a scenario, which lets them go. */
export function asFarBump(moved: SurfaceTerms, own: SurfaceTerms, { spot }: Shift): SurfaceTerms | undefined {
  const isFar = own.slices[0].type === 'grid' && Math.abs(spot) > (spotBumpOf(own, FAR_MOVE) ?? Infinity);
  return isFar ? { ...moved, unbumped: undefined, accepted: own.accepted ?? own, isFarBump: true } : undefined;
}
