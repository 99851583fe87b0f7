// The choice of method on a surface, and what its work is estimated at.
import { expect, it } from 'vitest';
import { price, pricePortfolio } from '../../src/pricing/index.ts';

const contract = { payoff: { type: 'vanilla', option: 'put', strike: 100 }, maturity: 0.25 };

function marketOf(expiries, strikes, more = {}) {
  const shares = Array.from({ length: strikes }, (_, at) => at / strikes);
  const slices = Array.from({ length: expiries }, (_, at) => ({
    expiry: (at + 1) / 12,
    strikes: shares.map((share) => 70 + 60 * share),
    values: shares.map((share) => 0.22 - 0.04 * share),
  }));
  return { spot: 100, rate: 0.05, volatility: { type: 'grid', slices, ...more } };
}

it('prices a plain European by formula however dear the fit, and whatever the Greeks', () => {
  const [alone, hedged] = [[], ['delta']].map((greeks) => price({ contract, market: marketOf(12, 15), greeks }));
  expect(alone.method.type).toBe('analytic');
  expect(hedged.price).toBe(alone.price);
});

it('counts the reading of a large surface for each position', () => {
  const positions = Array.from({ length: 1000 }, () => ({ market: 'large', contract, method: { type: 'analytic' } }));
  const book = { markets: { large: marketOf(20, 200) }, positions, greeks: [] };
  expect(() => pricePortfolio(book, { workLimit: 1.5e6 })).toThrow(/of work/);
});

it('names the model that has no formula', () => {
  const market = marketOf(2, 5, { stochastic: {} });
  expect(() => price({ contract, market, method: { type: 'analytic' } })).toThrow(/stochastic-local.*lattice/);
});
