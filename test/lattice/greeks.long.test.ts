import { describe, expect, it } from 'vitest';
import { GREEKS } from '../../src/api/request.ts';
import { expectAgreement } from '../allowance.ts';
import { analytic, CALL, expectGreek, lattice, MARKET, PUT } from './support.ts';

describe('all eight Greeks', () => {
  const corridor = { type: 'double', lower: 90, upper: 140 };
  it.each([
    ['mid-corridor', corridor, 110],
    ['a hair above the lower barrier', corridor, 90.000001],
    ['a hair under the upper barrier', corridor, 139.999999],
    ['a hair from knocking in', { ...corridor, knock: 'in' }, 90.000001],
    [
      'a hair from a moving barrier',
      { type: 'curved', lower: 90, upper: 140, lowerGrowth: 0.1, upperGrowth: -0.05 },
      90.000001,
    ],
    ['where few paths survive', { type: 'double', lower: 90, upper: 112 }, 100],
    ['once knocked in', { ...corridor, knock: 'in' }, 85],
  ])('match the series %s', (_, barrier, spot) => {
    const request = { contract: { payoff: CALL, maturity: 0.5, barrier }, market: { ...MARKET, spot } };
    const answer = lattice(request, GREEKS);
    for (const [greek, truth] of Object.entries(analytic(request, GREEKS).greeks)) {
      expectGreek(answer, greek, truth, 2e-3, greek === 'theta' ? 2e-3 : 1e-5);
    }
  });
});

// Forty years at a rate of 20% make a put perpetual, and that has a formula on both sides of its boundary.
describe('near the exercise boundary', () => {
  const market = { volatility: 0.2, rate: 0.2 };
  const contract = { payoff: PUT, maturity: 40, exercise: 'american' };
  const boundaryAt = (power) => (100 * power) / (1 + power);
  const held = (spot, { volatility, rate }) => {
    const power = (2 * rate) / volatility ** 2;
    return (100 - boundaryAt(power)) * (boundaryAt(power) / spot) ** power;
  };

  it.each([1.0003, 1.003])('the Greeks are those of holding on at %d times the boundary', (ratio) => {
    const spot = ratio * boundaryAt(10);
    const answer = lattice({ contract, market: { ...market, spot } }, GREEKS);
    const value = held(spot, market);
    const moved = (name, by) => held(spot, { ...market, [name]: 0.2 + by });
    expectAgreement(answer, { price: value });
    expectGreek(answer, 'delta', (-10 * value) / spot, 1e-4);
    expectGreek(answer, 'gamma', (110 * value) / spot ** 2, 3e-3);
    expectGreek(answer, 'vega', (moved('volatility', 1e-5) - moved('volatility', -1e-5)) / 2e-5, 2e-3, 0.02);
    expectGreek(answer, 'rho', (moved('rate', 1e-5) - moved('rate', -1e-5)) / 2e-5, 2e-3, 0.02);
    expectGreek(answer, 'volga', (moved('volatility', 1e-4) + moved('volatility', -1e-4) - 2 * value) / 1e-8, 0.02);
  });

  it('they are those of the payoff just inside it', () => {
    const { greeks } = lattice({ contract, market: { ...market, spot: 0.9997 * boundaryAt(10) } }, GREEKS);
    expect(GREEKS.map((greek) => greeks[greek] + 0)).toEqual([-1, 0, 0, 0, 0, 0, 0, 0]);
  });
});

it('American volga is not drowned by the noise of the exercise boundary', () => {
  const contract = { payoff: { ...CALL, strike: 91.04776 }, maturity: 1.131188, exercise: 'american' };
  const market = { spot: 100, volatility: 0.4839635, rate: 0.02446316, dividendYield: 0.02433895 };
  const at = (by) => lattice({ contract, market: { ...market, volatility: market.volatility + by } }, [], 1e-6).price;
  expectGreek(lattice({ contract, market }, ['volga']), 'volga', (at(0.02) + at(-0.02) - 2 * at(0)) / 4e-4, 0.03);
});

it.each([
  ['digital', 'rho', 'rate', { spot: 97, volatility: 0.25, rate: 0 }],
  ['asset-or-nothing', 'dividendRho', 'dividendYield', { spot: 103, volatility: 0.25, rate: 0.05, dividendYield: 0 }],
])('a bump that makes an American %s exercise reads nothing across its strike', (type, greek, name, market) => {
  const payoff = { type, option: market.spot < 100 ? 'put' : 'call', strike: 100 };
  const contract = { payoff, maturity: 1, exercise: 'american' };
  const at = (value) => lattice({ contract, market: { ...market, [name]: value } }).price;
  expectGreek(lattice({ contract, market }, [greek]), greek, (at(1e-3) - at(-1e-3)) / 2e-3, 0.02);
});

it('warns where a corridor is too narrow for gamma to be more than rounding', () => {
  const barrier = { type: 'double', lower: 99.9999, upper: 100.0001, rebate: { amount: 3 } };
  const { warnings } = lattice({ contract: { payoff: CALL, maturity: 1, barrier }, market: MARKET }, ['gamma']);
  expect(warnings.map(({ code }) => code)).toEqual(['gamma-unsettled']);
});
