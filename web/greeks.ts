import type { Greek } from '../src/contract/schemas/request.ts';

export const GREEK_UNITS: Readonly<Record<Greek, string>> = {
  delta: 'per 1 of spot',
  gamma: 'Δ per 1 of spot',
  vega: 'per 1.00 of vol',
  theta: 'per year',
  rho: 'per 1.00 of rate',
  dividendRho: 'per 1.00 of yield',
  vanna: 'Δ per 1.00 of vol',
  volga: 'vega per 1.00 vol',
};

export const GREEKS = Object.keys(GREEK_UNITS) as Greek[];

/** What the API gives when a request names none. */
export const DEFAULT_GREEKS = GREEKS.slice(0, 5);
