import { describe, expect, it } from 'vitest';
import { priceAllowance } from '../allowance.ts';
import { analytic, CALL, cirMarket, DIGITAL, expectRight, frozenMarket, lattice, PUT } from './helpers.ts';

const step = (periods, rest = {}) => ({ type: 'step', periods, ...rest });

describe('hard inputs at a frozen rate', () => {
  it.each([
    ['a spot 1e-6 from a barrier', { payoff: CALL, barrier: { type: 'single', lower: 100 - 1e-6 } }],
    ['three seconds', { payoff: PUT, maturity: 1e-7 }],
    ['thirty years', { payoff: CALL, maturity: 30, barrier: { type: 'single', lower: 60 } }],
    ['a volatility of 160%', { payoff: CALL, maturity: 3 }, { volatility: 1.6 }],
    ['a volatility of 0.1%', { payoff: DIGITAL }, { volatility: 0.001, rate: 0.05 }],
    [
      'carry that just reaches a barrier',
      { payoff: CALL, barrier: { type: 'single', upper: 106.3 } },
      { volatility: 0.002 },
    ],
    [
      'a hairline corridor',
      { payoff: PUT, barrier: { type: 'double', lower: 99.999, upper: 100.001, rebate: { amount: 3 } } },
    ],
    [
      'a period of an hour',
      { payoff: CALL, barrier: step([{ until: 0.5 }, { until: 0.5001, lower: 99, upper: 101 }, { until: 1 }]) },
    ],
    [
      'a barrier that is sure to be hit',
      { payoff: CALL, barrier: step([{ until: 0.5 }, { until: 1, lower: 2000 }], { rebate: { amount: 5 } }) },
    ],
    ['a barrier that races in', { payoff: CALL, barrier: { type: 'curved', lower: 5, lowerGrowth: 3 } }],
    ['a strike of zero', { payoff: { ...CALL, strike: 0 } }],
    ['a rate of zero', { payoff: PUT }, { rate: 0 }],
    [
      'a digital beside a knot of the grid',
      { payoff: { ...DIGITAL, strike: 97.72 }, maturity: 0.5 },
      { volatility: 0.1735, dividendYield: 0.02 },
    ],
  ])('prices %s', (_, contract, changes = {}) => {
    const market = frozenMarket(changes);
    expectRight(lattice(contract, market), analytic(contract, market).price, 1e-9);
  });

  it('lets a dividend wipe out the spot', () => {
    const market = frozenMarket({ dividends: [{ time: 0.5, amount: 5000 }] });
    expectRight(lattice({ payoff: PUT }, market), 100 * Math.exp(-0.06));
    expectRight(lattice({ payoff: PUT, exercise: 'american' }, market), 100 * Math.exp(-0.03));
  });

  it('pays a digital call whose strike is its barrier, as a one-touch does', () => {
    const contract = { payoff: DIGITAL, exercise: 'american', barrier: { type: 'single', upper: 105 } };
    const barrier = { ...contract.barrier, rebate: { amount: DIGITAL.cash } };
    const touch = lattice(
      { payoff: { type: 'cash', amount: 0 }, barrier },
      { ...frozenMarket(), rateModel: undefined },
    );
    expectRight(lattice(contract, frozenMarket()), touch.price);
  });

  it.each(['european', 'american'])('needs no fine grid for daily fixings with %s exercise', (exercise) => {
    const contract = { payoff: PUT, exercise, barrier: { type: 'single', upper: 115, monitoring: { count: 252 } } };
    const answer = lattice(contract, frozenMarket(), { tolerance: 5e-3 });
    const truth = lattice(contract, { ...frozenMarket(), rateModel: undefined }, { tolerance: 5e-4 });
    expect(answer.method.spaceSteps).toBeLessThan(400);
    expect(Math.abs(answer.price - truth.price)).toBeLessThanOrEqual(priceAllowance(answer));
  });

  it('warns with a true bound where the work runs out', () => {
    const contract = { payoff: CALL, barrier: { type: 'double', lower: 99.99, upper: 105.13 } };
    const market = frozenMarket({ volatility: 1e-4, rate: 0.05 });
    const answer = lattice(contract, market, { tolerance: 1e-6 });
    expect(answer.warnings.map(({ code }) => code)).toEqual(['tolerance-not-met']);
    expect(Math.abs(answer.price - analytic(contract, market).price)).toBeLessThanOrEqual(answer.errorEstimate);
    expect(answer.errorEstimate).toBeLessThan(0.05);
  });
});

describe('hard rates', () => {
  it('stays stable at full correlation with a wild rate that never reverts', () => {
    const market = cirMarket({ meanReversion: 0, volatility: 3, correlation: 1 });
    const answer = lattice({ payoff: PUT, maturity: 30 }, market, { tolerance: 1e-2 });
    expect(answer.errorEstimate).toBeLessThanOrEqual(1e-2);
    expect(answer.price).toBeLessThan(100);
  });

  it('stays stable where an American is exercised on lines whose drift swamps the diffusion', () => {
    const barrier = { type: 'double', lower: 75, upper: 125, rebate: { amount: 3 } };
    const contract = {
      payoff: { ...DIGITAL, option: 'put', strike: 88.5 },
      maturity: 3,
      exercise: 'american',
      barrier,
    };
    const market = cirMarket({ longRunRate: 0.036, volatility: 0.5, correlation: -1 }, { volatility: 0.17, rate: 0.1 });
    expect(lattice(contract, market, { tolerance: 0.2 }).warnings).toEqual([]);
  });

  it('keeps its bound in a narrow corridor at full correlation, where the rate lines converge slowly', () => {
    const barrier = { type: 'double', lower: 94.3163, upper: 107.2552, rebate: { amount: 3 } };
    const contract = { payoff: { ...DIGITAL, option: 'put', strike: 88.99 }, barrier };
    const model = { meanReversion: 0.3, longRunRate: 0.053354, volatility: 0.5, correlation: -1 };
    const market = cirMarket(model, { volatility: 0.12979, rate: 0.046184, dividends: [{ time: 0.3, amount: 2 }] });
    const [loose, tight] = [1e-2, 3e-4].map((tolerance) => lattice(contract, market, { tolerance }));
    expect(Math.abs(loose.price - tight.price)).toBeLessThanOrEqual(priceAllowance(loose));
  });

  it('never exercises a put early while the rate is stuck at zero', () => {
    const market = cirMarket({ longRunRate: 0 }, { rate: 0 });
    expectRight(lattice({ payoff: PUT, exercise: 'american' }, market), analytic({ payoff: PUT }, market).price);
  });
});
