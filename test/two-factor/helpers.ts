import { expect } from 'vitest';
import { price } from '../../src/pricing/index.ts';

export const PUT = { type: 'vanilla', option: 'put', strike: 100 };
export const CALL = { type: 'vanilla', option: 'call', strike: 100 };
export const DIGITAL = { type: 'digital', option: 'call', strike: 105, cash: 100 };

/** The market of the thesis's Chapter 4, with changes to the rate model and to the rest. */
export const cirMarket = (model = {}, rest = {}) => ({
  spot: 100,
  volatility: 0.25,
  rate: 0.06,
  rateModel: { type: 'cir', meanReversion: 0.5, longRunRate: 0.1, volatility: 0.35, correlation: -0.25, ...model },
  ...rest,
});

/** A CIR rate that never moves. */
export const frozenMarket = (rest = {}) =>
  cirMarket({ meanReversion: 0, longRunRate: 0, volatility: 0, correlation: 0 }, rest);

export const lattice = (contract, market, { tolerance = undefined, greeks = [] } = {}) =>
  price({ contract: { maturity: 1, ...contract }, market, method: { type: 'lattice', tolerance }, greeks });

/** The same contract without the rate model, by the series. */
export const analytic = (contract, market, greeks = []) =>
  price({
    contract: { maturity: 1, ...contract },
    market: { ...market, rateModel: undefined },
    method: { type: 'analytic' },
    greeks,
  });

/** The answer meets the default tolerance at a scale of 100, and its bound covers the truth. */
export function expectRight(answer, truth, uncertainty = 0) {
  expect(answer.errorEstimate).toBeLessThanOrEqual(1e-3);
  expect(Math.abs(answer.price - truth)).toBeLessThanOrEqual(answer.errorEstimate + uncertainty);
}
