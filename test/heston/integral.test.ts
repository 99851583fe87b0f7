import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { exponentsOf } from '../../src/market/heston/moments.ts';
import * as c from '../../src/numerics/complex.ts';
import { priceScenarios } from '../../src/pricing/index.ts';
import { expectAlike } from '../allowance.ts';
import { ALL_GREEKS, by, CALL, HESTON, hestonMarket, PUT } from './support.ts';

const between = (low, high) => fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((n) => low + ((high - low) * n) / 1e6);
const logBetween = (low, high) => between(Math.log(low), Math.log(high)).map(Math.exp);

/** The Riccati equation and its integral, by Runge and Kutta's steps. */
function integrated({ meanReversion, volatilityOfVariance: xi, correlation }, time, power) {
  const forcing = c.times(power, c.affine(power, 0.5, -0.5));
  const pull = c.affine(power, correlation * xi, -meanReversion);
  const slope = (at) => c.add(forcing, c.times(at, c.combination(1, pull, (xi * xi) / 2, at)));
  const step = time / 4000;
  let [value, area] = [c.complex(0), c.complex(0)];
  for (let taken = 0; taken < 4000; taken++) {
    const points = [value];
    for (const share of [0.5, 0.5, 1]) points.push(c.combination(1, value, share * step, slope(points.at(-1))));
    [1, 2, 2, 1].forEach((weight, at) => {
      value = c.combination(1, value, (weight * step) / 6, slope(points[at]));
      area = c.combination(1, area, (weight * step * meanReversion) / 6, points[at]);
    });
  }
  return { perVariance: value, perLongRun: area };
}

describe("Heston's moments", () => {
  it.each([
    [{}, 10, c.complex(0.5, 12)],
    [{ correlation: 0.95, volatilityOfVariance: 2, meanReversion: 0.2 }, 8, c.complex(3, 5)],
    [{ correlation: -1 }, 5, c.complex(-8, 20)],
    [{ volatilityOfVariance: 1e-9 }, 2, c.complex(2, 3)],
  ])('solve their differential equation with %o', (model, time, power) => {
    const heston = { ...HESTON, ...model };
    const [closed, stepped] = [exponentsOf(heston, time, power), integrated(heston, time, power)];
    for (const part of ['perVariance', 'perLongRun']) {
      expect(c.modulus(c.combination(1, closed[part], -1, stepped[part]))).toBeLessThan(1e-7);
    }
  });
});

describe('the Fourier integral', () => {
  it.each([CALL, PUT, { ...PUT, type: 'digital' }, { ...CALL, type: 'asset-or-nothing' }, { type: 'cash', amount: 3 }])(
    'is Black and Scholes for %o when the variance stays put',
    (payoff) => {
      const market = hestonMarket({ longRunVariance: 0.04, volatilityOfVariance: 0 }, { spot: 93 });
      const answer = by('auto', { payoff }, market, ALL_GREEKS);
      expect(answer.method.type).toBe('analytic');
      expectAlike(answer, by('analytic', { payoff }, { ...market, volatility: 0.2 }, ALL_GREEKS));
    },
  );

  it('keeps the digits of a price far from the money', () => {
    const contract = { payoff: { ...CALL, strike: 115 }, maturity: '1D' };
    const market = hestonMarket({ longRunVariance: 0.04, volatilityOfVariance: 0 });
    const answer = by('analytic', contract, market);
    expect(answer.price).toBeLessThan(1e-40);
    expect(answer.price / by('analytic', contract, { ...market, volatility: 0.2 }).price).toBeCloseTo(1, 8);
  });

  it('gives a call as the put of the market seen from the other currency', () => {
    const models = fc.record({
      variance: logBetween(1e-4, 1),
      meanReversion: logBetween(0.01, 30),
      longRunVariance: logBetween(1e-3, 1),
      volatilityOfVariance: logBetween(1e-3, 5),
      correlation: between(-1.3, 1.3).map((value) => Math.max(-1, Math.min(value, 1))),
    });
    const property = fc.property(models, logBetween(1 / 365, 30), logBetween(20, 500), (model, maturity, strike) => {
      const meanReversion = model.meanReversion - model.correlation * model.volatilityOfVariance;
      const longRunVariance = (model.longRunVariance * model.meanReversion) / meanReversion;
      fc.pre(meanReversion > 0 && longRunVariance < 25);
      const mirrored = { ...model, meanReversion, longRunVariance, correlation: -model.correlation };
      const call = by('analytic', { payoff: { ...CALL, strike }, maturity }, hestonMarket(model));
      const other = hestonMarket(mirrored, { spot: strike, rate: 0.01, dividendYield: 0.04 });
      expect(call.errorEstimate).toBeLessThan(1e-8);
      expectAlike(call, by('analytic', { payoff: PUT, maturity }, other));
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('moves with a scenario as its vega says', () => {
    const request = { contract: { payoff: CALL, maturity: 1 }, market: hestonMarket(), greeks: ['vega'] };
    const [down, middle, up] = priceScenarios({ ...request, volatilityShifts: [-1e-5, 0, 1e-5] }).results;
    expect((up.price - down.price) / 2e-5).toBeCloseTo(middle.greeks.vega, 5);
  });

  it.each([
    [{ barrier: { type: 'single', upper: 120 } }, {}, /barrier.*lattice/],
    [{}, { dividends: [{ time: 0.5, amount: 1 }] }, /cash dividend.*lattice/],
    [{}, { volatility: { type: 'heston', ...HESTON, variance: 0, meanReversion: 0 } }, /mean variance/],
    [{}, { rateModel: { type: 'cir', meanReversion: 1, longRunRate: 0, volatility: 0, correlation: 0 } }, /rateModel/],
  ])('refuses %o with %o', (terms, rest, message) => {
    expect(() => by('analytic', { payoff: CALL, ...terms }, hestonMarket({}, rest))).toThrow(message);
  });
});
