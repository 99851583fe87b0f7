// All that a calibration depends on, as plain data. Making it does no numerics.
import type { PointShift } from '../interval.ts';
import type { Carry, Delivery } from '../curves/forwards.ts';
import { sensitivityOf, type PiecewiseCurve } from '../curves/piecewise.ts';
import { atTheMoneyOf, type Slice } from './quotes.ts';
import type { WrittenSurface } from './schema.ts';

export interface SurfaceTerms {
  readonly slices: readonly Slice[];
  /** For each slice, what is added to its implied volatility at every strike. */
  readonly shifts: readonly number[];
  readonly sticky: WrittenSurface['sticky'];
  /** What gives the forwards that the quotes belong to. It stays behind when the spot moves under a sticky model. */
  readonly carry: Carry;
  readonly delivery: Delivery;
  /** Whether a scenario has moved the market away from that carry, so that the smiles price no option. */
  readonly held: boolean;
  /** Of a bump: the surface that it is a small move of, whose fit its own starts from. */
  readonly unbumped?: SurfaceTerms;
}

export interface LocalModel {
  readonly type: 'local';
  readonly surface: SurfaceTerms;
}

/** A bump, with the moves that only a surface tells apart. */
export interface SurfaceShift extends PointShift {
  /** Moves the spot that the quotes belong to by this fraction of itself, but not the spot that is priced at. */
  readonly spot?: number;
  /** The volatility moves in this slice alone, by its place in the request. */
  readonly slice?: number;
}

/** A forward volatility that is taken for typical is at least this fraction of the implied one. */
const MIN_TYPICAL = 0.4;

/** The forward volatility near the money, roughly. It sizes grids and bumps, and cuts a timeline at every expiry. */
export function typicalVolatility({ slices, shifts, carry }: SurfaceTerms): PiecewiseCurve {
  let before = { until: 0, value: 0, variance: 0 };
  const segments = slices.map((slice, at) => {
    const implied = atTheMoneyOf(slice, carry.spot) + shifts[at];
    const variance = implied * implied * slice.expiry;
    const forward = (variance - before.variance) / (slice.expiry - before.until);
    const value = Math.sqrt(Math.max(forward, (MIN_TYPICAL * implied) ** 2));
    // Equal segments would be joined.
    before = { until: slice.expiry, value: value === before.value ? value * (1 + 1e-9) : value, variance };
    return { until: before.until, value: before.value };
  });
  const last = Math.sqrt(before.variance / before.until);
  return [...segments, { until: Infinity, value: last === before.value ? last * (1 + 1e-9) : last }];
}

/** A fraction of the spot to move the surface by: small beside the first slice's deviation, and a power of two. */
export function spotBump({ slices: [first], carry }: SurfaceTerms, widening: number): number {
  const deviation = atTheMoneyOf(first, carry.spot) * Math.sqrt(Math.min(Math.max(first.expiry, 1 / 365), 1 / 12));
  return widening * 2 ** Math.floor(Math.log2(deviation / 400));
}

function shiftedCarry(carry: Carry, { spot = 0, rate, dividendYield }: SurfaceShift): Carry {
  if (spot === 0 && rate === 0 && dividendYield === 0) return carry;
  return {
    ...carry,
    spot: carry.spot * (1 + spot),
    rate: carry.rate.map((segment) => ({ ...segment, value: segment.value + sensitivityOf(segment) * rate })),
    dividendYield: carry.dividendYield.map((segment) => ({
      ...segment,
      value: segment.value + sensitivityOf(segment) * dividendYield + (segment.rateSensitivity ?? 0) * rate,
    })),
  };
}

/** The one place where a bump moves a surface, and where `sticky` decides what follows it. */
export function shiftedSurface(terms: SurfaceTerms, shift: SurfaceShift): SurfaceTerms {
  const { slices, shifts, sticky, carry } = terms;
  const isStill = !shift.to && !shift.spot && shift.volatility === 0 && shift.rate === 0 && shift.dividendYield === 0;
  if (isStill) return terms;
  return {
    ...terms,
    unbumped: terms,
    shifts: slices.map(({ index }, at) => shifts[at] + ((shift.slice ?? index) === index ? shift.volatility : 0)),
    carry: sticky === 'quotes' ? (shift.to?.carry ?? shiftedCarry(carry, shift)) : carry,
  };
}
