// Markets with many quotes, and their buckets by pricing whole requests again.
import { expect } from 'vitest';
import { price, pricePortfolio } from '../../src/pricing/index.ts';
import { call } from '../books/trades.ts';

const sum = (terms) => terms.reduce((total, term) => total + term, 0);
export const points = (key, times, valueAt) =>
  times.map((time, index) => ({ [key]: time, value: valueAt(index, time) }));
export const TIMES = [-0.1, 0.25, 0.5, 1.5, 3];
export const implied = (valueAt) => ({ type: 'implied', points: points('expiry', TIMES, valueAt) });
export const zero = { type: 'zero', compounding: 'annual', points: points('time', TIMES, (at) => 0.02 + 0.005 * at) };
export const curves = { spot: 100, volatility: implied((at) => 0.3 - 0.02 * at), rate: zero };
export const heston = {
  type: 'heston',
  variance: 0.04,
  meanReversion: 2,
  longRunVariance: 0.05,
  volatilityOfVariance: 0.4,
  correlation: -0.6,
};
export const knockOut = call({ type: 'single', upper: 130, rebate: { amount: 2 } });

export function totalsOf(contract, market, method?) {
  const request = {
    markets: { M: market },
    positions: [{ quantity: -2, market: 'M', contract, method }],
    buckets: true,
  };
  const { positions, totals } = pricePortfolio(request);
  return { ...totals.M, position: positions[0] };
}

const MOVES = {
  discount: ({ time, value }, move) => ({ value: value * Math.exp(-move * time) }),
  grid: ({ values }, move) => ({ values: values.map((value) => value + move) }),
  'fx-quotes': ({ atm }, move) => ({ atm: atm + move }),
};

/** The buckets of the same position, by central differences of whole requests. */
export function byRepricing(contract, market, field, tolerance, size = 0.002) {
  const curve = market[field];
  const all = curve.points ?? curve.slices ?? curve;
  return all.map((point, index) => {
    const [up, down] = [size, -size].map((move) => {
      const moved = all.with(index, {
        ...point,
        ...(MOVES[curve.type]?.(point, move) ?? { value: point.value + move }),
      });
      const shifted = {
        ...market,
        [field]: curve.type ? { ...curve, [curve.points ? 'points' : 'slices']: moved } : moved,
      };
      return price({ contract, market: shifted, method: { type: 'auto', tolerance }, greeks: [] }).price;
    });
    return (-2 * (up - down)) / (2 * size);
  });
}

export function expectBuckets(contract, market, greeks, tolerance = 1e-5) {
  const totals = totalsOf(contract, market);
  expect(totals.position.warnings).toEqual([]);
  for (const greek of greeks) {
    const found = totals.buckets[greek].map(({ value }) => value);
    const expected = byRepricing(contract, market, greek === 'vega' ? 'volatility' : 'rate', tolerance);
    const allowed = 0.002 * sum(expected.map(Math.abs));
    expect(found).toHaveLength(expected.length);
    for (const [index, value] of found.entries()) {
      expect(Math.abs(value - expected[index]), `${greek}: ${found.join()} against ${expected.join()}`).toBeLessThan(
        allowed,
      );
    }
    // The parallel Greek is the buckets' sum, so only the whole requests can tell whether that is right.
    expect(Math.abs(sum(expected) - totals.greeks[greek]), greek).toBeLessThan(allowed);
  }
}
