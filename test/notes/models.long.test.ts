import { describe, expect, it } from 'vitest';
import { legsOfAccumulator, legsOfNote } from './legs.ts';
import { noteByQuadrature } from './oracle.ts';
import {
  accumulator,
  CIR,
  expectWorthItsLegs,
  FLAT,
  HESTON,
  KNOCK_IN,
  noteWith,
  phoenix,
  priced,
  SMILE,
} from './requests.ts';

const stochastic = { ...HESTON.volatility, type: undefined, mixing: 0.5 };
const STOCHASTIC_LOCAL = JSON.parse(JSON.stringify({ ...SMILE, volatility: { ...SMILE.volatility, stochastic } }));
const MARKETS = { 'on a smile': SMILE, 'under Heston': HESTON, 'under a CIR rate': CIR };

describe.each(Object.entries(MARKETS))('%s', (_, market) => {
  it('a note with memory is worth its legs', () => {
    const note = phoenix({ unpaidCoupons: 2 });
    expectWorthItsLegs(note, legsOfNote(note), market, market === SMILE ? ['delta', 'vega', 'rho'] : []);
  });

  it('an accumulator is worth its legs', () => {
    expectWorthItsLegs(accumulator(), legsOfAccumulator(accumulator()), market);
  });
});

describe.each(Object.entries({ flat: FLAT, ...MARKETS, 'under a leverage': STOCHASTIC_LOCAL }))(
  'Monte Carlo %s',
  (_, market) => {
    const touch = { type: 'curved', upper: 112, upperGrowth: 0.3, lower: 80, lowerGrowth: -0.2, rebate: { amount: 1 } };
    const inUnderlying = (barrier) => ({
      payoff: { type: 'cash', amount: 0.3 },
      maturity: 1,
      paysIn: 'underlying',
      barrier,
    });

    it.each([
      ['a note', phoenix({ unpaidCoupons: 2 })],
      ['an accumulator', accumulator()],
      ['a touch in the underlying', inUnderlying(touch)],
      ['one that pays at expiry', inUnderlying({ ...touch, rebate: { amount: 1, paid: 'at-expiry' } })],
    ])('agrees with the lattice on %s', (_name, contract) => {
      const sampled = priced(contract, market, { method: { type: 'monte-carlo', paths: 60_000, seed: 1 } });
      const exact = priced(contract, market, { method: { type: 'lattice', tolerance: sampled.standardError / 3 } });
      expect(Math.abs(sampled.price - exact.price)).toBeLessThan(4 * sampled.standardError);
    });
  },
);

it("Monte Carlo's Greeks of a note are near the lattice's", () => {
  const greeks = ['delta', 'vega', 'rho'];
  const note = phoenix({}, (index) => ({ paymentDate: (index + 1) / 4 + 0.3 }));
  const sampled = priced(note, FLAT, { greeks, method: { type: 'monte-carlo', paths: 400_000, seed: 1 } });
  const exact = priced(note, FLAT, { greeks });
  for (const greek of greeks) expect(sampled.greeks[greek] / exact.greeks[greek]).toBeCloseTo(1, 1);
});

describe("an issuer's call with memory agrees with quadrature", () => {
  const barrier = { ...KNOCK_IN, monitoring: { count: 4 } };
  const note = noteWith(() => ({ coupon: 3, couponLevel: 92, issuerCall: true }), { barrier, memory: true });
  const flatSmile = { type: 'svi', slices: [{ expiry: 1, a: 0.0625, b: 0, rho: 0, m: 0, sigma: 0.1 }] };
  const still = { ...HESTON.volatility, variance: 0.0625, longRunVariance: 0.0625, volatilityOfVariance: 1e-8 };

  it.each([
    ['one factor', flatSmile],
    ['two', still],
  ])('on a grid of %s', (_, volatility) => {
    const { price, errorEstimate } = priced(note, { ...FLAT, volatility });
    expect(Math.abs(price - noteByQuadrature(note, FLAT))).toBeLessThan(errorEstimate + 5e-4);
  });
});

it("under Heston an issuer's call meets its tolerance, and takes value from the holder", () => {
  const [plain, callable] = [false, true].map((issuerCall) =>
    noteWith(() => ({ coupon: 3, couponLevel: 80, issuerCall }), { barrier: KNOCK_IN }),
  );
  const [held, called] = [plain, callable].map((note) => priced(note, HESTON));
  const tight = priced(callable, HESTON, { method: { type: 'lattice', tolerance: 1e-4 } });
  expect(called.warnings).toEqual([]);
  expect(Math.abs(called.price - tight.price)).toBeLessThan(called.errorEstimate);
  expect(called.price).toBeLessThan(held.price - 0.5);
});

it('takes 10,000 observations', () => {
  const observations = Array.from({ length: 10_000 }, (_, index) => ({ time: (index + 1) / 1000 }));
  const forward = ({ time }) => 100 * Math.exp(-0.02 * time) - 97 * Math.exp(-0.04 * time);
  const payoff = { type: 'accumulator', option: 'call', strike: 97 };
  const { price, errorEstimate } = priced({ payoff, maturity: 10, observations });
  expect(Math.abs(price - observations.reduce((sum, each) => sum + forward(each), 0))).toBeLessThan(errorEstimate);
});
