import { describe, expect, it } from 'vitest';
import { fitHeston, hestonVolatilities, hestonVolatility } from '../../src/market/heston/fit.ts';
import { stripOf } from '../../src/market/heston/strip.ts';
import { calibrate } from '../../src/pricing/index.ts';
import { HESTON, hestonSurface } from './support.ts';

describe("the fit of Heston's model", () => {
  it.each([{}, { correlation: 0.98, volatilityOfVariance: 2 }, { correlation: -0.99 }, { volatilityOfVariance: 0 }])(
    'shares moments between strikes without losing digits, with %o',
    (model) => {
      const heston = { ...HESTON, ...model };
      for (const expiry of [0.01, 5]) {
        const quotes = [-1, -0.3, 0, 0.4].map((z) => ({ logStrike: 0.2 * z * Math.sqrt(expiry), volatility: 0.2 }));
        const shared = stripOf(expiry, quotes)(heston);
        quotes.forEach((quote, at) =>
          expect(shared[at]).toBeCloseTo(hestonVolatility(heston, { ...quote, expiry }), 6),
        );
      }
    },
  );

  it.each([HESTON, { ...HESTON, variance: 0.09, meanReversion: 5, volatilityOfVariance: 0.4, correlation: 0.3 }])(
    'finds the parameters that made a surface: %o',
    (truth) => {
      const { heston, quotes } = calibrate({ market: hestonSurface(truth) });
      for (const [name, value] of Object.entries(truth)) expect(heston[name] / value, name).toBeCloseTo(1, 2);
      expect(heston.errors.largest).toBeLessThan(1e-5);
      expect(heston.errors.largest).toBe(Math.max(...quotes.map(({ hestonError }) => Math.abs(hestonError))));
    },
  );

  it('finds them from a thinned grid, and reports every quote to its digits', () => {
    const quotes = Array.from({ length: 21 * 40 }, (_, at) => {
      const expiry = 0.1 * (1 + Math.floor(at / 40));
      const quote = { expiry, logStrike: 0.06 * ((at % 40) - 25) * Math.sqrt(expiry), volatility: 0.2 };
      return { ...quote, volatility: hestonVolatility(HESTON, quote) };
    });
    const heston = fitHeston(quotes, () => undefined);
    for (const [name, value] of Object.entries(HESTON)) expect(heston[name] / value, name).toBeCloseTo(1, 3);
    const errors = hestonVolatilities(HESTON, quotes, () => undefined).map((each, at) => each - quotes[at].volatility);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-7);
  });

  it('fits one flat quote', () => {
    const volatility = { type: 'grid', slices: [{ expiry: 1, strikes: [100], values: [0.2] }] };
    expect(calibrate({ market: { spot: 100, rate: 0, volatility } }).heston.errors.largest).toBeLessThan(1e-5);
  });
});
