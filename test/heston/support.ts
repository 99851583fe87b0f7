import { expect } from 'vitest';
import { price } from '../../src/pricing/index.ts';

export const CALL = { type: 'vanilla', option: 'call', strike: 100 };
export const PUT = { ...CALL, option: 'put' };
export const ALL_GREEKS = ['delta', 'gamma', 'theta', 'vega', 'rho', 'dividendRho', 'vanna', 'volga'];

/** Feller's condition fails: 2κθ/ξ² is 0.42. */
export const HESTON = {
  variance: 0.04,
  meanReversion: 1.5,
  longRunVariance: 0.05,
  volatilityOfVariance: 0.6,
  correlation: -0.6,
};

export const hestonMarket = (model = {}, rest = {}) => ({
  spot: 100,
  rate: 0.04,
  dividendYield: 0.01,
  volatility: { type: 'heston', ...HESTON, ...model },
  ...rest,
});

export const by = (method, contract, market, greeks = []) =>
  price({
    contract: { maturity: 1, ...contract },
    market,
    method: typeof method === 'string' ? { type: method } : method,
    greeks,
  });

/** Two answers differ by no more than their bounds, in the price and in each Greek. */
export function expectAlike(one, other) {
  expect(Math.abs(one.price - other.price)).toBeLessThanOrEqual(one.errorEstimate + other.errorEstimate);
  for (const [greek, value] of Object.entries(one.greeks)) {
    const allowed = one.greekErrors[greek] + other.greekErrors[greek];
    expect(Math.abs(Number(value) - other.greeks[greek]), greek).toBeLessThanOrEqual(allowed);
  }
}
