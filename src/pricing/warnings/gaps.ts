// Warns where a price depends much on what lies between two quoted expiries. It is priced roughly under two rules for
// that time, which are both in use, and neither of which the quotes can tell from the other.
import type { Warning } from '../../api/answer.ts';
import { timelineWith } from '../../contract/timeline.ts';
import { localModel } from '../../market/models/local.ts';
import { calibrate } from '../../market/smile/calibration.ts';
import { shown } from '../../numerics/digits.ts';
import { type SurfaceTerms, surfaceWith } from '../../market/smile/terms.ts';
import type { Task } from '../../methods/method.ts';
import { toleranceOf } from '../../methods/valuation.ts';
import { select } from '../select.ts';

/** Of the total variance at the maturity. Where the rules differ by less, no price is worked out for them. */
const MIN_VARIANCE_CHANGE = 0.02;
/** A change is told if it is over this fraction of the price, and over this many default tolerances. */
const MATERIAL = { fraction: 0.03, tolerances: 20 };
/** The rough prices are good to this fraction of such a change. */
const ROUGHNESS = 0.5;

const atFixedStrike = (terms: SurfaceTerms): SurfaceTerms => surfaceWith(terms, { standardisation: 0 });

/** The two expiries between which the rules differ most, a standard deviation from the money. */
function widestGap(terms: SurfaceTerms, maturity: number): readonly number[] | undefined {
  const own = calibrate(terms).surface;
  const other = own.atFixedStrike();
  const { expiries } = own;
  let [largest, gap]: [number, number[]?] = [MIN_VARIANCE_CHANGE * own.totalVariance(maturity, 0).value];
  for (let at = 1; at < expiries.length && expiries[at - 1] < maturity; at++) {
    const time = Math.min(Math.sqrt(expiries[at - 1] * expiries[at]), maturity);
    const deviation = Math.sqrt(own.totalVariance(time, 0).value);
    for (const k of [-deviation, deviation]) {
      const change = Math.abs(own.totalVariance(time, k).value - other.totalVariance(time, k).value);
      if (change > largest) [largest, gap] = [change, expiries.slice(at - 1, at + 1)];
    }
  }
  return gap;
}

export function gapWarnings({ timeline, progress }: Task, price: number): Warning[] {
  const terms = timeline.model.surface;
  // SVI has its one rule by definition.
  if (!terms || terms.slices.length < 2 || terms.slices[0].type === 'svi') return [];
  const gap = widestGap(terms, timeline.maturity);
  if (!gap) return [];
  const least = MATERIAL.tolerances * toleranceOf(timelineWith(timeline, { model: localModel(terms) }), undefined);
  const material = Math.max(MATERIAL.fraction * Math.abs(price), least);
  const report = () => {
    progress(1);
  };
  const [own, other] = [terms, atFixedStrike(terms)].map((each) => {
    const demand = { timeline: timelineWith(timeline, { model: localModel(each) }), greeks: [], progress: report };
    return select({ type: 'auto', tolerance: ROUGHNESS * material }, demand).solve().price;
  });
  if (!(Math.abs(other - own) > material)) return [];
  const message =
    `The price depends on the smiles between the expiries ${shown(gap[0])} and ${shown(gap[1])}, where there are no ` +
    `quotes. Interpolating at a fixed strike over the forward would change it by about ${shown(other - own, 2)}, ` +
    'which its bound does not hold. Send a slice between them.';
  return [{ code: 'wide-gap', message }];
}
