// SVI where the spot drops by cash. Its slices are then no surface by themselves, and are sampled and fitted.
import { Growth } from './growth.ts';
import type { SviSlice } from './quotes.ts';
import type { SurfaceTerms } from './terms.ts';

const SAME_TIME = 1e-12;

/** SVI is its own surface, unless the spot drops by cash before the maturity. */
export const isExact = ({ slices, carry, delivery }: SurfaceTerms): boolean =>
  slices[0].type === 'svi' &&
  !carry.dividends.some(({ time, amount }) => amount > 0 && time > 0 && time <= delivery.maturity * (1 + SAME_TIME));

/**
 * The slices before the maturity, and the smile at it by SVI's own rule in time, so that a price does not jump as a
 * dividend vanishes. Variance from before a cash drop counts for more after it, on the lower forward.
 */
export function untilMaturity(terms: SurfaceTerms): SurfaceTerms {
  const { shifts, delivery, unbumped } = terms;
  const { maturity } = delivery;
  const slices = terms.slices.filter((slice) => slice.type === 'svi');
  const count = slices.filter(({ expiry }) => expiry < maturity * (1 - SAME_TIME)).length;
  const part = (at: number, weight: number) => ({ slice: slices[at], shift: shifts[at], weight });
  const next = Math.min(count, slices.length - 1);
  let parts: SviSlice['parts'] = [part(next, maturity / slices[next].expiry)];
  if (count > 0) {
    const { expiry } = slices[count - 1];
    const { scale, floor } = new Growth(terms, maturity).at(expiry);
    const jump = (1 + floor / scale) ** 2;
    const share = (maturity - expiry) / (next === count ? slices[next].expiry - expiry : expiry);
    parts = [part(count - 1, next === count ? (1 - share) * jump : jump), part(next, share)];
  }
  return {
    ...terms,
    slices: [...slices.slice(0, count), { ...slices[next], expiry: maturity, parts }],
    shifts: [...shifts.slice(0, count), 0],
    unbumped: unbumped && untilMaturity(unbumped),
  };
}
