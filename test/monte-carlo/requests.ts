import { expect } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { noiseAllowance } from '../allowance.ts';

export const MARKET = { spot: 95, volatility: 0.25, rate: 0.1 };
export const CALL = { type: 'vanilla', option: 'call', strike: 100 };
export const PUT = { ...CALL, option: 'put' };

export const trade = (contract, market = {}) => ({
  contract: { payoff: CALL, maturity: 1, ...contract },
  market: { ...MARKET, ...market },
  greeks: [],
});

export const simulate = (request, options = {}) => price({ ...request, method: { type: 'monte-carlo', ...options } });

export const codes = (answer) => answer.warnings.map(({ code }) => code);

export function expectWithinNoise(answer, truth) {
  const message = `${answer.price} ± ${answer.standardError} against ${truth}`;
  expect(Math.abs(answer.price - truth), message).toBeLessThan(4 * noiseAllowance(answer) + 1e-9 * truth);
}
