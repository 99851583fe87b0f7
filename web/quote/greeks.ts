import type { PriceAnswer } from '../../src/api/answer.ts';
import type { Greek } from '../../src/api/request.ts';
import { type Denomination, desk } from '../desk.ts';
import { type Child, exactly, stat } from '../dom.ts';
import { formatBound, formatFigure, inWords } from '../format.ts';
import { GREEKS, type Market, unitOf } from '../units.ts';

type Risk = Pick<PriceAnswer, 'greeks' | 'greekErrors'>;

export const greekName = (greek: Greek): string =>
  greek === 'dividendRho' && desk.asset === 'fx' ? 'Foreign rho' : inWords(greek);

/** In the desk's units, for that quantity. Undefined for a Greek that was not asked for. */
export function scaledGreek({ greeks, greekErrors }: Risk, greek: Greek, market?: Market, quantity = 1) {
  const [plain, plainError] = [greeks[greek], greekErrors?.[greek]];
  if (plain === undefined) return undefined;
  const factor = quantity * unitOf(greek, market).factor;
  const [value, error] = [factor * plain, plainError && Math.abs(factor) * plainError];
  return { value, error, text: formatFigure(value, error) };
}

export function greekStats(risk: Risk, market: Market | undefined, names: Denomination, quantity = 1): Child[] {
  return GREEKS.map((greek) => {
    const scaled = scaledGreek(risk, greek, market, quantity);
    const bound = scaled?.error !== undefined && `± ${formatBound(scaled.error)}`;
    return (
      scaled &&
      stat(greek, greekName(greek), exactly(scaled.value, scaled.text), unitOf(greek, market, names).per, bound)
    );
  });
}
