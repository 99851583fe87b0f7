import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { priceScenarios } from '../../src/pricing/index.ts';
import { pointersOf, requestWith } from '../contract/requests.ts';
import {
  CARRY,
  dailyCurve,
  dayAfter,
  DOUBLE_NO_TOUCH,
  FRIDAY,
  impliedThrough,
  priced,
  WEDNESDAY,
} from './weighted-markets.ts';

const QUOTES = [
  [7, 0.24],
  [21, 0.2],
];
const CLOSED = { valuationDate: FRIDAY, dayWeights: { weekend: 0 } };
const unweighted = (market, quotes, days) => ({
  ...market,
  dayWeights: undefined,
  volatility: dailyCurve(market, quotes, days),
});

describe('day weights', () => {
  it('price as the forward curve of each day does', () => {
    const markets = fc.record({
      valuationDate: fc.constantFrom(WEDNESDAY, FRIDAY, '2026-06-13T09:30:00-04:00', '2026-02-20', '2026-07-24'),
      dayCount: fc.constantFrom('ACT/365F', 'ACT/360', '30/360'),
      calendar: fc.constant({ holidays: ['2026-06-19'] }),
      dayWeights: fc.record({
        weekend: fc.constantFrom(0.1, 0.5, 2),
        holiday: fc.constantFrom(undefined, 0.3),
        days: fc.constant([{ date: '2026-06-17', weight: 4 }]),
      }),
    });
    fc.assert(
      fc.property(markets, fc.integer({ min: 2, max: 30 }), fc.boolean(), (market, days, single) => {
        const contract = { ...DOUBLE_NO_TOUCH, maturity: dayAfter(market.valuationDate, days) };
        const found = priced(contract, {
          ...market,
          volatility: single ? 0.2 : impliedThrough(QUOTES, market.valuationDate),
        });
        const expected = priced(contract, unweighted(market, single ? [[days, 0.2]] : QUOTES, days));
        expect(Math.abs(found.price - expected.price)).toBeLessThan(
          found.errorEstimate + expected.errorEstimate + 1e-8,
        );
      }),
      { seed: 1, numRuns: 25 },
    );
  });

  it("leave a vanilla's price and vega at a single volatility, and take its decay away for a day that weighs 0", () => {
    const [found, plain] = [CLOSED, {}].map((market) =>
      priced({ maturity: '30D' }, market, ['delta', 'vega', 'volga', 'theta']),
    );
    expect(found.price).toBeCloseTo(plain.price, 11);
    expect(found.greeks.vega).toBeCloseTo(plain.greeks.vega, 6);
    expect(found.greeks.volga).toBeCloseTo(plain.greeks.volga, 4);
    expect(found.greeks.theta).toBeCloseTo(0.06 * found.price - 0.04 * 100 * found.greeks.delta, 10);
  });

  it.each([4, 12, 30])('give the vega and volga of whole requests at %i days', (days) => {
    const at = (shift, greeks?) =>
      priced(
        { maturity: `${days}D`, payoff: { type: 'vanilla', option: 'put', strike: 98 } },
        { ...CLOSED, volatility: impliedThrough(QUOTES.map(([expiry, value]) => [expiry, value + shift])) },
        greeks,
      );
    const [{ price, greeks }, up, down] = [at(0, ['vega', 'volga']), at(1e-4).price, at(-1e-4).price];
    expect(greeks.vega).toBeCloseTo((up - down) / 2e-4, 5);
    expect(greeks.volga).toBeCloseTo((up - 2 * price + down) / 1e-8, 3);
  });

  it('take shifts of a single volatility in scenarios', () => {
    const { contract, market } = requestWith({ ...DOUBLE_NO_TOUCH, maturity: '9D' }, { ...CARRY, ...CLOSED });
    const { results } = priceScenarios({ contract, market, spots: [99], volatilityShifts: [-0.05], greeks: [] });
    expect(results[0].price).toBeCloseTo(priced(contract, { ...market, spot: 99, volatility: 0.2 }).price, 5);
  });
});

describe('before any variance accrues', () => {
  const years = 2 / 365;
  const forward = 100 * Math.exp(0.04 * years);
  const surface = { type: 'grid', slices: [{ expiry: '1W', strikes: [95, 100, 105], values: [0.22, 0.2, 0.19] }] };

  it.each([impliedThrough(QUOTES), surface])('a call on $type quotes is worth its discounted forward', (volatility) => {
    const { price, errorEstimate, greeks, warnings } = priced({ maturity: '2D' }, { ...CLOSED, volatility }, [
      'delta',
      'vega',
    ]);
    expect(warnings).toMatchObject([{ code: 'no-variance' }]);
    expect(Math.abs(price - (forward - 100) * Math.exp(-0.06 * years))).toBeLessThan(errorEstimate);
    expect(greeks).toEqual({ delta: expect.closeTo(Math.exp(-0.02 * years), 5), vega: expect.closeTo(0, 8) });
  });

  it.each(['analytic', 'monte-carlo'])('%s leaves an expiry to the lattice', (type) => {
    expect(() => priced({ maturity: '2D' }, { ...CLOSED, volatility: surface }, [], { type })).toThrow(
      /Methods that can: lattice\./,
    );
  });

  it('the forward hits a barrier at a known time', () => {
    const contract = {
      maturity: '9D',
      barrier: { type: 'single', upper: 100.01, rebate: { amount: 50, paid: 'at-hit' } },
    };
    const { price, errorEstimate, greeks } = priced(contract, CLOSED, ['delta']);
    const expected = 50 * (100 / 100.01) ** (0.06 / 0.04);
    expect(Math.abs(price - expected)).toBeLessThan(errorEstimate);
    expect(greeks.delta).toBeCloseTo((1.5 * expected) / 100, 3);
  });
});

describe('day weights are refused', () => {
  const heston = {
    type: 'heston',
    variance: 0.04,
    meanReversion: 1,
    longRunVariance: 0.04,
    volatilityOfVariance: 0.3,
    correlation: 0,
  };
  const day = { date: '2026-06-17', weight: 2 };
  const sunday = { type: 'grid', slices: ['1W', '9D'].map((expiry) => ({ expiry, strikes: [100], values: [0.2] })) };

  it.each([
    ['without a valuation date', {}, { valuationDate: undefined }, '/market/valuationDate'],
    ['under Heston', {}, { volatility: heston }, '/market/dayWeights'],
    ['on a forward curve', {}, { volatility: [{ until: 1, value: 0.2 }] }, '/market/dayWeights'],
    ['with a day listed twice', {}, { dayWeights: { days: [day, day] } }, '/market/dayWeights/days/1/date'],
    ['where a single volatility has no day', { maturity: '2D' }, {}, '/market/dayWeights'],
    [
      'where a quote has no day',
      {},
      {
        volatility: impliedThrough([
          [7, 0.2],
          [9, 0.2],
        ]),
      },
      '/market/volatility/points/1/expiry',
    ],
    ['where a slice has no day', {}, { volatility: sunday }, '/market/volatility/slices/1/expiry'],
  ])('%s', (_name, contract, market, pointer) => {
    expect(pointersOf(requestWith(contract, { ...CLOSED, ...market }))).toEqual([pointer]);
  });

  it.each(['analytic', 'crr'])('by %s at a barrier, if one is 0', (type) => {
    expect(() => priced({ ...DOUBLE_NO_TOUCH, maturity: '9D' }, CLOSED, [], { type })).toThrow(
      /weighs 0.*lattice, monte-carlo/,
    );
  });
});
