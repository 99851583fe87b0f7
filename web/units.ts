// The units of the Greeks: plain derivatives as the API gives them, or per move as a desk quotes them.
import type { Greek, PriceRequestInput } from '../src/api/request.ts';
import { DAYS_A_YEAR } from '../src/market/dates/day-count.ts';
import { type Denomination, desk } from './desk.ts';

export type Market = PriceRequestInput['market'];

interface Unit {
  readonly per: string;
  /** What the API's figure is multiplied by. */
  readonly factor: number;
}

const PLAIN: Readonly<Record<Greek, string>> = {
  delta: '',
  gamma: 'per 1 of spot',
  vega: 'per 1.00 of vol',
  theta: 'per year',
  rho: 'per 1.00 of rate',
  dividendRho: 'per 1.00 of yield',
  vanna: 'per 1.00 of vol',
  volga: 'per 1.00 of vol²',
};

export const GREEKS = Object.keys(PLAIN) as Greek[];

/** What the API gives when a request names none. */
export const DEFAULT_GREEKS = GREEKS.slice(0, 5);

/** These are in units of the underlying, and the others in money. */
const OF_DELTA: readonly Greek[] = ['delta', 'gamma', 'vanna'];

/** `market` is absent for a book whose rows each have their own. */
export function unitOf(greek: Greek, market?: Market, { money, underlying = 'units' }: Denomination = {}): Unit {
  const dayCount = (market?.valuationDate === undefined ? undefined : market.dayCount) ?? 'ACT/365F';
  const units: Partial<Record<Greek, Unit>> = {
    gamma: market && { per: 'per 1% of spot', factor: market.spot / 100 },
    vega: { per: 'per vol point', factor: 1e-2 },
    theta: { per: 'per day', factor: 1 / DAYS_A_YEAR[dayCount] },
    rho: { per: 'per bp', factor: 1e-4 },
    dividendRho: { per: 'per bp', factor: 1e-4 },
    vanna: { per: 'per vol point', factor: 1e-2 },
    volga: { per: 'per vol point²', factor: 1e-4 },
  };
  const { per, factor } = (desk.units === 'desk' ? units[greek] : undefined) ?? { per: PLAIN[greek], factor: 1 };
  return { per: [OF_DELTA.includes(greek) ? underlying : money, per].filter(Boolean).join(' '), factor };
}
