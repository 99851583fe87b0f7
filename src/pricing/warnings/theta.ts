// Theta holds the model, so on a surface it follows the local volatility at today's spot, which the first slice sets.
import type { Warning } from '../../api/answer.ts';
import type { Terms } from '../../contract/terms.ts';
import { fieldName } from '../../input/findings.ts';
import { atTheMoneyOf, pointerOf } from '../../market/smile/quotes.ts';

/** In that slice's standard deviations. */
const MAX_EXTRAPOLATION = 1;

/** Warns where a grid's first slice has no strike near the spot. */
export function thetaWarnings({ market: { spot, model } }: Terms): Warning[] {
  const slice = model.surface?.slices[0];
  if (slice?.type !== 'grid') return [];
  const { strikes, expiry } = slice;
  const beyond = Math.max(Math.log(strikes[0] / spot), Math.log(spot / strikes[strikes.length - 1]));
  const deviations = beyond / (atTheMoneyOf(slice, spot) * Math.sqrt(expiry));
  if (!(deviations > MAX_EXTRAPOLATION)) return [];
  const message =
    `The spot is ${deviations.toPrecision(2)} standard deviations beyond the strikes of ${fieldName(pointerOf(slice))}. ` +
    'Theta follows the volatility that is extrapolated there, which its bound does not hold. Send strikes around the spot.';
  return [{ code: 'theta-extrapolated', message }];
}
