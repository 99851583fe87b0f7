// Quotes as a desk has them: rounded, stale, mistyped, or on the edge of an arbitrage.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { blackPrice, impliedDeviation } from '../../src/numerics/black.ts';
import { price, priceScenarios } from '../../src/pricing/index.ts';
import { expectAlike } from '../allowance.ts';
import { calibrated, KNOCK_OUT, marketOn, option, refusalOf, ssviSlice, sviVolatility } from './markets.ts';

const NO_CARRY = { rate: 0, dividendYield: 0 };
const EXPIRIES = [0.02, 0.1, 0.25, 0.5, 1];
const SLICES = '/market/volatility/slices';

const trueVolatility = (expiry, strike) => sviVolatility(ssviSlice(expiry), Math.log(strike / 100));

/** SSVI at listed strikes. `quoted` makes a quote of the true volatility. */
function listed(quoted = (volatility) => volatility, expiries = EXPIRIES) {
  const slices = expiries.map((expiry) => {
    const strikes = Array.from({ length: 41 }, (_, at) => 100 * Math.exp(0.04 * Math.sqrt(expiry) * (at - 26)));
    return { expiry, strikes, values: strikes.map((strike) => quoted(trueVolatility(expiry, strike), strike, expiry)) };
  });
  return { type: 'grid', slices };
}

/** Prices in whole ticks, and never under one. */
const inTicks = (tick) => (volatility, strike, expiry) => {
  const k = Math.log(strike / 100);
  const rounded = tick * Math.max(Math.round((100 * blackPrice(k, volatility * Math.sqrt(expiry))) / tick), 1);
  return impliedDeviation(k, rounded / 100) / Math.sqrt(expiry);
};

/** The largest miss of the true surface within a deviation of the money. */
function missNearTheMoney({ surface }, expiries = EXPIRIES) {
  const misses = expiries.flatMap((expiry) =>
    [-1, -0.5, 0, 0.5, 1].map((deviations) => {
      const strike = 100 * Math.exp(0.2 * Math.sqrt(expiry) * deviations);
      return Math.abs(surface.impliedVolatility(expiry, strike) - trueVolatility(expiry, strike));
    }),
  );
  return Math.max(...misses);
}

const priced = (volatility, contract = KNOCK_OUT, greeks = []) =>
  price({ contract, market: marketOn(volatility, NO_CARRY), greeks });

describe('a listed grid', () => {
  test('rounded to ticks, with penny wings, gives the surface that it was rounded from', () => {
    const calibration = calibrated(listed(inTicks(0.01)), NO_CARRY);
    expect(missNearTheMoney(calibration)).toBeLessThan(0.0015);
    const dropped = calibration.dropped();
    expect(dropped.length).toBeGreaterThan(0);
    for (const { pointer } of dropped) expect(Math.abs(Number(pointer.split('/').at(-1)) - 26)).toBeGreaterThan(8);
    const [rounded, exact] = [listed(inTicks(0.01)), listed()].map((grid) => priced(grid));
    expect(rounded.warnings.map(({ code }) => code)).toEqual(['quotes-adjusted', 'quotes-dropped']);
    expect(Math.abs(rounded.price / exact.price - 1)).toBeLessThan(0.01);
  });

  test('loses its mistyped quotes all at once, and no others', () => {
    const slip = fc.record({ at: fc.integer({ min: 18, max: 32 }), factor: fc.constantFrom(0.7, 1.3, 2) });
    const property = fc.property(slip, slip, (...slips) => {
      const grid = listed(undefined, [0.1, 0.5]);
      for (const [slice, { at, factor }] of slips.entries()) grid.slices[slice].values[at] *= factor;
      const calibration = calibrated(grid, NO_CARRY);
      expect(calibration.dropped().map(({ pointer }) => pointer)).toEqual(
        slips.map(({ at }, slice) => `${SLICES}/${slice}/values/${at}`),
      );
      expect(missNearTheMoney(calibration, [0.1, 0.5])).toBeLessThan(1e-4);
    });
    fc.assert(property, { seed: 5, numRuns: 10 });
  });

  test.each([0.5, 1.8])('loses a stale expiry whole, whose volatilities are %s of the true ones', (factor) => {
    const stale = listed((volatility, _, expiry) => (expiry === 0.5 ? factor * volatility : volatility));
    const calibration = calibrated(stale, NO_CARRY);
    expect(
      calibration
        .dropped()
        .map(({ pointer }) => pointer.split('/')[4])
        .join(''),
    ).toBe('3'.repeat(41));
    expect(missNearTheMoney(calibration)).toBeLessThan(0.001);
  });

  test('is refused where too much near the money would go, by the names of its quotes', () => {
    const crossed = listed((volatility, _, expiry) => (expiry === 0.5 ? 0.4 * volatility : volatility), [0.4, 0.5]);
    expect(refusalOf(() => priced(crossed))).toEqual({
      kind: 'invalid',
      pointer: expect.stringMatching(/slices\/[01]\/values\/\d+$/),
      detail: expect.stringMatching(/near the money would have to go.* at strike \d+/),
    });
  });

  test.each([
    [1.08, 100],
    [1.25, 105],
  ])('of different futures is refused as that, with a second expiry of %s', (expiry, forward) => {
    const slices = [
      { expiry: 1, strikes: [80, 120, 170], values: [0.42, 0.46, 0.52] },
      { expiry, strikes: [70, 100, 140], values: [0.32, 0.34, 0.38] },
    ];
    const points = [
      { time: 1, value: 120 },
      { time: expiry, value: forward },
    ];
    const market = marketOn({ type: 'grid', slices }, { dividendYield: { type: 'forwards', points } });
    expect(refusalOf(() => price({ contract: KNOCK_OUT, market })).detail).toMatch(/different futures/);
  });

  test('that is accepted is priced at other spots', () => {
    const volatility = listed(inTicks(0.02));
    for (const spot of [-0.1, -0.05, 0.05, 0.1]) {
      const forward = 100 * (1 + spot);
      const request = { contract: option('put', 100, 0.5), market: marketOn(volatility, NO_CARRY), greeks: [] };
      const moved = priceScenarios({ ...request, spots: [forward] }).results[0].price;
      // Sticky quotes keep the volatility of each strike.
      const k = Math.log(100 / forward);
      const black = (added) =>
        forward * blackPrice(k, (trueVolatility(0.5, 100) + added) * Math.sqrt(0.5)) + Math.max(100 - forward, 0);
      expect(moved).toBeGreaterThan(black(-0.003));
      expect(moved).toBeLessThan(black(0.003));
    }
  });

  test('has Greeks at a spot that puts its short expiries out of reach', () => {
    const request = { contract: option('put', 100, 1), market: marketOn(listed(inTicks(0.02)), NO_CARRY) };
    const [down, here, up] = priceScenarios({ ...request, greeks: ['delta'], spots: [124.9, 125, 125.1] }).results;
    expect(here.greeks.delta).toBeCloseTo((up.price - down.price) / 0.2, 2);
  });
});

describe('across a wide gap', () => {
  const contract = option('put', 100, 0.6, { barrier: { type: 'single', lower: 85 } });
  const [sparse, dense] = [
    [0.25, 2],
    [0.25, 0.35, 0.45, 0.6, 2],
  ].map((expiries) => listed(undefined, expiries));

  test('the smile keeps its shape in standard deviations', () => {
    expect(missNearTheMoney(calibrated(sparse, NO_CARRY), [0.4, 0.6, 1, 1.5])).toBeLessThan(0.003);
    expect(Math.abs(priced(sparse, contract).price / priced(dense, contract).price - 1)).toBeLessThan(0.03);
  });

  test('a price that depends on it says so, and others do not', () => {
    expect(priced(sparse, contract).warnings).toEqual([
      { code: 'wide-gap', message: expect.stringMatching(/expiries 0.25 and 2/) },
    ]);
    expect(priced(dense, contract).warnings).toEqual([]);
    expect(priced(sparse, option('put', 100, 0.6)).warnings).toEqual([]);
  });
});

describe('a weekend with next to no variance', () => {
  const DAYS = [4, 7, 14];

  /** Friday's, Monday's and a week later's. */
  function weekend(extra, rho) {
    const slices = DAYS.map((days, at) => {
      const slice = ssviSlice([4, 4 + extra, 9][at] / 365, { rho, eta: rho ? 0.5 : 1e-9 });
      const ks = [-3, -2, -1, -0.5, 0, 0.5, 1, 2, 3].map((deviations) => 0.02 * deviations);
      const values = ks.map((k) => sviVolatility(slice, k) * Math.sqrt((365 * slice.expiry) / days));
      return { expiry: days / 365, strikes: ks.map((k) => 100 * Math.exp(k)), values };
    });
    return { type: 'grid', slices };
  }

  test.each([0.1, 0.01, 1e-4].flatMap((extra) => [0, -0.5].map((rho) => [extra, rho])))(
    'of %s days is met as it is quoted, at a correlation of %s',
    (extra, rho) => {
      const { quotes, warnings } = calibrated(weekend(extra, rho), NO_CARRY);
      expect(warnings()).toEqual([]);
      expect(Math.max(...quotes().map(({ fitted, volatility }) => Math.abs(fitted - volatility)))).toBeLessThan(5e-5);
    },
  );

  test('of flat smiles prices as the same volatilities without a smile do', () => {
    const grid = weekend(0.01, 0);
    const contract = option('call', 100, 10 / 365, { barrier: { type: 'single', upper: 103 } });
    const points = grid.slices.map(({ expiry, values }) => ({ expiry, value: values[4] }));
    const [found, known] = [grid, { type: 'implied', points }].map((each) => priced(each, contract, ['vega']));
    expectAlike(found, known);
  });
});

describe("a broker's quotes", () => {
  const QUANTILES = {
    0.1: -1.2815515655446004,
    0.15: -1.0364333894937898,
    0.25: -0.6744897501960817,
    0.35: -0.38532046640756773,
    0.5: 0,
  };
  const LIRA = {
    atm: 0.3113,
    riskReversal25: 0.11568,
    butterfly25: 0.02931,
    riskReversal10: 0.2712,
    butterfly10: 0.09307,
  };
  const PEGGED = {
    atm: 0.0034,
    riskReversal25: 0.0014,
    butterfly25: 0.0012,
    riskReversal10: 0.003,
    butterfly10: 0.004,
  };
  const byForwardDelta = (slices, more = {}) =>
    calibrated({ type: 'fx-quotes', delta: 'forward', slices, ...more }, NO_CARRY);
  /** Of a forward delta, which is negative for a put, at one volatility. */
  const logStrike = (delta, deviation) =>
    deviation ** 2 / 2 - Math.sign(delta) * deviation * QUANTILES[Math.abs(delta)];

  test.each([LIRA, PEGGED])('reprice their market strangles at a volatility of $atm', (quotes) => {
    const { surface } = byForwardDelta([{ expiry: 1, ...quotes }], { strangle: 'market' });
    for (const size of [25, 10]) {
      const flat = quotes.atm + quotes[`butterfly${size}`];
      const legs = [-size / 100, size / 100].map((delta) => logStrike(delta, flat));
      const strangle = (smile) => blackPrice(legs[0], smile(legs[0])) + blackPrice(legs[1], smile(legs[1]));
      expect(strangle((k) => surface.impliedVolatility(1, 100 * Math.exp(k))) / strangle(() => flat)).toBeCloseTo(1, 3);
    }
  });

  test('by delta, or at the money alone, are met to the last digits', () => {
    const points = [-0.15, -0.35, 0.35, 0.15].map((delta, at) => ({ delta, value: [0.097, 0.088, 0.084, 0.086][at] }));
    const { surface } = byForwardDelta([
      { expiry: 0.25, atm: 0.08 },
      { expiry: 1, atm: 0.085, points },
    ]);
    const at = (expiry, delta, value) =>
      surface.impliedVolatility(expiry, 100 * Math.exp(logStrike(delta, value * Math.sqrt(expiry))));
    for (const { delta, value } of points) expect(at(1, delta, value)).toBeCloseTo(value, 9);
    expect(at(0.25, 0.5, 0.08)).toBeCloseTo(0.08, 9);
    // The lone quote has its neighbour's smile, in proportion.
    expect(at(0.25, -0.15, (0.097 * 0.08) / 0.085) / 0.08).toBeCloseTo(0.097 / 0.085, 2);
  });
});
