import fc from 'fast-check';
import { expect, it } from 'vitest';
import { cirBond } from '../../src/numerics/cir-bond.ts';
import { price } from '../../src/pricing/index.ts';
import { noiseAllowance } from '../allowance.ts';
import { CALL, codes, expectWithinNoise, PUT, simulate, trade } from './requests.ts';

const THESIS = { type: 'cir', meanReversion: 0.5, longRunRate: 0.1, volatility: 1, correlation: -0.25 };

const underCir = (contract, model = {}, market = {}) =>
  trade(contract, { spot: 100, rate: 0.06, rateModel: { ...THESIS, ...model }, ...market });

// The thesis's two-year put; true prices by Fourier inversion.
it.each([
  [0.08, 7.10581656],
  [1, 9.21597003],
  [3, 11.93683514],
])('prices the put at rate volatility %d', (volatility, truth) => {
  const answer = simulate(underCir({ payoff: PUT, maturity: 2 }, { volatility }));
  expectWithinNoise(answer, truth);
  expect(codes(answer)).toEqual([]);
});

it.each([
  ['where Feller fails', { volatility: 2, correlation: 1 }, 0.06],
  ['from a zero rate', { volatility: 0.3, correlation: -1 }, 0],
  ['without mean reversion', { meanReversion: 0, volatility: 0.4 }, 0.06],
  ['for a tiny rate volatility', { volatility: 1e-7, correlation: 0.5 }, 0.02],
  ['for a certain rate', { volatility: 0 }, 0.02],
  ['for a rate that stays at zero', { volatility: 0, longRunRate: 0 }, 0],
])('keeps put-call parity with the bond formula %s', (_, model, rate) => {
  const { logLevel, duration } = cirBond({ ...THESIS, ...model }, 2);
  const forward = 100 * (Math.exp(-0.04) - Math.exp(logLevel - duration * rate));
  const [call, put] = [CALL, PUT].map((payoff) =>
    simulate(underCir({ payoff, maturity: 2 }, model, { rate, dividendYield: 0.02 }), { paths: 30_000 }),
  );
  expect(Math.abs(call.price - put.price - forward)).toBeLessThan(
    3 * (noiseAllowance(call) + noiseAllowance(put)) + 1e-6,
  );
});

it.each([
  [
    'step',
    {
      type: 'step',
      periods: [
        { until: 0.5, lower: 85 },
        { until: 1, lower: 75, upper: 150 },
      ],
    },
    0.7,
  ],
  ['curved', { type: 'curved', lower: 80, upper: 150, lowerGrowth: 0.1, rebate: { amount: 4 } }, -0.7],
])('meets the lattice on a %s barrier with correlation', (_, barrier, correlation) => {
  const request = underCir({ barrier }, { volatility: 0.6, correlation });
  expectWithinNoise(simulate(request), price({ ...request, method: { type: 'lattice', tolerance: 2e-3 } }).price);
});

it('has the Greeks of the lattice for a digital from a zero rate', () => {
  const greeks = ['delta', 'vega', 'theta', 'rho', 'dividendRho'];
  const contract = { payoff: { ...PUT, type: 'digital', strike: 120 } };
  const request = { ...underCir(contract, { volatility: 0.3, correlation: 0.6 }, { rate: 0 }), greeks };
  const truth = price({ ...request, method: { type: 'lattice', tolerance: 1e-4 } }).greeks;
  const found = simulate(request, { paths: 60_000 }).greeks;
  for (const greek of greeks) expect(Math.abs(found[greek] / truth[greek] - 1), greek).toBeLessThan(0.1);
});

it('takes more steps for more paths, and warns of too few', () => {
  const request = underCir({ payoff: PUT });
  const stepsFor = (paths) => simulate(request, { paths }).method.steps;
  expect(stepsFor(16_000)).toBeGreaterThan(1.5 * stepsFor(1000));
  expect(codes(simulate(request, { steps: 2 }))).toEqual(['time-step-bias']);
});

it('stays finite at the ends of every range', () => {
  const pick = fc.constantFrom;
  const model = fc.record({
    meanReversion: pick(0, 1e-300, 50),
    longRunRate: pick(0, 1e-300, 2),
    volatility: pick(0, 1e-200, 1e-9, 5),
    correlation: pick(-1, 0, 1),
  });
  const market = fc.record({ rate: pick(0, 2), volatility: pick(1e-4, 1.5) });
  const barrier = pick(undefined, { type: 'double', lower: 99.999, upper: 300, rebate: { amount: 1 } });
  const contract = fc.record({
    maturity: pick(1e-9, 1, 100),
    payoff: pick(CALL, { ...PUT, type: 'digital' }),
    barrier,
  });
  fc.assert(
    fc.property(contract, model, market, (...terms) => {
      const answer = simulate({ ...underCir(...terms), greeks: undefined }, { paths: 100, steps: 5 });
      expect(answer.confidenceInterval.upper).toBeGreaterThanOrEqual(answer.price);
    }),
    { seed: 3, numRuns: 200 },
  );
});
