import { expect, test } from 'vitest';
import { priceRequestSchema } from '../../src/api/request.ts';
import { pricePortfolio, priceScenarios } from '../../src/pricing/index.ts';
import { planPrice } from '../../src/pricing/plan.ts';
import { call } from '../books/trades.ts';
import { mixed, noTouch } from './book.ts';
import { byRepricing, curves, expectBuckets, implied, knockOut, points, TIMES, totalsOf } from './repricing.ts';

const strikes = [70, 85, 100, 115, 135];
const slices = (of) => TIMES.map((expiry) => ({ expiry, ...of(Math.abs(expiry)) }));
const grid = { type: 'grid', slices: slices(() => ({ strikes, values: [0.27, 0.245, 0.23, 0.222, 0.22] })) };
const quotes = { atm: 0.2, riskReversal25: -0.02, butterfly25: 0.005 };
const fx = { type: 'fx-quotes', delta: 'spot', strangle: 'market', slices: slices(() => quotes) };
const svi = (b) => ({
  type: 'svi',
  slices: slices((expiry) => ({ a: 0.05 * expiry, b: b * expiry, rho: -0.5, m: 0, sigma: 0.3 })),
});

test.each([
  ['a knock-out on a grid', knockOut, grid],
  ['a vanilla on a grid', call(), grid],
  ['a knock-out on FX quotes', knockOut, fx],
])('each bucket of %s is the slope in its own quote', (_name, contract, volatility) => {
  expectBuckets(contract, { ...curves, volatility }, ['vega', 'rho'], 3e-5);
});

test('a position that is knocked out has empty vega buckets', () => {
  const { failed, buckets } = totalsOf(knockOut, { ...curves, spot: 140, volatility: grid });
  expect(failed).toBe(0);
  expect(buckets.vega.map(({ value }) => Math.abs(value))).toEqual(TIMES.map(() => 0));
});

test('each bucket under stochastic-local volatility is the slope in its own quote', () => {
  expectBuckets(noTouch, { ...mixed(0.6), rate: points('until', [0.5, 1], () => 0.03) }, ['vega', 'rho'], 1e-4);
});

test('a slice after the next counts where the fit ties it to the others', () => {
  // Total variance falls a little from 1.1 to 1.2, so the fit moves both.
  const tied = [
    [0.5, 0.25],
    [1.1, 0.25],
    [1.2, 0.237],
  ].map(([expiry, value]) => ({ expiry, strikes, values: strikes.map(() => value) }));
  const market = { spot: 100, rate: 0.03, volatility: { type: 'grid', slices: tied } };
  const { buckets, position } = totalsOf(knockOut, market);
  // The price has a kink within a basis point of these quotes, so the differences are narrower than that.
  const expected = byRepricing(knockOut, market, 'volatility', 1e-4, 1e-5);
  expect(buckets.vega[2].value / expected[2]).toBeCloseTo(1, 2);
  expect(position.warnings.map(({ code }) => code)).toEqual(['quotes-adjusted']);
});

test("a book's work counts a calibration once, and not for each position", () => {
  const positions = Array.from({ length: 100 }, (_, index) => ({
    market: 'M',
    contract: call(undefined, 80 + index),
  }));
  const market = { spot: 100, rate: 0.03, volatility: grid };
  const { cost, sharedCost } = planPrice(priceRequestSchema.parse({ contract: call(), market, greeks: [] }));
  const workLimit = positions.length * (cost - sharedCost) + 10 * sharedCost;
  expect(pricePortfolio({ markets: { M: market }, positions, greeks: [] }, { workLimit }).totals.M.failed).toBe(0);
});

test('a flat SVI surface has the buckets of implied volatilities, under either sticky rule', () => {
  const { buckets } = totalsOf(knockOut, { ...curves, volatility: implied(() => Math.sqrt(0.05)) });
  for (const sticky of ['quotes', 'model']) {
    const found = totalsOf(knockOut, { ...curves, volatility: { ...svi(0), sticky } }).buckets;
    for (const greek in buckets) {
      expect(found[greek]).toEqual(buckets[greek].map((each) => ({ ...each, value: expect.closeTo(each.value, 1) })));
    }
  }
});

test.each([knockOut, call()])('a point of the rate moves a sticky model as a scenario does: %#', (contract) => {
  // Nothing is left of the life after the second stretch, and the first is too short to count.
  const rate = points('until', [1e-4, 2], () => 0.03);
  const market = { spot: 100, rate, volatility: { ...svi(0.1), sticky: 'model' } };
  const { buckets, position } = totalsOf(contract, market);
  const [down, up] = priceScenarios({ contract, market, greeks: [], rateShifts: [-0.005, 0.005] }).results;
  expect([buckets.rho[1].value, position.warnings]).toEqual([
    expect.closeTo((-2 * (up.price - down.price)) / 0.01, 1),
    [],
  ]);
});

test.each(['quotes', 'model'])("the book's scenarios are a contract's, under sticky %s", (sticky) => {
  const market = { spot: 100, rate: 0.03, volatility: { ...svi(0.1), sticky } };
  const volatilityShifts = [-0.02];
  const book = { markets: { M: market }, positions: [{ market: 'M', contract: knockOut }], greeks: [] };
  const { scenarios } = pricePortfolio({ ...book, scenarios: { spotShifts: [-0.1, 0.1], volatilityShifts } }).totals.M;
  const { results } = priceScenarios({ contract: knockOut, market, greeks: [], spots: [90, 110], volatilityShifts });
  expect(scenarios.map(({ value }) => value)).toEqual(results.map((each) => each.price));
});
