import { describe, expect, it } from 'vitest';
import { expectAlike, priceAllowance } from '../allowance.ts';
import { ALL_GREEKS, by, CALL, hestonMarket, PUT } from './support.ts';

const CURVE = [
  { until: 0.3, value: 0.01 },
  { until: 0.7, value: 0.08 },
  { until: 1, value: -0.01 },
];

describe("the lattice under Heston's model", () => {
  it.each([
    [{}, {}, {}],
    [{ correlation: -1 }, {}, {}],
    [{ correlation: 1, volatilityOfVariance: 0.3 }, {}, { payoff: PUT }],
    [{ volatilityOfVariance: 0, variance: 0.2 }, {}, {}],
    [{ variance: 0 }, {}, { payoff: { ...CALL, type: 'digital' } }],
    [{ meanReversion: 0, volatilityOfVariance: 0.3 }, {}, {}],
    [{}, { rate: CURVE, dividends: [{ time: 0.5, proportion: 0.03 }] }, {}],
    [{}, { spotDate: '2D' }, { deliveryDate: 1.02, paymentDate: 1.1 }],
  ])('agrees with the Fourier integral for %o, %o and %o', (model, rest, terms) => {
    const [contract, market] = [{ payoff: CALL, ...terms }, hestonMarket(model, rest)];
    const answer = by('lattice', contract, market, ALL_GREEKS);
    expect(answer.errorEstimate).toBeLessThanOrEqual(answer.method.tolerance);
    expectAlike(answer, by('analytic', contract, market, ALL_GREEKS));
  });

  it.each([
    { payoff: PUT, exercise: 'american', barrier: { type: 'single', upper: 115 } },
    {
      payoff: { ...CALL, type: 'digital', strike: 113 },
      exercise: 'american',
      barrier: { type: 'single', upper: 113 },
    },
    { payoff: PUT, exercise: 'bermudan', exerciseTimes: [0.4, 0.8] },
    { payoff: CALL, barrier: { type: 'double', lower: 80, upper: 130, rebate: { amount: 5, paid: 'at-expiry' } } },
    {
      payoff: CALL,
      barriers: [
        { type: 'single', knock: 'in', upper: 110, monitoring: { count: 4 } },
        { type: 'single', knock: 'out', lower: 85 },
      ],
    },
  ])('agrees with constant volatility for %o when the variance stays put', (contract) => {
    const rest = { rate: CURVE, dividends: [{ time: 0.5, amount: 2 }] };
    const market = hestonMarket({ longRunVariance: 0.04, volatilityOfVariance: 0 }, rest);
    expectAlike(by('lattice', contract, market), by('auto', contract, { ...market, volatility: 0.2 }));
  });

  // Computed apart, on a fine implicit grid with extrapolation.
  it.each([
    {
      name: 'Kaiserslautern case 2',
      contract: { payoff: CALL, maturity: 5, barrier: { type: 'single', upper: 120 } },
      model: { variance: 0.09, meanReversion: 2, longRunVariance: 0.09, volatilityOfVariance: 1, correlation: -0.3 },
      rest: { rate: 0.05 },
      truth: [0.102916, 3e-5],
    },
    {
      name: 'Kaiserslautern case 4',
      contract: { payoff: CALL, barrier: { type: 'double', lower: 90, upper: 110 } },
      model: { variance: 0.04, meanReversion: 0.5, longRunVariance: 0.04, volatilityOfVariance: 1, correlation: 0 },
      rest: { rate: 0 },
      truth: [0.748702, 6e-5],
    },
    {
      name: "Ikonen and Toivanen's American put",
      contract: { payoff: { ...PUT, strike: 10 }, maturity: 0.25, exercise: 'american' },
      model: { variance: 0.0625, meanReversion: 5, longRunVariance: 0.16, volatilityOfVariance: 0.9, correlation: 0.1 },
      rest: { spot: 11, rate: 0.1 },
      truth: [0.213681, 7e-6],
    },
  ])('prices $name', ({ contract, model, rest, truth: [value, uncertainty] }) => {
    const answer = by('auto', contract, hestonMarket(model, { dividendYield: 0, ...rest }));
    expect(answer.warnings).toEqual([]);
    expect(Math.abs(answer.price - value)).toBeLessThanOrEqual(priceAllowance(answer) + uncertainty);
  });

  it('allows a digital ten times the error by default', () => {
    const barrier = { type: 'single', lower: 80 };
    expect(by('auto', { payoff: { type: 'cash', amount: 1 }, barrier }, hestonMarket()).method.tolerance).toBe(1e-4);
  });
});
