import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { requestWith } from '../contract/requests.ts';
import { expectBuckets } from '../portfolio/repricing.ts';
import { CARRY, dailyCurve, DOUBLE_NO_TOUCH, FRIDAY, impliedThrough, priced, WEDNESDAY } from './weighted-markets.ts';

const QUOTES = [
  [7, 0.24],
  [21, 0.2],
];
const PUT = { type: 'vanilla', option: 'put', strike: 100 };
const LATTICE = { type: 'lattice' };
const ONE_TOUCH = {
  payoff: { type: 'cash', amount: 0 },
  barrier: { type: 'single', upper: 103, rebate: { amount: 1, paid: 'at-hit' } },
};
const FLAT = {
  type: 'svi',
  slices: QUOTES.map(([days, value]) => ({
    expiry: `${days}D`,
    a: (value ** 2 * days) / 365,
    b: 0,
    rho: 0,
    m: 0,
    sigma: 0.1,
  })),
};
const smiles = (more = {}) => ({
  type: 'fx-quotes',
  delta: 'forward',
  strangle: 'smile',
  slices: QUOTES.map(([days, atm]) => ({ expiry: `${days}D`, atm, riskReversal25: -0.015, butterfly25: 0.005 })),
  ...more,
});
const STOCHASTIC = {
  mixing: 0.7,
  variance: 0.04,
  longRunVariance: 0.04,
  meanReversion: 2,
  volatilityOfVariance: 0.8,
  correlation: -0.4,
};

/** `slack` is for the least volatility of `dailyCurve`. */
function expectAlike(found, expected, slack = 0) {
  const apart = (one, other, bounds, name) => expect(Math.abs(one - other), name).toBeLessThanOrEqual(bounds);
  apart(found.price, expected.price, found.errorEstimate + expected.errorEstimate + slack * expected.price, 'price');
  for (const [greek, value] of Object.entries<number>(expected.greeks)) {
    apart(
      found.greeks[greek],
      value,
      found.greekErrors[greek] + expected.greekErrors[greek] + 20 * slack * Math.abs(value),
      greek,
    );
  }
}

describe.each([WEDNESDAY, FRIDAY])('with weekends that weigh 0, from %s', (valuationDate) => {
  const market = { valuationDate, dayWeights: { weekend: 0 }, volatility: impliedThrough(QUOTES) };
  const daily = { valuationDate, volatility: dailyCurve(market, QUOTES, 25) };
  const weekendOnly = [{ until: '2026-06-19' }, { until: '2026-06-21', upper: 101 }, { until: '25D' }];

  it.each([
    ['a double no-touch', DOUBLE_NO_TOUCH, {}],
    ['a one-touch', ONE_TOUCH, {}],
    ['a knock-in', { payoff: PUT, barrier: { type: 'single', knock: 'in', upper: 102 } }, {}],
    ['a curved barrier', { barrier: { type: 'curved', lower: 97, lowerGrowth: 0.2 } }, {}],
    ['a barrier of one weekend', { barrier: { type: 'step', periods: weekendOnly } }, {}],
    ['fixings on every day', { barrier: { type: 'single', lower: 97, monitoring: { count: 25 } } }, {}],
    ['an American', { payoff: PUT, exercise: 'american' }, {}],
    [
      'exercise and a dividend on a Saturday',
      { exercise: 'bermudan', exerciseTimes: ['2026-06-20'] },
      { dividends: [{ time: '2026-06-21', amount: 2 }] },
    ],
  ])('%s is worth what it is on a forward curve, and on a flat surface', (_name, terms, more) => {
    const contract = { ...terms, maturity: '25D' };
    const found = priced(contract, { ...market, ...more }, ['delta', 'gamma', 'theta', 'vega', 'rho']);
    expect(found.warnings).toEqual([]);
    expectAlike(found, priced(contract, { ...daily, ...more }, ['delta', 'gamma']), 5e-7);
    if (!more.dividends)
      expectAlike(priced(contract, { ...market, volatility: FLAT }, Object.keys(found.greeks), LATTICE), found);
  });

  it('an American digital is a one-touch', () => {
    const digital = { payoff: { type: 'digital', option: 'call', strike: 103, cash: 1 }, exercise: 'american' };
    const [found, expected] = [digital, ONE_TOUCH].map((terms) =>
      priced({ ...terms, maturity: '25D' }, market, ['delta']),
    );
    expectAlike(found, expected);
  });

  it.each([
    ['local', smiles()],
    ['stochastic-local', smiles({ stochastic: STOCHASTIC })],
  ])('%s volatility reprices its smile, and Monte Carlo agrees at a barrier', (_name, volatility) => {
    for (const maturity of ['4D', '11D', '21D']) {
      const contract = { payoff: { ...PUT, strike: 98 }, maturity };
      const found = priced(contract, { ...market, volatility }, [], LATTICE);
      expect(found.warnings).toEqual([]);
      expectAlike(found, priced(contract, { ...market, volatility: smiles() }));
    }
    const [grid, paths] = [LATTICE, { type: 'monte-carlo', paths: 160_000 }].map((method) =>
      priced({ ...DOUBLE_NO_TOUCH, maturity: '11D' }, { ...market, volatility }, [], method),
    );
    expect(Math.abs(grid.price - paths.price)).toBeLessThan(3.5 * paths.standardError);
  });

  it.each([impliedThrough(QUOTES), smiles()])('buckets on $type quotes are those of whole requests', (volatility) => {
    const rate = {
      type: 'zero',
      points: [
        { time: '1W', value: 0.05 },
        { time: '1M', value: 0.06 },
      ],
    };
    const whole = requestWith({ ...DOUBLE_NO_TOUCH, maturity: '16D' }, { ...CARRY, ...market, volatility, rate });
    expectBuckets(whole.contract, whole.market, ['vega', 'rho'], 1e-6);
  });
});

it('the leverage of one clock is not taken for that of another', () => {
  const volatility = smiles({ stochastic: STOCHASTIC });
  for (const dayWeights of [undefined, { weekend: 0.2 }, { weekend: 3 }]) {
    const [contract, market] = [
      { payoff: PUT, maturity: '10D' },
      { valuationDate: FRIDAY, dayWeights },
    ];
    expectAlike(priced(contract, { ...market, volatility }), priced(contract, { ...market, volatility: smiles() }));
  }
});

it('without carry, a continuous barrier cannot tell weights that keep the total variance', () => {
  const weights = fc.record({ weekend: fc.constantFrom(0, 0.01, 3), holiday: fc.constantFrom(0, 0.5) });
  const dating = fc.record({
    valuationDate: fc.constantFrom(FRIDAY, '2026-07-24', '2026-10-30T17:00:00+09:00'),
    dayCount: fc.constantFrom('ACT/365F', 'ACT/360', '30/360'),
    calendar: fc.constant({ holidays: ['2026-06-15', '2026-07-31', '2026-11-03'] }),
  });
  fc.assert(
    fc.property(weights, dating, fc.integer({ min: 5, max: 400 }), (dayWeights, dates, days) => {
      const [contract, market] = [
        { ...DOUBLE_NO_TOUCH, maturity: `${days}D` },
        { ...dates, volatility: 0.08, rate: 0.04, dividendYield: 0.04 },
      ];
      const [found, expected] = [dayWeights, undefined].map((each) =>
        priced(contract, { ...market, dayWeights: each }, ['delta', 'gamma', 'vega', 'volga']),
      );
      expectAlike(found, expected);
    }),
    { seed: 1, numRuns: 30 },
  );
});

describe('without carry, a fixing on a day that weighs 0 only repeats the one before', () => {
  const market = { valuationDate: WEDNESDAY, rate: 0.03, dividendYield: 0.03, dayWeights: { weekend: 0 } };

  it.each([0.2, FLAT])('under %j', (volatility) => {
    const [daily, open] = [{ count: 23 }, { every: 'business-day' }].map((monitoring) =>
      priced(
        { ...DOUBLE_NO_TOUCH, maturity: '23D', barrier: { ...DOUBLE_NO_TOUCH.barrier, monitoring } },
        { ...market, volatility },
        ['delta', 'vega'],
      ),
    );
    expect(daily.warnings).toEqual([]);
    expectAlike(daily, open);
  });
});

it('a one-touch far from its barrier has settled Greeks', () => {
  const contract = { ...ONE_TOUCH, maturity: '9D', barrier: { ...ONE_TOUCH.barrier, upper: 104 } };
  const market = { valuationDate: WEDNESDAY, volatility: 0.06, dayWeights: { weekend: 0 } };
  expect(priced(contract, market, ['delta', 'gamma', 'vega', 'theta', 'rho']).warnings).toEqual([]);
});

it('the bound holds where a slight carry all but repeats a fixing', () => {
  const contract = {
    ...DOUBLE_NO_TOUCH,
    maturity: '23D',
    barrier: { ...DOUBLE_NO_TOUCH.barrier, monitoring: { count: 23 } },
  };
  const market = { valuationDate: WEDNESDAY, volatility: 0.2, rate: 0.03, dayWeights: { weekend: 0 } };
  expectAlike(...[0.03 + 1e-8, 0.03].map((dividendYield) => priced(contract, { ...market, dividendYield })));
});
