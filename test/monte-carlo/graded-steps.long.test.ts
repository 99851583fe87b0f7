// Few listed strikes count as exact, so their noise leaves ripples in the local volatility.
import { expect, test } from 'vitest';
import { price } from '../../src/pricing/index.ts';

const strikes = [92, 94, 96, 98, 99, 100, 101, 102, 104, 106, 108];
const values = strikes.map((_, at) => 0.15 + 0.0003 * (-1) ** at);
const slices = [0.1, 0.5, 1].map((expiry) => ({ expiry, strikes, values }));
const market = { spot: 100, rate: 0.02, volatility: { type: 'grid', slices } };

test.each([
  ['digital', { payoff: { type: 'digital', option: 'put', strike: 100.5, cash: 1 } }],
  [
    'fixing',
    { payoff: { type: 'cash', amount: 1 }, barrier: { type: 'single', lower: 99.5, monitoring: { count: 2 } } },
  ],
])('the jump of a %s among the ripples is priced as by a formula or a lattice', (_, terms) => {
  const request = { contract: { ...terms, maturity: 1 }, market, greeks: [] };
  const found = price({ ...request, method: { type: 'monte-carlo', paths: 100_000 } });
  expect(Math.abs(found.price - price(request).price)).toBeLessThan(3 * found.standardError);
});
