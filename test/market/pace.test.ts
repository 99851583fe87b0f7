// Theta where the lags at spot and at delivery differ, against requests with every date moved but the spot date.
import { expect, it } from 'vitest';
import { price, priceScenarios } from '../../src/pricing/index.ts';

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
