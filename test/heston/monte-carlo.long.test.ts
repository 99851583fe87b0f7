import { describe, expect, it } from 'vitest';
import { noiseAllowance, priceAllowance } from '../allowance.ts';
import { by, CALL, HESTON, hestonMarket, PUT, sviMarket } from './support.ts';

const SIMULATION = { type: 'monte-carlo', paths: 30_000, seed: 1 };
const DIVIDENDS = {
  dividends: [
    { time: 0.3, amount: 2 },
    { time: 0.6, proportion: 0.02 },
  ],
};
const UP_AND_OUT = { payoff: CALL, barrier: { type: 'single', upper: 125, rebate: { amount: 1 } } };
const KIKO = {
  payoff: PUT,
  barriers: [
    { type: 'single', knock: 'in', lower: 90 },
    { type: 'single', knock: 'out', upper: 112, monitoring: { count: 4 } },
  ],
};

describe('simulation of a random variance', () => {
  it.each([
    ['a barrier', UP_AND_OUT, hestonMarket()],
    ['two barriers and dividends', KIKO, hestonMarket({}, DIVIDENDS)],
    ['full correlation', { payoff: PUT }, hestonMarket({ correlation: -1 })],
    ['a certain variance', UP_AND_OUT, hestonMarket({ volatilityOfVariance: 0, variance: 0.1 })],
    ['a leverage', UP_AND_OUT, sviMarket()],
    ['a leverage and dividends', { payoff: PUT }, sviMarket({ ...HESTON, variance: 0.1, mixing: 0.5 }, DIVIDENDS)],
  ])('agrees with the lattice on %s', (_, contract, market) => {
    const [sampled, truth] = [SIMULATION, { type: 'lattice', tolerance: 0.01 }].map((each) =>
      by(each, contract, market),
    );
    expect(Math.abs(sampled.price - truth.price)).toBeLessThan(3.5 * noiseAllowance(sampled) + priceAllowance(truth));
  });

  it.each([
    ["Heston's model", hestonMarket(), ['delta', 'vega', 'rho', 'theta']],
    ['a leverage', sviMarket(), ['delta', 'theta']],
  ])('has the Greeks of %s', (_, market, greeks) => {
    const [sampled, truth] = [{ ...SIMULATION, paths: 10_000, steps: 48 }, 'auto'].map(
      (method) => by(method, { payoff: CALL }, market, greeks).greeks,
    );
    for (const greek of greeks) expect(Math.abs(sampled[greek] / truth[greek] - 1), greek).toBeLessThan(0.06);
  });

  it('warns of too few steps', () => {
    const { warnings } = by({ ...SIMULATION, steps: 2 }, UP_AND_OUT, hestonMarket());
    expect(warnings.map(({ code }) => code)).toContain('time-step-bias');
  });
});
