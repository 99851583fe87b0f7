import { expect } from 'vitest';
import { price, Refusal } from '../../src/pricing/index.ts';

export const MARKET = { spot: 100, volatility: 0.25, rate: 0.06, dividendYield: 0.02 };
export const CALL = { type: 'vanilla', option: 'call', strike: 100 };
export const PUT = { type: 'vanilla', option: 'put', strike: 100 };

export const lattice = ({ contract, market }, greeks = [], tolerance = undefined) =>
  price({ contract, market, greeks, method: { type: 'lattice', tolerance } });

export const analytic = ({ contract, market }, greeks = []) =>
  price({ contract, market, greeks, method: { type: 'analytic' } });

export function hasFormula(request) {
  try {
    return request.contract.exercise === 'european' && analytic(request).price >= 0;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

export function expectGreek(answer, greek, truth, relative, absolute = 0) {
  const error = Math.abs(answer.greeks[greek] - truth);
  expect(error, `${greek} is ${answer.greeks[greek]}, not ${truth}`).toBeLessThanOrEqual(
    relative * Math.abs(truth) + absolute,
  );
}
