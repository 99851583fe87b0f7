import { describe, expect, it } from 'vitest';
import { shrinkCache } from '../../src/market/smile/cache.ts';
import { calibrate, price, pricePortfolio, priceScenarios } from '../../src/pricing/index.ts';
import { expectAlike } from '../allowance.ts';
import {
  by,
  CALL,
  fxMarket,
  HESTON,
  hestonMarket,
  hestonSurface,
  localOf,
  peggedMarket,
  PUT,
  sviMarket,
} from './support.ts';

const UP_AND_OUT = { payoff: CALL, barrier: { type: 'single', upper: 125 } };
const ROUGHLY = { type: 'lattice', tolerance: 0.01 };

describe('stochastic-local volatility', () => {
  it.each([
    ['a call', { payoff: { ...CALL, strike: 110 } }, sviMarket()],
    ['a digital past the last slice', { payoff: { ...PUT, type: 'digital' }, maturity: 1.5 }, sviMarket()],
    ['a fitted variance', { payoff: PUT, maturity: 0.4 }, sviMarket({ mixing: 0.6 })],
    ['a variance far from its mean', { payoff: PUT }, sviMarket({ ...HESTON, variance: 0.3, mixing: 0.01 })],
    ['a Feller ratio of 0.15', { payoff: CALL }, sviMarket({ ...HESTON, volatilityOfVariance: 1 })],
    ['a cash dividend', { payoff: PUT }, sviMarket(undefined, { dividends: [{ time: 0.6, amount: 3 }] })],
  ])('reprices the surface: %s', (_, contract, market) => {
    const answer = by('lattice', contract, market);
    expect(answer.errorEstimate).toBeLessThanOrEqual(answer.method.tolerance);
    expectAlike(answer, by('lattice', contract, localOf(market)));
  });

  it('moves a plain option as its surface does', () => {
    const [contract, greeks] = [{ payoff: CALL, maturity: 0.5 }, ['delta', 'gamma', 'vega', 'rho']];
    expectAlike(by('lattice', contract, sviMarket(), greeks), by('lattice', contract, localOf(sviMarket()), greeks));
  });

  it("prices a barrier as Heston's model does on that model's own surface", () => {
    const market = hestonSurface(HESTON, { stochastic: HESTON });
    const [truth, mixed, local] = [hestonMarket(), market, localOf(market)].map((each) =>
      by(ROUGHLY, UP_AND_OUT, each),
    );
    // The surface is not the model's between its slices.
    expect(Math.abs(mixed.price - truth.price)).toBeLessThan(0.1 * Math.abs(local.price - truth.price));
  });

  it('nears local volatility as the mixing fades', () => {
    const contract = { payoff: PUT, exercise: 'american', barrier: { type: 'single', lower: 80 } };
    const [faint, none] = [1e-5, 0].map((mixing) => by('lattice', contract, sviMarket({ ...HESTON, mixing })));
    expectAlike(faint, none);
    expect(none.warnings.map(({ code }) => code)).toEqual(['field-ignored']);
  });

  it('gives the same bits whatever was priced, or cancelled, before', () => {
    const request = { contract: { ...UP_AND_OUT, maturity: 0.7 }, market: sviMarket(), method: ROUGHLY, greeks: [] };
    shrinkCache(0);
    const cold = price(request);
    shrinkCache(0);
    by(ROUGHLY, { payoff: PUT, maturity: 0.1 }, sviMarket(undefined, { spot: 90 }));
    const progress = (share) => {
      if (share > 0.15) throw new Error('Cancelled');
    };
    expect(() => price(request, { progress })).toThrow('Cancelled');
    by(ROUGHLY, { payoff: PUT }, sviMarket());
    expect(price(request)).toEqual(cold);
  });

  it('warns where no leverage reprices the surface, with a bound that holds', () => {
    const market = sviMarket({ ...HESTON, meanReversion: 0, volatilityOfVariance: 3 });
    const answer = by({ type: 'lattice', tolerance: 0.05 }, { payoff: CALL }, market);
    expect(answer.warnings.map(({ code }) => code)).toContain('surface-not-repriced');
    const exact = by('analytic', { payoff: CALL }, localOf(market)).price;
    expect(Math.abs(answer.price - exact)).toBeLessThanOrEqual(answer.errorEstimate);
    expect(answer.errorEstimate).toBeLessThan(exact);
  });

  describe('on a pegged currency', () => {
    const call = (type = 'vanilla') => ({ payoff: { ...CALL, type, strike: 7.8 }, maturity: '2W' });
    const DYING = {
      variance: 6e-5,
      meanReversion: 2,
      longRunVariance: 2e-5,
      volatilityOfVariance: 0.3,
      correlation: -0.5,
    };

    it('fits a variance that has a leverage, and says that it is on a limit', () => {
      const answer = by('lattice', call(), peggedMarket());
      expect(answer.warnings.map(({ code }) => code)).toEqual(['parameter-on-limit']);
      expectAlike(answer, by('analytic', call(), localOf(peggedMarket())));
    });

    it.each(['vanilla', 'digital'])('bounds the error of a %s call under a variance that dies out', (type) => {
      const answer = by('lattice', call(type), peggedMarket(DYING));
      const error = Math.abs(answer.price - by('analytic', call(type), localOf(peggedMarket())).price);
      expect(answer.warnings.map(({ code }) => code)).toContain('surface-not-repriced');
      expect(error).toBeGreaterThan(answer.method.tolerance);
      expect(error).toBeLessThanOrEqual(answer.errorEstimate);
    });

    it('warns of that in a simulation too', () => {
      const { warnings } = by({ type: 'monte-carlo', paths: 4000 }, call(), peggedMarket(DYING));
      expect(warnings.map(({ code }) => code)).toContain('surface-not-repriced');
    });
  });

  it('gives the theta of local volatility as the mixing fades, while the variance drifts', () => {
    const contract = { payoff: CALL, maturity: 0.2 };
    const market = sviMarket({ ...HESTON, longRunVariance: 0.12, mixing: 1e-6 });
    const local = by('lattice', contract, localOf(market), ['theta']);
    expectAlike(by('lattice', contract, market, ['theta']), local);
    const simulated = by({ type: 'monte-carlo', paths: 40_000 }, contract, market, ['theta']);
    expect(simulated.greeks.theta / local.greeks.theta).toBeCloseTo(1, 1);
  });

  describe('with fitted parameters', () => {
    const fitted = fxMarket(
      [
        ['1M', 0.09, -0.004, 0.002],
        ['3M', 0.095, -0.006, 0.003],
      ],
      { mixing: 0.7 },
    );
    const sentBack = (market) => ({
      ...market,
      volatility: { ...market.volatility, stochastic: calibrate({ market }).stochastic },
    });
    const contract = { payoff: { type: 'cash', amount: 1 }, maturity: 0.2, barrier: { type: 'single', lower: 7.4 } };
    const method = { type: 'lattice', tolerance: 0.01 };

    it('holds them in Greeks', () => {
      const [one, other] = [fitted, sentBack(fitted)].map((market) => by(method, contract, market, ['delta', 'vega']));
      expect(one).toEqual(other);
    });

    it('holds them in buckets', () => {
      const [one, other] = [fitted, sentBack(fitted)].map(
        (market) =>
          pricePortfolio({
            markets: { M: market },
            positions: [{ market: 'M', contract, method }],
            greeks: ['vega', 'rho'],
            buckets: true,
          }).totals.M,
      );
      expect(one.buckets).toBeDefined();
      expect(one).toEqual(other);
    });

    it('holds them in scenarios', () => {
      const moves = { spots: [7.7, 8], volatilityShifts: [0.03], rateShifts: [0.01] };
      const [one, other] = [fitted, sentBack(fitted)].map((market) =>
        priceScenarios({ contract, market, method, greeks: ['vega'], ...moves }),
      );
      expect(JSON.stringify(one)).toContain('"vega"');
      expect(one).toEqual(other);
    });

    it("holds them in a book's scenarios", () => {
      const scenarios = { spotShifts: [0.02], volatilityShifts: [0.03] };
      const [one, other] = [fitted, sentBack(fitted)].map(
        (market) =>
          pricePortfolio({
            markets: { M: market },
            positions: [{ market: 'M', contract, method }],
            greeks: [],
            scenarios,
          }).totals.M,
      );
      expect(one.failed).toBe(0);
      expect(one).toEqual(other);
    });

    it('prices as the calibration says, whichever dividends the maturity passes', () => {
      const dividends = [0.1, 0.6].map((time) => ({ time, amount: 8 }));
      const market = sviMarket({ mixing: 0.5 }, { dividends });
      const [one, other] = [market, sentBack(market)].map((each) =>
        by(ROUGHLY, { ...UP_AND_OUT, maturity: 0.2 }, each),
      );
      expect(one).toEqual(other);
    });
  });

  it.each([
    [{ variance: 0.04 }, /stochastic\/meanReversion.*all five/],
    [{ ...HESTON, variance: 0 }, /stochastic\/variance/],
    [{ mixing: 60 }, /stochastic\/mixing/],
  ])('refuses %o', (stochastic, message) => {
    expect(() => by('auto', { payoff: CALL }, sviMarket(stochastic))).toThrow(message);
  });
});
