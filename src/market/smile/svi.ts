// SVI where the spot drops by cash. Its slices are then no surface by themselves, and are sampled and fitted.
import { SAME_TIME } from '../curves/forwards.ts';
import { varianceTime } from '../dates/variance-clock.ts';
import { AffineDividends } from './affine-dividends.ts';
import type { SviSlice } from './quotes.ts';
import { sviSmile, varianceAt } from './smile.ts';
import { type SurfaceTerms, surfaceWith } from './terms.ts';

/** The fraction of the growth in variance since the last slice that a cash drop may account for. */
const MAX_TAKEN = 0.6;

/** SVI is its own surface, unless the spot drops by cash before the maturity. */
export const isExact = ({ slices, carry, delivery }: SurfaceTerms): boolean =>
  slices[0].type === 'svi' &&
  !carry.dividends.some(({ time, amount }) => amount > 0 && time > 0 && time <= delivery.maturity * (1 + SAME_TIME));

/**
 * The slices before the maturity, and the smile at it by SVI's own rule in time, so that a price does not jump as a
 * dividend vanishes. A cash drop lowers the forward, which raises the variance from before it. Just after a slice the
 * rule may leave no room for that, and the smile is then raised as far as it must be.
 */
export function untilMaturity(terms: SurfaceTerms): SurfaceTerms {
  const { shifts, delivery, unbumped, accepted } = terms;
  const { maturity } = delivery;
  const slices = terms.slices.filter((slice) => slice.type === 'svi');
  const count = slices.filter(({ expiry }) => expiry < maturity * (1 - SAME_TIME)).length;
  const part = (at: number, weight: number) => ({ slice: slices[at], shift: shifts[at], weight });
  const next = Math.min(count, slices.length - 1);
  const [end, nextEnd] = [maturity, slices[next].expiry].map((time) => varianceTime(terms.clock, time));
  let parts: SviSlice['parts'] = [part(next, end / nextEnd)];
  if (count > 0) {
    const { expiry } = slices[count - 1];
    const { scale, floor } = new AffineDividends(terms, maturity).at(expiry);
    const start = varianceTime(terms.clock, expiry);
    const fraction = (end - start) / (next === count ? nextEnd - start : start);
    const kept = next === count ? 1 - fraction : 1;
    const levelOf = (at: number) => varianceAt(sviSmile(slices[at], shifts[at]), 0);
    const growth = kept + (fraction * levelOf(next)) / levelOf(count - 1) - 1;
    const lacking = (1 + floor / scale) ** 2 - 1 - MAX_TAKEN * growth;
    parts = [part(count - 1, kept * (1 + (floor > 0 ? Math.max(lacking, 0) : 0))), part(next, fraction)];
  }
  return surfaceWith(terms, {
    slices: [...slices.slice(0, count), { ...slices[next], expiry: maturity, parts }],
    shifts: [...shifts.slice(0, count), 0],
    unbumped: unbumped && untilMaturity(unbumped),
    accepted: accepted && untilMaturity(accepted),
  });
}
