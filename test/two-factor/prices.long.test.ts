import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cirBond } from '../../src/numerics/cir-bond.ts';
import { price } from '../../src/pricing/index.ts';
import { noiseAllowance, priceAllowance } from '../allowance.ts';
import { analytic, CALL, cirMarket, DIGITAL, expectRight, frozenMarket, lattice, PUT } from './helpers.ts';

// Computed by other means: Fourier inversion, quadrature of exact densities, and separate fine grids.
const TRUE_PRICES = JSON.parse(readFileSync(new URL('true-prices.json', import.meta.url), 'utf8'));

function bond({ rateModel, rate }, maturity) {
  const { logLevel, duration } = cirBond(rateModel, maturity);
  return Math.exp(logLevel - duration * rate);
}

describe('the two-factor lattice', () => {
  it.each(TRUE_PRICES)('prices $name', ({ contract, market, truth, uncertainty }) => {
    const answer = price({ contract, market, greeks: [] });
    expect(answer.method.type).toBe('lattice');
    expect(answer.warnings).toEqual([]);
    expect(Math.abs(answer.price - truth)).toBeLessThanOrEqual(priceAllowance(answer) + uncertainty);
  });

  it('meets a tolerance a hundred times tighter than the default', () => {
    const answer = lattice({ payoff: PUT }, cirMarket({ volatility: 0.5 }), { tolerance: 1e-5 });
    expect(answer.errorEstimate).toBeLessThanOrEqual(1e-5);
    expect(Math.abs(answer.price - 6.56908116)).toBeLessThanOrEqual(answer.errorEstimate + 1e-6);
  });

  it.each([
    { volatility: 0, correlation: 0, meanReversion: 2, rate: 0.01 },
    { volatility: 0.1, correlation: 1, meanReversion: 0.5, rate: 0.06 },
    { volatility: 0.6, correlation: -1, meanReversion: 0, rate: 0.06 },
    { volatility: 3, correlation: 0.5, meanReversion: 0.5, rate: 0 },
  ])('keeps put-call parity with the CIR bond at %o', ({ rate, ...model }) => {
    const market = cirMarket(model, { rate, dividendYield: 0.02 });
    const [call, put] = [CALL, PUT].map((payoff) => lattice({ payoff, maturity: 3 }, market));
    const forward = 100 * Math.exp(-0.02 * 3) - 100 * bond(market, 3);
    expect(Math.abs(call.price - put.price - forward)).toBeLessThanOrEqual(priceAllowance(call, put));
  });

  it('makes a no-touch with an equal rebate at expiry a bond', () => {
    const barrier = { type: 'double', lower: 85, upper: 120, rebate: { amount: 100, paid: 'at-expiry' } };
    const market = cirMarket({ volatility: 0.8, correlation: 0.7 });
    expectRight(lattice({ payoff: { type: 'cash', amount: 100 }, barrier }, market), 100 * bond(market, 1));
  });

  it('follows a rate that only drifts, like a rate curve', () => {
    const market = cirMarket({ volatility: 0, meanReversion: 1.5 }, { rate: 0.01 });
    const accrued = (time) => -Math.log(bond(market, time));
    const rate = Array.from({ length: 200 }, (_, i) => ({
      until: (i + 1) / 200,
      value: 200 * (accrued((i + 1) / 200) - accrued(i / 200)),
    }));
    const contract = { payoff: CALL, barrier: { type: 'single', lower: 90 } };
    expectRight(lattice(contract, market), analytic(contract, { ...market, rate }).price, 1e-5);
  });

  it('prices an American digital as a one-touch, also while a barrier crosses its strike', () => {
    const market = frozenMarket();
    const oneTouch = { type: 'single', upper: 105, rebate: { amount: 100, paid: 'at-hit' } };
    const truth = analytic({ payoff: { type: 'cash', amount: 0 }, barrier: oneTouch }, market).price;
    const barrier = { type: 'curved', upper: 120, upperGrowth: -0.3, rebate: oneTouch.rebate };
    const crossing = Math.log(120 / 105) / 0.3;
    const american = { payoff: DIGITAL, exercise: 'american' };
    expectRight(lattice(american, market), truth);
    expectRight(
      lattice({ ...american, maturity: crossing, barrier }, market),
      lattice({ ...american, maturity: crossing }, market).price,
      1e-3,
    );
    // Past the crossing the barrier pays the same cash, and sooner than the strike would.
    expect(lattice({ ...american, barrier }, market).price).toBeGreaterThan(truth + 1);
  });
});

describe('against Monte Carlo', () => {
  const periods = [
    { until: 0.5, lower: 80, upper: 135 },
    { until: 1 },
    { until: 1.5, lower: 90 },
    { until: 2, lower: 75, upper: 160 },
  ];
  const curved = { type: 'curved', lower: 78, upper: 150, lowerGrowth: 0.08, upperGrowth: -0.03 };

  it.each([
    ['a step knock-out', { type: 'step', periods, rebate: { amount: 2 } }, 0.8],
    ['a step knock-in', { type: 'step', periods, knock: 'in' }, -0.8],
    ['a curved knock-out', curved, -0.8],
    ['a curved knock-in', { ...curved, knock: 'in', rebate: { amount: 2 } }, 0.8],
  ])('agrees on %s with correlation', (_, barrier, correlation) => {
    const contract = { payoff: CALL, maturity: 2, barrier };
    const market = cirMarket({ volatility: 0.4, correlation }, { volatility: 0.2 });
    const sampled = price({ contract, market, method: { type: 'monte-carlo', paths: 40_000, seed: 1 }, greeks: [] });
    const allowed = 4 * noiseAllowance(sampled) + 1e-3;
    expect(Math.abs(lattice(contract, market).price - sampled.price)).toBeLessThan(allowed);
    // The comparison is sharp enough to see the correlation.
    const uncorrelated = cirMarket({ volatility: 0.4, correlation: 0 }, { volatility: 0.2 });
    expect(Math.abs(lattice(contract, uncorrelated).price - sampled.price)).toBeGreaterThan(allowed);
  });
});
