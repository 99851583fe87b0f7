import { describe, expect, it } from 'vitest';
import { price, priceScenarios } from '../../src/pricing/index.ts';
import { priceAllowance } from '../allowance.ts';
import { analytic, CALL, cirMarket, DIGITAL, frozenMarket, lattice, PUT } from './helpers.ts';

const GREEKS = ['delta', 'gamma', 'vega', 'theta', 'rho', 'dividendRho', 'vanna', 'volga'];

const expectClose = (value, truth, share, name = '') =>
  expect(Math.abs(value - truth), name).toBeLessThanOrEqual(share * Math.abs(truth));

const spotsFrom = (first, gap, count) => Array.from({ length: count }, (_, index) => first + gap * index);

const ladder = (contract, market, spots, options?) =>
  priceScenarios({ contract, market, spots, greeks: ['delta', 'gamma', 'theta'] }, options).results;

describe('Greeks under a CIR rate', () => {
  it.each([
    ['a knock-out', { type: 'curved', lower: 85, upper: 150, lowerGrowth: 0.05 }],
    ['a knock-in', { type: 'single', knock: 'in', lower: 92 }],
    ['a hair from a barrier', { type: 'single', lower: 99.9999, rebate: { amount: 1 } }],
  ])('are the constant-rate ones when the rate is frozen: %s', (name, barrier) => {
    const greeks = name.includes('hair') ? ['delta', 'gamma', 'vega', 'rho'] : GREEKS;
    const market = frozenMarket({ dividendYield: 0.02 });
    const truth = analytic({ payoff: CALL, barrier }, market, greeks).greeks;
    const answer = lattice({ payoff: CALL, barrier }, market, { greeks }).greeks;
    for (const greek of greeks) expectClose(answer[greek], truth[greek], 3e-3, greek);
  });

  it.each([0.06, 0])('move as the price does when today’s rate of %d or the time moves', (rate) => {
    const contract = { payoff: PUT, barrier: { type: 'single', upper: 125 } };
    const at = (shift, maturity = 1) =>
      lattice({ ...contract, maturity }, cirMarket({ correlation: 0.6 }, { rate: rate + shift }), { tolerance: 2e-5 })
        .price;
    const { greeks } = lattice(contract, cirMarket({ correlation: 0.6 }, { rate }), { greeks: ['rho', 'theta'] });
    // Near r = 0 a chord's slope is a series in the root of its length, which this extrapolates to nothing.
    const chord = (length) => (at(length) - at(0)) / length;
    const rho = 3 * chord(0.0005) - 3 * chord(0.002) + chord(0.0045);
    expectClose(greeks.rho, rho, 3e-3, 'rho');
    expectClose(greeks.theta, (at(0, 0.99) - at(0, 1.01)) / 0.02, 5e-3, 'theta');
  });

  it.each([{ exercise: 'american' }, { exercise: 'bermudan', exerciseTimes: [0.25, 0.5] }])(
    'have a volga that is no noise with %o',
    (rights) => {
      const contract = { payoff: { ...PUT, strike: 115 }, ...rights };
      const at = (volatility) => lattice(contract, frozenMarket({ volatility }), { tolerance: 2e-4 }).price;
      const { volga } = lattice(contract, frozenMarket(), { greeks: ['volga'] }).greeks;
      expectClose(volga, (at(0.26) - 2 * at(0.25) + at(0.24)) / 1e-4, 0.03);
    },
  );

  it('have a theta that holds beside the exercise boundary', () => {
    const market = cirMarket({ longRunRate: 0.06, volatility: 0.1 }, { spot: 78 });
    const at = (maturity, greeks = []) => lattice({ payoff: PUT, exercise: 'american', maturity }, market, { greeks });
    expectClose(at(1, ['theta']).greeks.theta, (at(0.95).price - at(1.05).price) / 0.1, 0.1);
  });

  it('leave the price as it is without them', () => {
    const request = [{ payoff: PUT }, cirMarket()];
    expect(lattice(...request, { greeks: GREEKS }).price).toBe(lattice(...request).price);
  });

  it('are those of the payoff where an American is exercised', () => {
    const answer = lattice({ payoff: PUT, exercise: 'american' }, cirMarket({}, { spot: 50 }), { greeks: GREEKS });
    expect(answer.price).toBeCloseTo(50, 9);
    for (const greek of GREEKS) expect(answer.greeks[greek], greek).toBeCloseTo(greek === 'delta' ? -1 : 0, 6);
  });

  it.each([
    ['a digital a week from expiry', { payoff: DIGITAL, maturity: 0.02 }, spotsFrom(101, 0.1, 81), 2],
    [
      'a call by its barrier',
      { payoff: CALL, maturity: 0.05, barrier: { type: 'single', upper: 110 } },
      spotsFrom(102, 0.1, 79),
      1,
    ],
    ['an American put', { payoff: PUT, maturity: 0.25, exercise: 'american' }, spotsFrom(90, 0.25, 81), 1],
  ])('have a gamma that does not ring for %s', (_, contract, spots, mostTurns) => {
    const answers = ladder(contract, cirMarket({ volatility: 0.5, correlation: 0.9 }), spots);
    const gammas = answers.map(({ greeks }) => greeks.gamma);
    const rises = gammas.slice(1).map((gamma, index) => gamma > gammas[index]);
    expect(rises.filter((rise, index) => index > 0 && rise !== rises[index - 1]).length).toBeLessThanOrEqual(mostTurns);
    const largest = Math.max(...gammas.map(Math.abs));
    for (let index = 1; index < spots.length - 1; index++) {
      const slope = (answers[index + 1].greeks.delta - answers[index - 1].greeks.delta) / (spots[2] - spots[0]);
      expect(Math.abs(gammas[index] - slope)).toBeLessThan(2e-3 * largest);
    }
  });
});

describe('a ladder of spots', () => {
  const contract = { payoff: PUT, maturity: 1, barrier: { type: 'double', lower: 70, upper: 140 } };

  it('agrees with each spot priced alone', () => {
    const spots = spotsFrom(70.5, 0.7, 100);
    const answers = ladder(contract, cirMarket(), spots);
    for (const index of [0, 33, 99]) {
      const alone = lattice(contract, cirMarket({}, { spot: spots[index] }));
      const gap = Math.abs(answers[index].price - alone.price);
      expect(gap).toBeLessThanOrEqual(priceAllowance(answers[index], alone));
    }
    expect(answers.flatMap(({ warnings }) => warnings)).toEqual([]);
    expect(new Set(answers.map(({ method }) => JSON.stringify(method))).size).toBe(1);
  });
});

describe('progress', () => {
  it('rises, and stops the work by throwing', () => {
    const shares = [];
    const progress = (share) => {
      if (shares.push(share) === 5) throw new Error('cancelled');
    };
    const request = { contract: { payoff: PUT, maturity: 2, exercise: 'american' }, market: cirMarket() };
    expect(() => price(request, { progress })).toThrow('cancelled');
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares[4]).toBeLessThan(1);
  });
});
