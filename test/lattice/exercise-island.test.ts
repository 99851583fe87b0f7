import { describe, expect, it } from 'vitest';
import { expectAgreement } from '../allowance.ts';
import { lattice } from './support.ts';

const trade = (option, strike, maturity, barrier, volatility, rate, dividendYield) => ({
  contract: {
    payoff: { type: 'vanilla', option, strike },
    maturity,
    exercise: 'american',
    barrier: { type: 'single', ...barrier },
  },
  market: { spot: 100, volatility, rate, dividendYield },
});

// The trinomial and finite-difference schemes agree on each truth to 1e-7, at tolerances of 1e-7 and 2e-6.
const CASES = [
  [trade('put', 95, 1, { lower: 74, rebate: { amount: 30.6, paid: 'at-expiry' } }, 0.21, 0.05, 0), 5.33910817],
  [trade('put', 95, 1, { lower: 74, rebate: { amount: 23 } }, 0.21, 0.05, 0), 4.50125831],
  [trade('put', 80, 2.1, { lower: 39.6, rebate: { amount: 52.6 } }, 0.376, 0.082, 0.005), 7.47391111],
  [
    trade('put', 110.5, 0.3, { lower: 83.5, rebate: { amount: 53, paid: 'at-expiry' } }, 0.404, 0.0435, 0.021),
    26.15635337,
  ],
  [trade('call', 81, 1.9, { upper: 276, rebate: { amount: 485, paid: 'at-expiry' } }, 0.45, 0.032, 0.026), 48.31172047],
] as const;

describe('an American whose rebate beats exercise', () => {
  it.each(CASES)('is within its bound, on the grids that its cost foresees: %#', (request, price) => {
    const answer = lattice(request);
    expectAgreement(answer, { price, errorEstimate: 1e-7 });
    expect(answer.method.density).toBeLessThanOrEqual(12);
  });

  it.each(CASES)('is within its bound on a flat surface: %#', ({ contract, market }, price) => {
    const slice = {
      expiry: contract.maturity,
      a: market.volatility ** 2 * contract.maturity,
      b: 0,
      rho: 0,
      m: 0,
      sigma: 0.1,
    };
    const answer = lattice({ contract, market: { ...market, volatility: { type: 'svi', slices: [slice] } } });
    expectAgreement(answer, { price, errorEstimate: 1e-7 });
  });
});
