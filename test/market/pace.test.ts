// Theta where the lags at spot and at delivery differ, against requests with every date moved but the spot date.
import { expect, it } from 'vitest';
import { price, priceScenarios } from '../../src/pricing/index.ts';
import { expectSameGreeks } from '../allowance.ts';

const payoff = { type: 'vanilla', option: 'put', strike: 100 };
const barrier = { type: 'single', lower: 90 };

function after(years, { fixings, ...terms } = {}) {
  const curve = (until, early, late) => [
    { until: until - years, value: early },
    { until: 9, value: late },
  ];
  const monitoring = fixings && { times: fixings.map((time) => time - years) };
  return {
    contract: {
      payoff,
      maturity: 0.1 - years,
      deliveryDate: 0.115 - years,
      barrier: { ...barrier, monitoring },
      ...terms,
    },
    market: {
      spot: 100,
      spotDate: 0.005,
      volatility: 0.2,
      rate: curve(0.03, 0.02, 0.06),
      dividendYield: curve(0.062, 0.05, 0.01),
    },
    greeks: ['theta'],
  };
}

it.each([
  ['a continuous barrier', {}],
  ['a point of a curve just after a fixing', { fixings: [0.05, 0.1] }],
])('is within its bound under curves, with %s', (_, terms) => {
  const at = (years) => price({ ...after(years, terms), method: { type: 'auto', tolerance: 1e-7 } });
  const { greeks, greekErrors } = at(0);
  const slope = (at(1e-4).price - at(-1e-4).price) / 2e-4;
  expect(greekErrors.theta).toBeLessThan(1e-3);
  expect(Math.abs(greeks.theta - slope)).toBeLessThan(greekErrors.theta + 1e-4);
});

it('holds the model, whatever sticks', () => {
  const slices = [0.25, 1].map((expiry) => ({ expiry, strikes: [85, 100, 115], values: [0.225, 0.2, 0.188] }));
  const { contract, market, greeks } = after(0);
  const [quotes, model] = ['quotes', 'model'].map(
    (sticky) => price({ contract, market: { ...market, volatility: { type: 'grid', slices, sticky } }, greeks }).greeks,
  );
  expect(quotes).toEqual(model);
});

it('is the same at each spot of a ladder as alone', () => {
  const request = after(0);
  for (const { spot, greeks } of priceScenarios({ ...request, spots: [93, 100, 104] }).results) {
    expect(greeks.theta).toBeCloseTo(price({ ...request, market: { ...request.market, spot } }).greeks.theta, 6);
  }
});

it('has a narrow bound where a point of a curve lies just after a slice of the surface', () => {
  const slices = [{ expiry: 0.0199, a: 0.0199 * 0.08 ** 2, b: 0, rho: 0, m: 0, sigma: 0.1 }];
  const rate = [
    { until: 0.025, value: 0.04 },
    { until: 9, value: 0.043 },
  ];
  const contract = { payoff, maturity: 0.5, deliveryDate: 0.51, barrier: { type: 'single', lower: 93 } };
  const thetaUnder = (volatility) =>
    price({ contract, market: { spot: 100, spotDate: 0.005, rate, volatility }, greeks: ['theta'] });
  const [smile, flat] = [thetaUnder({ type: 'svi', slices }), thetaUnder(0.08)];
  expect(smile.warnings).toEqual([]);
  expect(smile.greekErrors.theta).toBeLessThan(0.01);
  expectSameGreeks(smile, flat);
});

it.each([
  [
    'Heston',
    {
      type: 'heston',
      variance: 0.008,
      meanReversion: 2,
      longRunVariance: 0.007,
      volatilityOfVariance: 0.2,
      correlation: 0,
    },
  ],
  ['a surface', { type: 'svi', slices: [{ expiry: 0.1, a: 8e-4, b: 0, rho: 0, m: 0, sigma: 0.1 }] }],
  ['no smile', 0.09],
])('and the other Greeks draw no warning for a worthless overnight trade under %s', (_, volatility) => {
  const contract = {
    payoff,
    maturity: 1 / 365,
    deliveryDate: 5 / 365,
    barrier: { type: 'single', upper: 100.8, knock: 'in', monitoring: { count: 1 } },
  };
  const answer = price({
    contract,
    market: { spot: 100.1, spotDate: 2 / 365, rate: 0.01, dividendYield: 0.05, volatility },
  });
  expect(answer.price).toBeCloseTo(0, 8);
  expect(answer.warnings).toEqual([]);
});
