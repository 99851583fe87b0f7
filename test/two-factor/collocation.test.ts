import { describe, expect, it } from 'vitest';
import { cirBond } from '../../src/numerics/cir-bond.ts';
import { CALL, cirMarket, lattice, PUT } from './helpers.ts';

const QUIET = { meanReversion: 0.4, longRunRate: 0.04, volatility: 0.08, correlation: -0.4 };

describe('a quiet rate', () => {
  it('keeps put-call parity with its bond on four nodes', () => {
    const market = cirMarket(QUIET, { rate: 0.03 });
    const [call, put] = [CALL, PUT].map((payoff) => lattice({ payoff }, market, { greeks: ['rho'] }));
    const { logLevel, duration } = cirBond(market.rateModel, 1);
    const bond = 100 * Math.exp(logLevel - duration * 0.03);
    expect([call.method.rateLines, put.method.rateLines]).toEqual([4, 4]);
    expect(Math.abs(call.price - put.price - (100 - bond))).toBeLessThan(1e-5);
    expect(Math.abs(call.greeks.rho - put.greeks.rho - duration * bond)).toBeLessThan(1e-3);
  });

  it('takes a mesh where it starts at 0', () => {
    expect(lattice({ payoff: PUT }, cirMarket(QUIET, { rate: 0 })).method.rateLines).toBeGreaterThan(6);
  });
});
