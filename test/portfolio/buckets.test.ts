import { describe, expect, test } from 'vitest';
import { call } from '../books/trades.ts';
import { put } from './book.ts';
import { curves, expectBuckets, heston, implied, knockOut, points, TIMES, totalsOf, zero } from './repricing.ts';

test("a vanilla's vega lies at the two expiries around its own, by Black's formula", () => {
  const { vega } = totalsOf(call(), { ...curves, rate: 0 }).buckets;
  const variance = (0.26 ** 2 * 0.5 + 0.24 ** 2 * 1.5) / 2;
  const byVariance = (100 * Math.exp(-variance / 8)) / Math.sqrt(8 * Math.PI * variance);
  const expected = [0, 0, 0.26 * 0.5 * byVariance, 0.24 * 1.5 * byVariance, 0];
  expect(vega).toEqual(TIMES.map((expiry, at) => ({ expiry, value: expect.closeTo(-2 * expected[at], 3) })));
});

describe('each bucket is the slope in its own quote', () => {
  test.each([
    ['a knock-out', knockOut],
    ['a knock-in with weekly fixings', put({ type: 'single', knock: 'in', lower: 80, monitoring: { count: 52 } })],
    ['an American', { ...put({ type: 'single', upper: 120 }), exercise: 'american' }],
    ['a late payment beside a rebate at the hit', { ...knockOut, paymentDate: 2 }],
  ])('of %s', (_name, contract) => {
    expectBuckets(contract, curves, ['vega', 'rho']);
  });

  test.each([
    [
      'forward curves',
      { volatility: points('until', TIMES, (at) => 0.2 + 0.02 * at), rate: points('until', TIMES, () => 0.03) },
    ],
    [
      'quotes that are all equal',
      { volatility: implied(() => 0.25), rate: { type: 'zero', points: points('time', TIMES, () => 0.03) } },
    ],
    [
      'discount factors and a late spot date',
      { rate: { type: 'discount', points: points('time', TIMES.slice(1), (_, time) => 0.97 ** time) }, spotDate: 0.1 },
    ],
    ['quoted forwards', { dividendYield: { type: 'forwards', points: [{ time: 2.5, value: 103 }] } }],
    ['a cash dividend', { dividends: [{ time: 0.4, amount: 3 }] }],
  ])('under %s', (_name, change) => {
    expectBuckets(knockOut, { ...curves, ...change }, ['vega', 'rho']);
  });

  test.each([call(), put()])('of an American on equal quotes, which has a formula: %#', (contract) => {
    expectBuckets({ ...contract, exercise: 'american' }, { spot: 100, rate: 0.03, volatility: implied(() => 0.25) }, [
      'vega',
    ]);
  });

  test('of a rebate that is still owed', () => {
    const contract = call({ type: 'single', lower: 101, rebate: { amount: 5, paid: 'at-expiry' } });
    expectBuckets(contract, curves, ['rho']);
  });

  test("under Heston's model", () => {
    const market = { ...curves, volatility: heston, rate: { type: 'zero', points: zero.points.slice(2, 4) } };
    expectBuckets(call(), market, ['rho']);
    expectBuckets(knockOut, market, ['rho'], 1e-3);
  });
});

test('a quote that cannot rise, since no variance is left after it, is moved down', () => {
  const volatility = { type: 'implied', points: points('expiry', [0.5, 2], (at) => [0.4, 0.2][at]) };
  const { buckets, greeks, position } = totalsOf(call(), { ...curves, volatility });
  // Of the total variance at 1, the first quote moves 2/3 · 2 · 0.4 · 0.5, and the second 1/3 · 2 · 0.2 · 2.
  expect(buckets.vega.map(({ value }) => value / greeks.vega)).toEqual([
    expect.closeTo(0.5, 2),
    expect.closeTo(0.5, 2),
  ]);
  expect(position.warnings.map(({ code }) => code)).not.toContain('buckets-unsettled');
});

test.each([
  ['numbers', { volatility: 0.2, rate: 0.03 }],
  ["Heston's model", { volatility: heston, rate: 0.03 }],
  [
    'a CIR rate',
    {
      volatility: 0.2,
      rate: 0.03,
      rateModel: { type: 'cir', meanReversion: 1, longRunRate: 0.04, volatility: 0.1, correlation: 0 },
    },
  ],
])('%s give one bucket, with no time', (_name, market) => {
  const { buckets, greeks } = totalsOf(call(), { spot: 100, ...market });
  expect(buckets).toEqual({ vega: [{ value: greeks.vega }], rho: [{ value: greeks.rho }] });
});

test('a bucket is named as the market writes it', () => {
  const volatility = { type: 'implied', points: points('expiry', ['6M', '2028-01-03'], () => 0.2) };
  const { vega } = totalsOf(call(), { spot: 100, rate: 0, valuationDate: '2026-12-18', volatility }).buckets;
  expect(vega.map(({ expiry }) => expiry)).toEqual(['6M', '2028-01-03']);
});

test('a method without a bound fills a lone bucket, and refuses to split', () => {
  const method = { type: 'monte-carlo', paths: 1000 };
  const { buckets, greeks } = totalsOf(call(), { spot: 100, volatility: 0.2, rate: 0 }, method);
  expect(buckets.vega).toEqual([{ value: greeks.vega }]);
  expect(totalsOf(call(), curves, method).position.error.errors[0].detail).toContain('Methods that can: auto');
});
