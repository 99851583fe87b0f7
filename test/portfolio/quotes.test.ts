import { expect, test } from 'vitest';
import { price, pricePortfolio } from '../../src/pricing/index.ts';
import { call } from '../books/trades.ts';
import { expectQuotes, quoteTotals } from './by-quote.ts';
import { curves, knockOut, points } from './repricing.ts';

const sum = (buckets) => buckets.reduce((total, { value }) => total + value, 0);
const fx = {
  spot: 100,
  rate: { type: 'discount', points: points('time', [0.5, 2], (_, time) => 0.97 ** time) },
  dividendYield: 0.01,
  dividends: [{ time: 3, proportion: 0.01 }],
  volatility: {
    type: 'fx-quotes',
    delta: 'spot',
    strangle: 'market',
    slices: [
      { expiry: 0.5, atm: 0.2, riskReversal25: -0.02, butterfly25: 0.005 },
      { expiry: 1.5, atm: 0.21, points: [-0.25, 0.25].map((delta) => ({ delta, value: 0.215 - 0.04 * delta })) },
    ],
  },
};

test('every quoted number is listed by its pointer', () => {
  expect(quoteTotals(call(), fx).buckets.quotes.map(({ pointer }) => pointer)).toEqual([
    ...['0/atm', '0/riskReversal25', '0/butterfly25', '1/atm', '1/points/0/value', '1/points/1/value'].map(
      (path) => `/volatility/slices/${path}`,
    ),
    '/rate/points/0/value',
    '/rate/points/1/value',
    '/dividendYield',
    '/dividends/0/proportion',
  ]);
  const { buckets } = pricePortfolio({ markets: { M: fx }, positions: [], buckets: true }).totals.M;
  expect(Object.keys(buckets)).toEqual(['vega', 'rho']);
});

test('vega and rho are the sums of their buckets, and within their bounds of those of a single price', () => {
  for (const market of [fx, curves]) {
    const { buckets, greeks, greekErrors } = quoteTotals(knockOut, market);
    const single = price({ contract: knockOut, market });
    for (const greek of ['vega', 'rho']) {
      expect(sum(buckets[greek])).toBeCloseTo(greeks[greek], 10);
      expect(Math.abs(greeks[greek] + 2 * single.greeks[greek])).toBeLessThan(greekErrors[greek]);
      expect(greekErrors[greek]).toBeLessThan(0.01 * Math.abs(greeks[greek]));
    }
  }
});

test('a plain option on a quoted strike has all of its vega at that quote', () => {
  const strikes = [70, 80, 90, 100, 110, 120, 135];
  const slices = [0.5, 1, 2].map((expiry) => ({ expiry, strikes, values: strikes.map(() => 0.2) }));
  const { buckets } = quoteTotals(call(undefined, 110), { spot: 100, rate: 0, volatility: { type: 'grid', slices } });
  const { vega } = price({ contract: call(undefined, 110), market: { spot: 100, rate: 0, volatility: 0.2 } }).greeks;
  for (const { pointer, value } of buckets.quotes.filter((each) => each.pointer.startsWith('/volatility'))) {
    expect(value / (-2 * vega), pointer).toBeCloseTo(Number(pointer === '/volatility/slices/1/values/4'), 2);
  }
});

test('without a smile, each number has the slope of whole requests', () => {
  const dividendYield = { type: 'forwards', points: points('time', [0.6, 1.4], (_, time) => 99 + time) };
  const dividends = [
    { time: 0.4, amount: 2 },
    { time: 0.8, proportion: 0.01 },
  ];
  const sizes = { volatility: 1e-3, rate: 1e-3, dividendYield: 0.05, amount: 0.05, proportion: 5e-4 };
  expectQuotes(knockOut, { ...curves, dividendYield, dividends }, sizes, { fraction: 0.01 });
});

test('a method without a bound is refused, and so is any other word', () => {
  const positions = [{ market: 'M', contract: call(), method: { type: 'monte-carlo', paths: 1000 } }];
  const request = { markets: { M: { spot: 100, rate: 0, volatility: 0.2 } }, positions };
  expect(pricePortfolio({ ...request, buckets: 'quotes' }).positions[0].error.errors[0].detail).toContain(
    'every quote',
  );
  expect(() => pricePortfolio({ ...request, buckets: 'all' })).toThrow(/quotes/);
});
