// Near an exercise boundary the error hops with its place between nodes, and grids can agree by chance.
import { expect, test } from 'vitest';
import { price } from '../../src/pricing/index.ts';

const put = (maturity, spot, volatility, tolerance?, greeks = []) =>
  price({
    contract: { payoff: { type: 'vanilla', option: 'put', strike: 100 }, maturity, exercise: 'american' },
    market: { spot, rate: 0.08, volatility },
    method: { type: 'auto', tolerance },
    greeks,
  });

const FLAT = { type: 'svi', sticky: 'model', slices: [{ expiry: 1, a: 0.04, b: 0, rho: 0, m: 0, sigma: 0.1 }] };
const GREEKS = ['delta', 'gamma', 'vega', 'theta', 'rho'];

const spotsFrom = (first) => Array.from({ length: 60 }, (_, at) => first + at / 24);

test.each([
  [0.3, 88],
  [1, 84.5],
])('a put of %d years on a flat surface is within its bounds of the integral equation', (maturity, first) => {
  for (const spot of spotsFrom(first)) {
    const [found, known] = [put(maturity, spot, FLAT, undefined, GREEKS), put(maturity, spot, 0.2, 1e-6, GREEKS)];
    expect([found.method.type, known.method.type]).toEqual(['lattice', 'analytic']);
    expect(Math.abs(found.price - known.price), `at ${spot}`).toBeLessThan(found.errorEstimate);
    for (const greek of GREEKS) {
      const allowed = found.greekErrors[greek] + known.greekErrors[greek];
      expect(Math.abs(found.greeks[greek] - known.greeks[greek]), `${greek} at ${spot}`).toBeLessThan(allowed);
    }
  }
});

test.each([
  [0.3, 88.6],
  [1, 84.6],
])('a put of %d years on a skew at %d is within its bound of a tighter price', (maturity, spot) => {
  const slices = [0.25, 0.5, 1].map((expiry) => {
    const root = Math.sqrt(expiry);
    return { expiry, a: 0.03 * expiry, b: 0.06 * root, rho: -0.5, m: 0, sigma: 0.2 * root };
  });
  const [found, tight] = [undefined, 3e-6].map((tolerance) => put(maturity, spot, { type: 'svi', slices }, tolerance));
  expect(Math.abs(found.price - tight.price)).toBeLessThan(found.errorEstimate);
});

test("a put under Heston's model is within its bound of a tighter price", { timeout: 120_000 }, () => {
  const heston = {
    type: 'heston',
    variance: 0.05,
    meanReversion: 1.5,
    longRunVariance: 0.04,
    volatilityOfVariance: 0.5,
    correlation: -0.6,
  };
  const [found, tight] = [undefined, 4e-5].map((tolerance) => put(1, 87.8857, heston, tolerance));
  expect(Math.abs(found.price - tight.price)).toBeLessThan(found.errorEstimate);
});
