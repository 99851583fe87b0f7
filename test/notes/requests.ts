import { expect } from 'vitest';
import { price, Refusal } from '../../src/pricing/index.ts';
import type { Leg } from './legs.ts';

export const FLAT = { spot: 100, volatility: 0.25, rate: 0.04, dividendYield: 0.02 };
const slice = (expiry) => ({ expiry, a: 0.03 * expiry, b: 0.12 * expiry, rho: -0.6, m: 0, sigma: 0.25 });
export const SMILE = { ...FLAT, volatility: { type: 'svi', slices: [slice(0.5), slice(1.5)] } };
export const HESTON = {
  ...FLAT,
  volatility: {
    type: 'heston',
    variance: 0.06,
    longRunVariance: 0.06,
    meanReversion: 1.5,
    volatilityOfVariance: 0.4,
    correlation: -0.6,
  },
};
export const CIR = {
  ...FLAT,
  rateModel: { type: 'cir', meanReversion: 0.5, longRunRate: 0.05, volatility: 0.1, correlation: 0.3 },
};

export const KNOCK_IN = { type: 'single', knock: 'in', lower: 75 };

/** One year, quarterly. `onEach` gives an observation's fields by its index. */
export const noteWith = (onEach: (index: number) => object, fields = {}) => ({
  payoff: { type: 'note', principal: 100, strike: 95 },
  maturity: 1,
  observations: [0, 1, 2, 3].map((index) => ({ time: (index + 1) / 4, ...onEach(index) })),
  ...fields,
});

/** With a step-down from its second date. */
export const phoenix = (fields = {}, onEach: (index: number) => object = () => ({})) =>
  noteWith(
    (index) => ({ coupon: 2, couponLevel: 88, ...(index > 0 && { callLevel: 104 - 2 * index }), ...onEach(index) }),
    {
      memory: true,
      barrier: KNOCK_IN,
      ...fields,
    },
  );

export const accumulator = (fields = {}) => ({
  payoff: { type: 'accumulator', option: 'call', strike: 97, leverage: 2 },
  maturity: 0.5,
  observations: [1, 2, 3, 4].map((index) => ({ time: index / 8, amount: 10 * index })),
  barrier: { type: 'single', upper: 108 },
  ...fields,
});

export const priced = (contract, market: object = FLAT, others = {}) =>
  price({ contract, market, greeks: [], ...others });

/** The contract is worth its legs, within the bounds of all. */
export function expectWorthItsLegs(contract, legs: readonly Leg[], market: object = FLAT, greeks: string[] = []) {
  const whole = priced(contract, market, { greeks });
  const parts = legs.map(([weight, leg]) => [weight, priced(leg, market, { greeks })] as const);
  for (const figure of ['price', ...greeks]) {
    const valueOf = (answer) => (figure === 'price' ? answer.price : answer.greeks[figure]);
    const boundOf = (answer) => (figure === 'price' ? answer.errorEstimate : answer.greekErrors[figure]);
    const sum = parts.reduce((total, [weight, part]) => total + weight * valueOf(part), 0);
    const bound = parts.reduce((total, [weight, part]) => total + Math.abs(weight) * boundOf(part), boundOf(whole));
    expect(Math.abs(valueOf(whole) - sum), `${figure} ${valueOf(whole)} against ${sum}`).toBeLessThanOrEqual(bound);
  }
  expect(whole.warnings).toEqual([]);
}

export function refusalOf(work: () => unknown): Refusal {
  try {
    work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
  throw new Error('It was not refused.');
}
