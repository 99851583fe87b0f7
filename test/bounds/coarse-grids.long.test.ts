// Trades on which the coarsest grids agree by chance, or hide an error from each other.
import { expect, test } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import live from './live-trades.json' with { type: 'json' };

const AMERICAN = {
  contract: {
    payoff: { type: 'vanilla', option: 'put', strike: 40.7889 },
    maturity: '2027-12-16',
    barrier: {
      type: 'double',
      lower: 33.0742,
      upper: 43.5245,
      monitoring: { every: 'business-day', from: '2027-09-17' },
    },
    exercise: 'american',
    deliveryDate: '2027-12-20',
  },
  market: {
    valuationDate: '2027-11-16',
    spot: 37.986,
    dayCount: 'ACT/360',
    spotDate: '2027-11-18',
    rate: {
      type: 'zero',
      compounding: 'simple',
      dayCount: 'ACT/360',
      points: [
        { time: '2027-11-23', value: 0.05229 },
        { time: '2027-12-16', value: 0.05194 },
        { time: '2028-02-16', value: 0.05167 },
      ],
    },
    volatility: {
      type: 'svi',
      slices: [
        { expiry: '2027-11-17', a: 0.000165178, b: 0.0072857, rho: -0.538883, m: 0.017217, sigma: 0.0269136 },
        { expiry: '2027-11-30', a: 0.00217246, b: 0.0299623, rho: -0.538883, m: 0.0550623, sigma: 0.0860733 },
        { expiry: '2027-12-16', a: 0.00449798, b: 0.0445512, rho: -0.538883, m: 0.0766717, sigma: 0.119853 },
        { expiry: '2028-01-17', a: 0.00871156, b: 0.0636749, rho: -0.538883, m: 0.103898, sigma: 0.162413 },
      ],
    },
  },
};

const strikes = [28.64, 30.43, 32.22, 34.01, 34.91, 35.8, 36.7, 37.59, 39.38, 41.17, 42.96];
const DIGITAL = {
  contract: {
    payoff: { type: 'digital', option: 'call', strike: 36.522, cash: 1000000 },
    maturity: '2027-09-30',
    barrier: { type: 'single', upper: 37.4938 },
    deliveryDate: '2027-10-01',
  },
  market: {
    valuationDate: '2027-08-31',
    spot: 35.801,
    calendar: { holidays: ['2027-09-06'] },
    spotDate: '2027-09-01',
    rate: {
      type: 'zero',
      compounding: 'simple',
      dayCount: 'ACT/360',
      points: [
        { time: '2027-09-07', value: 0.01872 },
        { time: '2027-09-30', value: 0.0185 },
        { time: '2027-11-30', value: 0.01721 },
      ],
    },
    dividendYield: 0.015,
    volatility: {
      type: 'grid',
      slices: [
        {
          expiry: '2027-09-01',
          strikes,
          values: [0.9692, 0.8583, 0.7434, 0.6173, 0.5532, 0.4906, 0.447, 0.4306, 0.4554, 0.4982, 0.5412],
        },
        {
          expiry: '2027-09-14',
          strikes,
          values: [0.6459, 0.6039, 0.5607, 0.5188, 0.5005, 0.482, 0.4672, 0.452, 0.4333, 0.4237, 0.4235],
        },
        {
          expiry: '2027-09-30',
          strikes,
          values: [0.6063, 0.5741, 0.5432, 0.5146, 0.5013, 0.4897, 0.4767, 0.4676, 0.451, 0.4384, 0.432],
        },
        {
          expiry: '2027-10-29',
          strikes,
          values: [0.5617, 0.5389, 0.517, 0.4956, 0.4867, 0.4784, 0.4688, 0.4625, 0.4482, 0.4369, 0.4301],
        },
      ],
    },
  },
};

const TOUCH = {
  contract: {
    payoff: { type: 'cash', amount: 100 },
    maturity: '8D',
    barriers: [
      { type: 'single', upper: 105.75, knock: 'in' },
      { type: 'single', lower: 98.8, knock: 'out', rebate: { amount: 29 } },
    ],
  },
  market: {
    spot: 100,
    rate: 0,
    volatility: {
      type: 'heston',
      variance: 0.047,
      meanReversion: 2,
      longRunVariance: 0.035,
      volatilityOfVariance: 0.9,
      correlation: -0.6,
    },
  },
  greeks: [],
};

const PUT = {
  contract: {
    payoff: { type: 'vanilla', option: 'put', strike: 0.693922 },
    maturity: '2028-11-27T15:00:00Z',
    exercise: 'american',
  },
  market: {
    valuationDate: '2027-05-14T11:00:00Z',
    spot: 0.62731,
    rate: {
      type: 'discount',
      points: [
        { time: '2027-05-21', value: 0.99940911 },
        { time: '2027-06-14', value: 0.99737228 },
        { time: '2027-08-16', value: 0.99182087 },
        { time: '2027-11-15', value: 0.98341308 },
        { time: '2028-05-15', value: 0.96606113 },
        { time: '2029-05-14', value: 0.9310729 },
      ],
    },
    dividendYield: {
      type: 'zero',
      compounding: 'annual',
      points: [
        { time: '2027-05-21', value: 0.00278 },
        { time: '2027-06-14', value: 0.00289 },
        { time: '2027-08-16', value: 0.00222 },
        { time: '2027-11-15', value: 0.00135 },
        { time: '2028-05-15', value: 0.00061 },
        { time: '2029-05-14', value: -0.00049 },
      ],
    },
    volatility: {
      type: 'heston',
      variance: 0.0184,
      meanReversion: 2.55,
      longRunVariance: 0.027,
      volatilityOfVariance: 0.31,
      correlation: 0.37,
    },
  },
  greeks: [],
};

const WEEKLY = {
  contract: {
    payoff: { type: 'asset-or-nothing', option: 'call', strike: 5143.44 },
    maturity: '2027-05-10T15:00:00Z',
    barrier: { type: 'single', upper: 5551.72, knock: 'out', monitoring: { every: 'week', from: '2027-02-13' } },
  },
  market: {
    valuationDate: '2027-04-14T07:00:00Z',
    spot: 5429.1,
    dayCount: 'ACT/360',
    rate: [
      { until: '2027-04-21', value: 0.03813 },
      { until: '2027-05-14', value: 0.03842 },
    ],
    dividendYield: 0.015,
    volatility: 0.2595,
  },
  greeks: [],
};

function beside(request, tightening) {
  const found = price(request);
  return [found, price({ ...request, method: { type: 'auto', tolerance: found.method.tolerance / tightening } })];
}

test.each([
  ['gamma', 'that finer grids contradict', AMERICAN],
  ['rho', 'on grids that miss the price by a tolerance', DIGITAL],
  ['vega', "on three grids that step over a fit's ripples", live.overRipples],
])('a %s %s is within its bound', (greek, _, request) => {
  const [found, tight] = beside(request, 100);
  expect(Math.abs(found.greeks[greek] - tight.greeks[greek])).toBeLessThan(found.greekErrors[greek]);
});

// Its gamma needs the wide move of the spot, and its rho one grid more than the usual work allows.
test("an American's Greeks settle on a smile that starts overnight", () => {
  const { contract, market } = live.overnightAmerican;
  const move = 0.004 * market.spot;
  const [down, here, up] = [-move, 0, move].map((by) => {
    const moved = { ...market, spot: market.spot + by };
    return price({ contract, market: moved, method: { type: 'lattice', tolerance: 2e-4 }, greeks: [] }).price;
  });
  const { greeks, greekErrors, warnings } = price(live.overnightAmerican);
  expect(warnings).toEqual([]);
  expect(Math.abs(greeks.gamma - (up - 2 * here + down) / move ** 2)).toBeLessThan(greekErrors.gamma);
});

test.each([
  ["a touch under Heston's model", TOUCH],
  ["an American put under Heston's model", PUT],
  ['a weekly knock-out whose first two convolutions agree', WEEKLY],
])('the price of %s is within its bound', (_, request) => {
  const [found, tight] = beside(request, 20);
  expect(Math.abs(found.price - tight.price)).toBeLessThan(found.errorEstimate);
});

test.each([-1e-4, 0, 3e-4])('in and out add up to a digital struck %d from the barrier, soon after a slice', (gap) => {
  const smile = { atm: 0.07, riskReversal25: -0.007, butterfly25: 0.001 };
  const volatility = {
    type: 'fx-quotes',
    delta: 'spot',
    strangle: 'smile',
    slices: [0.75, 1].map((expiry) => ({ expiry, ...smile })),
  };
  const contract = { payoff: { type: 'digital', option: 'call', strike: 96.5 * (1 + gap), cash: 1 }, maturity: 0.84 };
  const [ins, outs, plain] = ['in', 'out', undefined].map((knock) =>
    price({
      contract: { ...contract, barrier: knock && { type: 'single', lower: 96.5, knock } },
      market: { spot: 100, rate: 0.02, volatility },
      greeks: [],
    }),
  );
  expect(Math.abs(ins.price + outs.price - plain.price)).toBeLessThan(ins.errorEstimate);
});
