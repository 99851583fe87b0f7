import { describe, expect, test } from 'vitest';
import { priceRequestSchema } from '../../src/contract/schemas/request.ts';
import { price, pricePortfolio, priceScenarios } from '../../src/pricing/index.ts';
import { planPrice } from '../../src/pricing/plan.ts';
import { call } from '../books/trades.ts';
import { mixed, noTouch, put } from './book.ts';

const sum = (terms) => terms.reduce((total, term) => total + term, 0);
const points = (key, times, valueAt) => times.map((time, index) => ({ [key]: time, value: valueAt(index, time) }));
const TIMES = [-0.1, 0.25, 0.5, 1.5, 3];
const implied = (valueAt) => ({ type: 'implied', points: points('expiry', TIMES, valueAt) });
const zero = { type: 'zero', compounding: 'annual', points: points('time', TIMES, (at) => 0.02 + 0.005 * at) };
const curves = { spot: 100, volatility: implied((at) => 0.3 - 0.02 * at), rate: zero };
const heston = {
  type: 'heston',
  variance: 0.04,
  meanReversion: 2,
  longRunVariance: 0.05,
  volatilityOfVariance: 0.4,
  correlation: -0.6,
};
const knockOut = call({ type: 'single', upper: 130, rebate: { amount: 2 } });

function totalsOf(contract, market, method?) {
  const request = {
    markets: { M: market },
    positions: [{ quantity: -2, market: 'M', contract, method }],
    buckets: true,
  };
  const { positions, totals } = pricePortfolio(request);
  return { ...totals.M, position: positions[0] };
}

const MOVES = {
  discount: ({ time, value }, move) => ({ value: value * Math.exp(-move * time) }),
  grid: ({ values }, move) => ({ values: values.map((value) => value + move) }),
  'fx-quotes': ({ atm }, move) => ({ atm: atm + move }),
};

/** The buckets of the same position, by central differences of whole requests. */
function byRepricing(contract, market, field, tolerance, size = 0.002) {
  const curve = market[field];
  const all = curve.points ?? curve.slices ?? curve;
  return all.map((point, index) => {
    const [up, down] = [size, -size].map((move) => {
      const moved = all.with(index, {
        ...point,
        ...(MOVES[curve.type]?.(point, move) ?? { value: point.value + move }),
      });
      const shifted = {
        ...market,
        [field]: curve.type ? { ...curve, [curve.points ? 'points' : 'slices']: moved } : moved,
      };
      return price({ contract, market: shifted, method: { type: 'auto', tolerance }, greeks: [] }).price;
    });
    return (-2 * (up - down)) / (2 * size);
  });
}

function expectBuckets(contract, market, greeks, tolerance = 1e-5) {
  const totals = totalsOf(contract, market);
  expect(totals.position.warnings).toEqual([]);
  for (const greek of greeks) {
    const found = totals.buckets[greek].map(({ value }) => value);
    const expected = byRepricing(contract, market, greek === 'vega' ? 'volatility' : 'rate', tolerance);
    const miss = Math.max(...found.map((value, index) => Math.abs(value - expected[index])));
    expect(miss, `${greek}: ${found.join()} against ${expected.join()}`).toBeLessThan(
      0.002 * sum(expected.map(Math.abs)),
    );
    expect(Math.abs(sum(found) - totals.greeks[greek])).toBeLessThanOrEqual(totals.greekErrors[greek]);
  }
}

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

describe('on a surface', () => {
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

  test('so is each under stochastic-local volatility', () => {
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
    const expected = byRepricing(knockOut, market, 'volatility', 1e-4, 5e-4);
    // The price has a kink there, so each bucket is the mean of its two sides, and says so.
    expect(buckets.vega[2].value / expected[2]).toBeCloseTo(1, 0.5);
    expect(position.warnings.map(({ code }) => code)).toEqual(['quotes-adjusted', 'buckets-unsettled']);
  });

  test("a book's work counts a calibration once, and not for each position", () => {
    const positions = Array.from({ length: 100 }, (_, index) => ({
      market: 'M',
      contract: call(undefined, 80 + index),
    }));
    const market = { spot: 100, rate: 0.03, volatility: grid };
    const workLimit = 10 * planPrice(priceRequestSchema.parse({ contract: call(), market, greeks: [] })).cost;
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
    const { scenarios } = pricePortfolio({ ...book, scenarios: { spotShifts: [-0.1, 0.1], volatilityShifts } }).totals
      .M;
    const { results } = priceScenarios({ contract: knockOut, market, greeks: [], spots: [90, 110], volatilityShifts });
    expect(scenarios.map(({ value }) => value)).toEqual(results.map((each) => each.price));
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
