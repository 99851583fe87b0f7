// A fitted surface as a small grid, which is fitted again to the same surface.
import { LIMITS } from '../../input/limits.ts';
import { shown } from '../../numerics/digits.ts';
import type { Written } from '../../market/smile/schema.ts';
import type { Surface } from '../../market/smile/surface.ts';
import type { ImpliedSmile } from './volatilities.ts';

/** Strikes for each expiry, and in all. At 17 bytes each, a market stays under 40 kB up to a hundred expiries. */
const STRIKES = { min: 9, max: 25, inAll: 1500 };
/** In deviations: the strikes span at least this much on either side, and are closest within this much of the money. */
const MIN_SPAN = 1;
const DENSE = 1.5;
/** A fit straightens a slice's ends, so they lie about a third further out than the quotes. */
const OVERHANG = 0.3;

export const compactStrikes = (expiries: number): number =>
  Math.max(Math.min(Math.floor(STRIKES.inAll / expiries), STRIKES.max), STRIKES.min);

/** Each slice spans the quotes that were fitted, and a little of the wings. */
export function compactSlices(surface: Surface, smiles: readonly ImpliedSmile[]): Written<'grid'>['slices'] {
  const count = compactStrikes(smiles.length);
  return smiles.map(({ expiry: { written, years }, quotes }) => {
    const { scale, floor } = surface.dividends.at(years);
    const deviation = Math.sqrt(surface.totalVariance(years, 0).value);
    const spanned = quotes
      .map(({ quote }) => Math.log((quote.strike - floor) / scale) / deviation)
      .filter(Number.isFinite);
    const low = Math.asinh(Math.min(spanned[0], -MIN_SPAN) / DENSE) - OVERHANG;
    const high = Math.asinh(Math.max(spanned[spanned.length - 1], MIN_SPAN) / DENSE) + OVERHANG;
    const digits = Math.max(5, Math.ceil(3 - Math.log10((deviation * scale) / (scale + floor))));
    const strikes = Array.from({ length: count }, (_, at) => {
      const deviations = DENSE * Math.sinh(low + ((high - low) * at) / (count - 1));
      return shown(floor + scale * Math.exp(deviation * deviations), digits);
    });
    const values = strikes.map((strike) => {
      const volatility = surface.impliedVolatility(years, strike);
      return shown(Math.min(Math.max(volatility, LIMITS.smallestVolatility), LIMITS.largestVolatility), 6);
    });
    return { expiry: written, strikes, values };
  });
}
