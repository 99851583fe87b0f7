import { describe, expect, test } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { ssviSlice } from '../smile/markets.ts';

// Few listed strikes count as exact, so their noise leaves ripples in the local volatility.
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

describe('on a steep smile that starts overnight', () => {
  const steep = [1 / 365, 0.1, 0.5].map((expiry) => ssviSlice(expiry, { volatility: 0.3 }));
  const simulated = (terms, options = {}) => {
    const contract = { payoff: { type: 'cash', amount: 1 }, maturity: 0.5, ...terms };
    const request = {
      contract,
      market: { spot: 100, rate: 0, volatility: { type: 'svi', slices: steep } },
      greeks: [],
    };
    return [price({ ...request, method: { type: 'monte-carlo', ...options } }), request];
  };

  const upwards = (lower, upper) => ({
    barriers: [
      { type: 'single', upper, knock: 'in' },
      { type: 'single', lower, knock: 'out', watched: 'before-knock-in' },
    ],
  });

  test('very many steps get few more, since each of those needs a table of its own', () => {
    const [found] = simulated(upwards(99, 102), { steps: 50_000, paths: 400 });
    expect(found.method.steps).toBeLessThan(60_000);
    expect(Math.abs(found.price - 1 / 3)).toBeLessThan(3 * found.standardError);
  });

  test.each([
    [99.9, 100.2],
    [99, 102],
    [97, 103],
  ])('a martingale leaves %d to %d upwards as often as optional stopping says', (lower, upper) => {
    const [found] = simulated(upwards(lower, upper));
    expect(Math.abs(found.price - (100 - lower) / (upper - lower))).toBeLessThan(3 * found.standardError);
  });

  test("a near no-touch has the lattice's price", () => {
    const [found, request] = simulated({ barrier: { type: 'single', lower: 98 } });
    expect(Math.abs(found.price - price(request).price)).toBeLessThan(3 * found.standardError);
  });
});
