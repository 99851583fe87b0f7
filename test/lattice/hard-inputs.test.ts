import { describe, expect, it } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { expectAgreement } from '../allowance.ts';
import DECEPTIVE from './deceptive.json' with { type: 'json' };
import { analytic, CALL, lattice, MARKET, PUT } from './support.ts';

const HOUR = 1 / 8760;
const step = (...periods) => ({ type: 'step', periods });

// No path stays in the corridor for long enough to discount. Two in three knock in first, and exercise for 5.
it('a knock-in inside a hairline knock-out corridor takes little work', () => {
  const barriers = [
    { type: 'single', lower: 99.999995, knock: 'in' },
    { type: 'double', lower: 99.99999, upper: 100.00001, rebate: { amount: 1 } },
  ];
  const contract = { payoff: { ...PUT, strike: 105 }, maturity: 0.5, exercise: 'american', barriers };
  expect(price({ contract, market: MARKET, greeks: [] }, { workLimit: 1e5 }).price).toBeCloseTo((2 * 5 + 1) / 3, 4);
});

describe('hard Europeans match the series', () => {
  it.each([
    [
      'a forward that ends on the barrier at 0.1% volatility',
      { barrier: { type: 'single', upper: 104, rebate: { amount: 1 } } },
      { volatility: 0.001 },
    ],
    [
      'a spot in the layer that a strong drift leaves at a barrier',
      { barrier: { type: 'single', lower: 99.999 } },
      { volatility: 0.001 },
    ],
    ['160% for 30 years', { maturity: 30, barrier: { type: 'single', lower: 50, knock: 'in' } }, { volatility: 1.6 }],
    ['a second', { maturity: HOUR / 3600, barrier: { type: 'double', lower: 99.995, upper: 100.01 } }, {}],
    [
      'a hairline corridor',
      { barrier: { type: 'double', lower: 99.9999, upper: 100.0002, rebate: { amount: 3, paid: 'at-expiry' } } },
      {},
    ],
    ['a very wide corridor', { barrier: { type: 'double', lower: 1e-6, upper: 1e9 } }, {}],
    ['a strike on the barrier', { barrier: { type: 'single', lower: 90 }, payoff: { ...CALL, strike: 90 } }, {}],
    [
      'barriers that all but meet',
      { barrier: { type: 'curved', lower: 90, upper: 110, lowerGrowth: 0.2, rebate: { amount: 2 } } },
      { volatility: 0.02 },
    ],
    [
      'a window of an hour',
      { barrier: step({ until: 0.5 }, { until: 0.5 + HOUR, lower: 95, upper: 110 }, { until: 1 }) },
      {},
    ],
    [
      'a window of a millisecond',
      { barrier: step({ until: 0.5 }, { until: 0.5 + HOUR / 3.6e6, lower: 95 }, { until: 1 }) },
      {},
    ],
    [
      'corridors that do not overlap',
      { barrier: { ...step({ until: 0.5, upper: 110 }, { until: 1, lower: 120 }), rebate: { amount: 4 } } },
      {},
    ],
    [
      'a short last period at a high volatility, where the far edge holds huge values',
      {
        maturity: 15,
        barrier: { ...step({ until: 14.999, lower: 92, upper: 106 }, { until: 15, lower: 13 }), knock: 'in' },
      },
      { volatility: 1.43 },
    ],
  ])('%s', (_, terms, market) => {
    const request = { contract: { payoff: CALL, maturity: 1, ...terms }, market: { ...MARKET, ...market } };
    const answer = lattice(request);
    expectAgreement(answer, analytic(request));
    expect(answer.errorEstimate).toBeLessThanOrEqual(1e-4);
  });
});

describe('the bound covers a far tighter solve', () => {
  const covers = (request) => {
    const answer = lattice(request);
    expect(answer.errorEstimate).toBeLessThanOrEqual(answer.method.tolerance);
    expectAgreement(answer, lattice(request, [], answer.method.tolerance / 20), request);
  };

  it.each(DECEPTIVE)('for $name', covers);

  it('for an American whose value jumps at fixings in the money', () => {
    const barrier = { type: 'single', lower: 90, monitoring: { count: 3 }, rebate: { amount: 35 } };
    covers({
      contract: { payoff: { ...PUT, strike: 112 }, maturity: 1, exercise: 'american', barrier },
      market: MARKET,
    });
  });
});

it('refuses, rather than stalls on, a drift of thousands of standard deviations past a barrier', () => {
  const contract = { payoff: CALL, maturity: 5, barrier: { type: 'single', upper: 2e5 } };
  const request = { contract, market: { spot: 100, volatility: 1e-4, rate: 1.9 }, method: { type: 'lattice' } };
  expect(() => price(request, { workLimit: 1e7 })).toThrow(/limit|memory/);
});

it.each([
  [1e-34, 0.2, /contract\/maturity/],
  [1e-15, 1e-4, /double precision/],
])('refuses %d years at a volatility of %d, in which no grid could see the spot move', (maturity, volatility, why) => {
  const contract = { payoff: { type: 'digital', option: 'put', strike: 100 }, maturity };
  expect(() => lattice({ contract, market: { ...MARKET, volatility } })).toThrow(why);
});
