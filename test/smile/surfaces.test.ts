import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CACHE_BYTES, cached, shrinkCache } from '../../src/market/smile/cache.ts';
import { calibrate } from '../../src/market/smile/calibration.ts';
import { blackPrice, impliedDeviation } from '../../src/numerics/black.ts';
import { normalCdf } from '../../src/numerics/normal.ts';
import { planPrice } from '../../src/pricing/plan.ts';
import { priceRequestSchema } from '../../src/api/request.ts';
import { price } from '../../src/pricing/index.ts';
import { priceAllowance } from '../allowance.ts';
import {
  calibrated,
  FX,
  GRID,
  KNOCK_OUT,
  marketOn,
  option,
  refusalOf,
  ssviSlice,
  surfaceTermsOf,
  SVI,
  sviVolatility,
} from './markets.ts';

const priced = (volatility, contract = KNOCK_OUT, more?) =>
  price({ contract, market: marketOn(volatility, more), greeks: [] });

const withSlice = (surface, at, change) => ({
  ...surface,
  slices: surface.slices.with(at, { ...surface.slices[at], ...change }),
});

test("the implied deviation undoes Black's formula, far into the wings", () => {
  const deviations = fc.double({ min: 1e-3, max: 4, noNaN: true });
  const property = fc.property(fc.double({ min: -12, max: 12, noNaN: true }), deviations, (z, deviation) => {
    const k = z * deviation;
    expect(impliedDeviation(k, blackPrice(k, deviation)) / deviation).toBeCloseTo(1, 8);
  });
  fc.assert(property, { seed: 1 });
});

describe('a grid', () => {
  test('of noisy quotes gives calls that are convex in strike and rise with time', () => {
    const noise = fc.array(fc.integer({ min: -25, max: 25 }), { minLength: 36, maxLength: 36 });
    const shape = fc.record({ rho: fc.double({ min: -0.8, max: 0.3, noNaN: true }), gap: fc.constantFrom(1.03, 3) });
    const property = fc.property(noise, shape, (points, { rho, gap }) => {
      const slices = [0.2, 0.2 * gap, 0.2 * gap ** 2].map((expiry, at) => {
        const ks = Array.from({ length: 12 }, (_, place) => 0.04 * Math.sqrt(expiry) * (place - 7));
        const values = ks.map(
          (k, place) => sviVolatility(ssviSlice(expiry, { rho }), k) + 1e-4 * points[12 * at + place],
        );
        return { expiry, strikes: ks.map((k) => 100 * Math.exp(k)), values };
      });
      const { surface, quotes } = calibrated({ type: 'grid', slices }, { rate: 0.01 });
      expect(Math.max(...quotes().map(({ fitted, volatility }) => Math.abs(fitted - volatility)))).toBeLessThan(0.005);
      const strikes = Array.from({ length: 300 }, (_, at) => 40 + 0.4 * at);
      let before = strikes.map(() => 0);
      for (const time of [0.05, 0.2, 0.1 + 0.1 * gap, 0.2 * gap, 0.2 * gap ** 2, 4]) {
        const calls = strikes.map((strike) => {
          const deviation = surface.impliedVolatility(time, strike) * Math.sqrt(time);
          return blackPrice(Math.log(strike / 100), deviation) + Math.max(1 - strike / 100, 0);
        });
        const butterflies = calls.slice(2).map((call, at) => call - 2 * calls[at + 1] + calls[at]);
        expect(Math.min(...butterflies, ...calls.map((call, at) => call - before[at]))).toBeGreaterThan(-1e-14);
        before = calls;
      }
    });
    fc.assert(property, { seed: 3, numRuns: 8 });
  });

  test('sampled from SVI has its local volatility between the quotes', () => {
    const slices = SVI.slices.map((slice) => {
      const ks = Array.from({ length: 21 }, (_, at) => 0.06 * Math.sqrt(slice.expiry) * (at - 12));
      const strikes = ks.map((k) => 100 * Math.exp(k + 0.03 * slice.expiry));
      return { expiry: slice.expiry, strikes, values: ks.map((k) => sviVolatility(slice, k)) };
    });
    // SVI is interpolated at a fixed ln(strike/forward).
    const fitted = calibrate({ ...surfaceTermsOf({ type: 'grid', slices }), standardisation: 0 });
    const exact = calibrated(SVI);
    expect(fitted.warnings()).toEqual([]);
    const places = Float64Array.from([82, 93, 100, 107, 116], Math.log);
    const [found, known] = [fitted, exact].map(({ surface }) => {
      const variances = new Float64Array(places.length);
      surface.localVariances(0.5, places, variances);
      return variances.map(Math.sqrt);
    });
    for (const [at, volatility] of found.entries()) expect(volatility).toBeCloseTo(known[at], 3);
  });

  test('may have its strikes in any order, and repeated with one value', () => {
    const { strikes, values } = GRID.slices[0];
    const order = [3, 0, 4, 1, 3, 2];
    const mixed = withSlice(GRID, 0, {
      strikes: order.map((at) => strikes[at]),
      values: order.map((at) => values[at]),
    });
    expect(priced(mixed)).toEqual(priced(GRID));
  });

  test('with a small arbitrage is adjusted, and says where', () => {
    const slices = [{ expiry: 1, strikes: [90, 98, 100, 102, 110], values: [0.2, 0.2, 0.205, 0.2, 0.2] }];
    const [{ code, message }] = priced({ type: 'grid', slices }).warnings;
    expect(code).toBe('quotes-adjusted');
    expect(message).toMatch(
      /slices\[0]\.values\[2] changed most: by 0\.\d+ volatility points.* strike 100 and expiry 1/,
    );
  });
});

describe('FX quotes', () => {
  const conventions = [false, true].flatMap((premiumAdjusted) =>
    ['spot', 'forward'].flatMap((delta) =>
      ['market', 'smile'].map((strangle) => ({ premiumAdjusted, delta, strangle })),
    ),
  );

  /** By bisection on the definition, for the slice at one year. `smile` gives the volatility by k. */
  function strikeOf({ premiumAdjusted, delta }, size, side, smile) {
    let [inner, outer] = [-0.05 * side, side];
    for (let halving = 0; halving < 50; halving++) {
      const k = (inner + outer) / 2;
      const high = -k / smile(k) + smile(k) / 2;
      const found = premiumAdjusted ? Math.exp(k) * normalCdf(side * (high - smile(k))) : normalCdf(side * high);
      if (found * (delta === 'spot' ? Math.exp(-0.06) : 1) > size) inner = k;
      else outer = k;
    }
    return inner;
  }

  test.each(conventions)('are met by the surface under %o', (convention) => {
    const { surface } = calibrated({ ...FX, ...convention }, { dividendYield: 0.06 });
    const smile = (k) => surface.impliedVolatility(1, 100 * Math.exp(k - 0.02));
    const { atm, ...quotes } = FX.slices[1];
    expect(Math.abs(smile(((convention.premiumAdjusted ? -1 : 1) * atm ** 2) / 2) - atm)).toBeLessThan(2e-5);
    for (const size of [25, 10]) {
      const [put, call] = [-1, 1].map((side) => smile(strikeOf(convention, size / 100, side, smile)));
      expect(Math.abs(call - put - quotes[`riskReversal${size}`])).toBeLessThan(4e-5);
      const flat = atm + quotes[`butterfly${size}`];
      const legs = [-1, 1].map((side) => strikeOf(convention, size / 100, side, () => flat));
      const excess = legs.reduce((sum, k) => sum + blackPrice(k, smile(k)) - blackPrice(k, flat), 0);
      expect(Math.abs(convention.strangle === 'market' ? excess : (call + put) / 2 - flat)).toBeLessThan(2e-5);
    }
  });

  test('take forward deltas after forwardDeltaAfter, and the forward as the money if asked', () => {
    const strikesOf = (change) =>
      calibrated({ ...FX, strangle: 'smile', ...change })
        .quotes()
        .map(({ strike }) => strike);
    const expected = [...strikesOf({}).slice(0, 5), ...strikesOf({ delta: 'forward' }).slice(5)];
    expect(strikesOf({ forwardDeltaAfter: '3M' })).toEqual(expected);
    expect(strikesOf({ atm: 'forward' })[7]).toBeCloseTo(100 * Math.exp(0.03), 10);
  });
});

describe('refusals', () => {
  const VOGT = { expiry: 1, a: -0.041, b: 0.1331, rho: 0.306, m: 0.3586, sigma: 0.4153 };
  const farOut = { expiry: 10, atm: 0.6, riskReversal25: 0, butterfly25: 0 };

  test.each([
    ['/0/values/1', /as a decimal/, withSlice(GRID, 0, { values: [0.3, 25, 0.2, 0.2, 0.2] })],
    ['/0/values', /each of the 5 strikes/, withSlice(GRID, 0, { values: [0.2] })],
    ['/0/strikes/2', /quoted twice/, withSlice(GRID, 0, { strikes: [80, 90, 90, 110, 120] })],
    ['/1/expiry', /later than/, withSlice(GRID, 1, { expiry: 0.1 })],
    ['', /after today/, { type: 'grid', slices: [{ ...GRID.slices[0], expiry: -1 }] }],
    ['/0/riskReversal25', /decimals/, withSlice(FX, 0, { riskReversal25: -0.6 })],
    ['/0/butterfly10', /both/, withSlice(FX, 0, { butterfly10: undefined })],
    ['/0/riskReversal25', /No strike makes a 25-delta call/, { ...FX, premiumAdjusted: true, slices: [farOut] }],
    ['/0/a', /variance falls/, withSlice(SVI, 0, { a: -1 })],
    ['/1', /forward variance is negative at strike/, withSlice(SVI, 1, ssviSlice(1, { volatility: 0.09 }))],
    ['/0', /density is negative at strike/, { type: 'svi', slices: [VOGT] }],
  ])('name the slice %s: %s', (pointer, detail, volatility) => {
    expect(refusalOf(() => priced(volatility, option('call', 100, 1)))).toEqual({
      kind: 'invalid',
      pointer: `/market/volatility/slices${pointer}`,
      detail: expect.stringMatching(detail),
    });
  });

  test('spare SVI slices that cross only after the maturity, or beyond reach', () => {
    const late = withSlice(SVI, 1, ssviSlice(1, { volatility: 0.09 }));
    expect(priced(late, { ...KNOCK_OUT, maturity: 0.25 }).price).toBeGreaterThan(0);
    const slices = [
      { expiry: 0.25, a: 0.009, b: 0.02, rho: 0, m: 0, sigma: 0.05 },
      { expiry: 1, a: 0.04, b: 0.001, rho: 0, m: 0, sigma: 0.05 },
    ];
    const request = { contract: option('put', 90, 1), market: marketOn({ type: 'svi', slices }), greeks: [] };
    const lattice = price({ ...request, method: { type: 'lattice' } });
    expect(Math.abs(lattice.price - price(request).price)).toBeLessThan(priceAllowance(lattice));
  });

  test('keep a surface from a random rate, the trees, and dividends beyond the spot', () => {
    const rateModel = { type: 'cir', meanReversion: 1, longRunRate: 0.04, volatility: 0.1, correlation: 0 };
    expect(refusalOf(() => priced(GRID, KNOCK_OUT, { rateModel })).pointer).toBe('/market/volatility');
    const tree = refusalOf(() => price({ contract: KNOCK_OUT, market: marketOn(GRID), method: { type: 'crr' } }));
    expect(tree.detail).toMatch(/no surface.*lattice, monte-carlo/);
    const dividends = [{ time: 0.5, amount: 110 }];
    expect(refusalOf(() => priced(GRID, KNOCK_OUT, { dividends })).pointer).toBe('/market/dividends');
  });
});

describe('the cache', () => {
  const request = { contract: KNOCK_OUT, market: marketOn(GRID) };

  test('changes no bit of an answer, whatever was priced before', () => {
    shrinkCache(0);
    const fresh = price(request);
    expect(price(request)).toEqual(fresh);
    shrinkCache(0);
    price({ ...request, contract: option('call', 95, 0.3) });
    expect(price(request)).toEqual(fresh);
  });

  test('is not touched by a plan, whose cost counts the fit all the same', () => {
    shrinkCache(0);
    const plan = () => planPrice(priceRequestSchema.parse({ ...request, contract: option('put', 90, 1), greeks: [] }));
    const { cost } = plan();
    expect([shrinkCache(Infinity), cost > 1000]).toEqual([0, true]);
    price(request);
    expect(plan().cost).toBe(cost);
  });

  test('drops what was used longest ago, to stay within its bound', () => {
    const made = [];
    for (const key of 'abacab')
      cached(
        key,
        () => made.push(key),
        () => 0.4 * CACHE_BYTES,
      );
    expect(made.join('')).toBe('abcb');
    expect(shrinkCache(Infinity)).toBeLessThan(CACHE_BYTES);
  });
});
