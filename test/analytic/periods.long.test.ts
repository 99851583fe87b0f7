import { describe, expect, it } from 'vitest';
import { GREEKS } from '../../src/api/request.ts';
import { normalCdf } from '../../src/numerics/normal.ts';
import { analytic, CALL, MARKET, planOf, solve, split, taskOf } from './contracts.ts';

const step = (periods, terms = {}) => ({ type: 'step', periods, ...terms });
const NO_TOUCH = { type: 'cash', amount: 1 };

describe('several periods', () => {
  // The papers' contracts, with true values from a separate quadrature that a fine grid confirmed to 1e-8.
  const market = { spot: 100, volatility: 0.3, rate: 0.03 };
  const sixteen = Array.from({ length: 16 }, (_, i) => ({ until: (i + 1) / 8, lower: 70 - i, upper: 130 + i }));
  const narrowing = [
    { until: 0.25, lower: 70, upper: 130 },
    { until: 0.5, lower: 75, upper: 125 },
  ];
  const early = [
    { until: 0.125, lower: 75, upper: 125 },
    { until: 0.25, lower: 70, upper: 130 },
  ];
  it.each([
    { option: 'put', strike: 100, maturity: 0.5, barrier: step(narrowing), truth: 3.19407994908 },
    { option: 'put', strike: 110, maturity: 2, barrier: step(sixteen), truth: 6.18885630778 },
    {
      option: 'call',
      strike: 120,
      maturity: 0.5,
      barrier: { type: 'early-ending', periods: early },
      truth: 1.61648251895,
    },
  ])('price the $option at $strike', ({ option, strike, maturity, barrier, truth }) => {
    const { price } = analytic({ payoff: { type: 'vanilla', option, strike }, maturity, barrier }, market);
    expect(Math.abs(price - truth)).toBeLessThan(1e-8);
  });

  it('give the closed form and its Greeks for 1,000 periods that differ by rounding alone', () => {
    const rebate = { amount: 2 };
    const periods = Array.from({ length: 1000 }, (_, i) => ({
      until: (i + 1) / 1000,
      lower: 85 + (i % 2) * 1e-13,
      upper: 130,
    }));
    const contract = { payoff: CALL, maturity: 1, barrier: step(periods, { rebate }) };
    expect(planOf({ contract, market: MARKET }).task.timeline.intervals).toHaveLength(1000);
    const greeks = ['delta', 'gamma', 'theta', 'vega', 'vanna', 'volga'];
    const carried = analytic(contract, MARKET, greeks);
    const exact = analytic({ ...contract, barrier: { type: 'double', lower: 85, upper: 130, rebate } }, MARKET, greeks);
    expect(Math.abs(carried.price - exact.price)).toBeLessThan(carried.errorEstimate);
    expect(carried.errorEstimate).toBeLessThan(1e-9 * MARKET.spot);
    for (const greek of greeks) expect(carried.greeks[greek] / exact.greeks[greek], greek).toBeCloseTo(1, 4);
  });

  it('run a volatility curve on its own clock', () => {
    // Without rates, only the total variance matters.
    const contract = {
      payoff: CALL,
      maturity: 2,
      barrier: { type: 'double', lower: 70, upper: 150, rebate: { amount: 3 } },
    };
    const volatility = [
      { until: 0.5, value: 0.4 },
      { until: 1, value: 0.001 },
      { until: 2, value: 0.1 },
    ];
    const curve = analytic(contract, { spot: 100, rate: 0, volatility });
    const flat = analytic(contract, { spot: 100, rate: 0, volatility: Math.sqrt((0.08 + 5e-7 + 0.01) / 2) });
    expect(Math.abs(curve.price - flat.price)).toBeLessThan(Math.min(curve.errorEstimate, 1e-9 * 100));
  });

  it('find a narrow window that lasts a third of a second', () => {
    const [lower, upper, length] = [104, 104.05, 1e-8];
    const periods = [{ until: 0.3, lower: 1 }, { until: 0.5 }, { until: 0.5 + length, lower, upper }, { until: 1 }];
    const { price } = analytic(
      { payoff: NO_TOUCH, maturity: 1, barrier: step(periods) },
      { spot: 100, volatility: 0.25, rate: 0 },
    );
    // Each barrier takes the paths within the mean of a Brownian maximum, σ√(2t/π), on top of those outside.
    const eaten = 0.25 * Math.sqrt((2 * length) / Math.PI);
    const below = (logLevel) => normalCdf((logLevel + 0.25 ** 2 / 4) / (0.25 * Math.SQRT1_2));
    expect(price / (below(Math.log(upper / 100) - eaten) - below(Math.log(lower / 100) + eaten))).toBeCloseTo(1, 7);
  });

  it("lose none of a digital's tail beside a short last stage", () => {
    const payoff = { type: 'digital', option: 'call', strike: 104 };
    const task = taskOf({
      contract: { payoff, maturity: 0.01, barrier: { type: 'single', upper: 130 } },
      market: MARKET,
    });
    const carried = solve({ ...task, timeline: split(task.timeline, 0.9999) });
    expect(Math.abs(carried.price - solve(task).price)).toBeLessThan(1e-15);
  });

  it('pay the rebate when a period starts with the spot outside it', () => {
    const barrier = step([{ until: 0.5 }, { until: 1, lower: 1e6 }], { rebate: { amount: 7 } });
    expect(analytic({ payoff: CALL, maturity: 1, barrier }).price).toBeCloseTo(7 * Math.exp(-0.5 * MARKET.rate), 12);
  });
});

describe('many spots', () => {
  const periods = [
    { until: 0.01, lower: 80, upper: 125 },
    { until: 0.4, lower: 85 },
    { until: 1, upper: 140 },
  ];
  it.each([
    step(periods, { rebate: { amount: 2 } }),
    step(periods, { knock: 'in' }),
    { type: 'double', lower: 80, upper: 125, rebate: { amount: 1, paid: 'at-expiry' } },
  ])('get what each would get alone, under %j', (barrier) => {
    const plan = (spot) =>
      planOf({ contract: { payoff: CALL, maturity: 1, barrier }, market: { ...MARKET, spot }, greeks: GREEKS });
    const spots = [100, 80.0001, 124.9, 91];
    plan(100)
      .solveSpots(spots)
      .forEach((shared, index) => {
        const alone = plan(spots[index]).solve();
        expect(Math.abs(shared.price - alone.price)).toBeLessThan(
          shared.errorEstimate + Math.min(alone.errorEstimate, 1e-9 * spots[index]),
        );
        expect(shared.errorEstimate).toBeLessThan(1e-9 * spots[index]);
        for (const greek of GREEKS) {
          expect(shared.greeks[greek], greek).toBeCloseTo(
            alone.greeks[greek],
            greek === 'volga' ? 1 : ['delta', 'gamma', 'theta'].includes(greek) ? 8 : 6,
          );
        }
      });
  });
});

describe('the method', () => {
  const contract = { payoff: CALL, maturity: 1, barrier: { type: 'single', lower: 90 } };
  const rateModel = { type: 'cir', meanReversion: 1, longRunRate: 0.05, volatility: 0.1, correlation: 0 };
  const late = { type: 'early-ending', periods: [{ until: 50, lower: 90 }] };
  it.each([
    ['early exercise', { exercise: 'bermudan', exerciseTimes: [0.5] }, {}],
    ['discrete monitoring', { barrier: { ...contract.barrier, monitoring: { count: 4 } } }, {}],
    ['cash dividends', {}, { dividends: [{ time: 0.5, amount: 1 }] }],
    ['a random rate', {}, { rateModel }],
    ['overflow', { maturity: 100, barrier: late }, { volatility: 5 }],
  ])('refuses %s', (reason, terms, market) => {
    expect(() => analytic({ ...contract, ...terms }, { ...MARKET, ...market })).toThrow(reason);
  });

  it('reports rising progress through the price and its bumps', () => {
    const shares = [];
    const barrier = step([
      { until: 0.3, lower: 90 },
      { until: 0.6, lower: 80 },
      { until: 1, lower: 85 },
    ]);
    const request = { contract: { ...contract, barrier }, market: MARKET, greeks: ['vega'] };
    planOf(request, { progress: (share) => shares.push(share) }).solve();
    expect(shares).toEqual([1, 2, 3, 4, 5, 6].map((dates) => dates / 6));
  });
});
