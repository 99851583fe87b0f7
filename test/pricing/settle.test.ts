import { describe, expect, it } from 'vitest';
import { GREEKS } from '../../src/api/request.ts';
import { cirBond } from '../../src/numerics/cir-bond.ts';
import { price } from '../../src/pricing/index.ts';
import { CIR, requestWith } from '../contract/requests.ts';

const answerTo = (contract, market, rest) => price(requestWith(contract, market, { greeks: GREEKS, ...rest }));
const NO_GREEKS = Object.fromEntries(GREEKS.map((greek) => [greek, 0]));
const upAndOut = (terms = {}) => ({ type: 'single', upper: 120, rebate: { amount: 3 }, ...terms });
const DEFERRED = upAndOut({ touched: true, rebate: { amount: 3, paid: 'at-expiry' } });

describe('a knock-out that is hit', () => {
  it.each([120, 150])('is worth its rebate at a spot of %d', (spot) => {
    const answer = answerTo({ barrier: upAndOut() }, { spot });
    expect(answer).toMatchObject({ price: 3, state: 'knocked-out', greeks: NO_GREEKS, method: { type: 'analytic' } });
  });

  it('has already paid a rebate at the hit if it was touched before today', () => {
    expect(answerTo({ barrier: upAndOut({ touched: true }) })).toMatchObject({ price: 0, state: 'knocked-out' });
  });

  it('discounts a rebate at expiry along the curve', () => {
    const rate = [
      { until: -1, value: 0.4 },
      { until: 0.5, value: 0.02 },
      { until: 1, value: -0.01 },
    ];
    const { price: value, greeks } = answerTo({ maturity: 2, barrier: DEFERRED }, { rate });
    expect(value).toBeCloseTo(3 * Math.exp(-0.01 + 0.015), 14);
    expect(greeks).toEqual({ ...NO_GREEKS, rho: -2 * value, theta: 0.02 * value });
  });

  it('discounts it by the bond under a CIR rate, with the Greeks of that bond', () => {
    const at = (maturity, rate) => answerTo({ maturity, barrier: DEFERRED }, { rate, rateModel: CIR });
    const { logLevel, duration } = cirBond(CIR, 2);
    const { price: value, greeks } = at(2, 0.04);
    expect(value).toBeCloseTo(3 * Math.exp(logLevel - duration * 0.04), 14);
    expect(greeks.rho).toBeCloseTo((at(2, 0.04001).price - at(2, 0.03999).price) / 2e-5, 8);
    expect(greeks.theta).toBeCloseTo((at(1.9999, 0.04).price - at(2.0001, 0.04).price) / 2e-4, 8);
  });

  it.each([
    { spot: 120, amount: 3, worth: 20 },
    { spot: 120, amount: 25, worth: 25 },
    { spot: 121, amount: 3, worth: 3 },
  ])('is worth $worth if American, at $spot with a rebate of $amount', ({ spot, amount, worth }) => {
    expect(answerTo({ exercise: 'american', barrier: upAndOut({ rebate: { amount } }) }, { spot }).price).toBe(worth);
  });

  it('answers in the shape of the method that was asked for', () => {
    const by = (type) => answerTo({ barrier: upAndOut() }, { spot: 130 }, { method: { type } });
    expect(by('lattice').errorEstimate).toBeLessThan(1e-14);
    expect(by('monte-carlo')).toMatchObject({ standardError: 0, confidenceInterval: { lower: 3, upper: 3 } });
    expect(by('crr')).not.toHaveProperty('errorEstimate');
  });
});

describe('a knock-in', () => {
  it.each([{ upper: 100 }, { upper: 90 }, { touched: true }])('is the plain option once hit, with %j', (terms) => {
    expect(answerTo({ barrier: upAndOut({ knock: 'in', ...terms }) })).toEqual({
      ...answerTo({}),
      state: 'knocked-in',
    });
  });

  it('is worth its rebate when its barrier ended without a hit', () => {
    const barrier = { type: 'early-ending', knock: 'in', periods: [{ until: -0.1, lower: 90 }], rebate: { amount: 3 } };
    const answer = answerTo({ barrier });
    expect(answer.price).toBeCloseTo(3 * Math.exp(-0.05), 12);
    expect(answer.state).toBe('alive');
  });
});

describe('a contract that expires now', () => {
  it.each([
    { barrier: undefined, spot: 110, worth: 10, delta: 1, state: 'alive' },
    { barrier: upAndOut(), spot: 90, worth: 0, delta: 0, state: 'alive' },
    { barrier: upAndOut({ monitoring: { count: 5 } }), spot: 125, worth: 3, delta: 0, state: 'knocked-out' },
    { barrier: DEFERRED, spot: 110, worth: 3, delta: 0, state: 'knocked-out' },
    { barrier: upAndOut({ knock: 'in' }), spot: 110, worth: 3, delta: 0, state: 'alive' },
    { barrier: upAndOut({ knock: 'in' }), spot: 125, worth: 25, delta: 1, state: 'knocked-in' },
  ])('is $state and worth $worth at $spot', ({ barrier, spot, worth, delta, state }) => {
    const answer = answerTo({ maturity: 0, barrier }, { spot });
    expect(answer).toMatchObject({ price: worth, state, greeks: { ...NO_GREEKS, delta } });
  });
});

describe('the CIR bond', () => {
  it.each([0.1, 1, 30])("is Cox, Ingersoll and Ross's formula as printed, over %d years", (term) => {
    const { meanReversion, longRunRate, volatility } = CIR;
    const gamma = Math.sqrt(meanReversion ** 2 + 2 * volatility ** 2);
    const below = (gamma + meanReversion) * Math.expm1(gamma * term) + 2 * gamma;
    const base = (2 * gamma * Math.exp(((meanReversion + gamma) * term) / 2)) / below;
    const bond = cirBond(CIR, term);
    expect(bond.duration).toBeCloseTo((2 * Math.expm1(gamma * term)) / below, 13);
    expect(bond.logLevel).toBeCloseTo(((2 * meanReversion * longRunRate) / volatility ** 2) * Math.log(base), 13);
  });

  it.each([0, 1e-9])('follows the mean rate at a volatility of %d', (volatility) => {
    const duration = (1 - Math.exp(-0.5 * 4)) / 0.5;
    const bond = cirBond({ ...CIR, volatility }, 4);
    expect(bond.duration).toBeCloseTo(duration, 14);
    expect(bond.logLevel).toBeCloseTo(-0.06 * (4 - duration), 14);
  });

  it('is a constant rate with neither reversion nor volatility', () => {
    expect(cirBond({ ...CIR, meanReversion: 0, volatility: 0 }, 4)).toEqual({ logLevel: 0, duration: 4 });
  });
});
