// Greeks on a surface that a desk can hedge with, and ticks that cost no fit.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { shrinkCache } from '../../src/market/smile/cache.ts';
import { calibrate, price, priceScenarios } from '../../src/pricing/index.ts';
import { option, ssviSlice, sviVolatility } from './markets.ts';

const DAY = 1 / 365;
const lattice = (tolerance?) => ({ type: 'lattice', tolerance });
const unsettled = ({ warnings }) => warnings.filter(({ code }) => code.includes('unsettled'));

/** A fixed stand-in for noise, of about unit size. */
const noiseAt = (at) => 1.4 * Math.sin(at * at + 1);

function grid(expiries, count, noise = 0) {
  const slices = expiries.map((expiry) => {
    const strikes = Array.from(
      { length: count },
      (_, at) => 100 * Math.exp(Math.sqrt(expiry) * (0.6 * (at / (count - 1)) - 0.35)),
    );
    const values = strikes.map(
      (strike, at) => sviVolatility(ssviSlice(expiry), Math.log(strike / 100)) + noise * noiseAt(at),
    );
    return { expiry, strikes, values };
  });
  return { type: 'grid', slices };
}

/** A steep skew at five strikes, which are as many standard deviations apart at each expiry. */
function fewStrikes(days, atm) {
  const slices = days.map((count) => {
    const slice = ssviSlice(count * DAY, { volatility: atm, rho: -0.7, eta: 1 });
    const ks = [-1.5, -0.7, 0, 0.7, 1.5].map((deviations) => deviations * atm * Math.sqrt(slice.expiry));
    const [strikes, values] = [ks.map((k) => 100 * Math.exp(k)), ks.map((k) => sviVolatility(slice, k))];
    return { expiry: slice.expiry, strikes, values };
  });
  return { type: 'grid', slices };
}

function fromOvernight(atm) {
  const smile = {
    atm,
    riskReversal25: -0.04 * atm,
    butterfly25: 0.02 * atm,
    riskReversal10: -0.075 * atm,
    butterfly10: 0.065 * atm,
  };
  const slices = [1, 21, 61, 365].map((days) => ({ expiry: days * DAY, ...smile }));
  return { type: 'fx-quotes', delta: 'spot', strangle: 'market', slices };
}

/** Extrapolated from two steps. */
function curvature(contract, market, step, tolerance) {
  const at = (move) =>
    price({ contract, market: { ...market, spot: market.spot + move }, method: lattice(tolerance), greeks: [] }).price;
  const [fine, coarse] = [step, 2 * step].map((size) => (at(size) - 2 * at(0) + at(-size)) / size ** 2);
  return (4 * fine - coarse) / 3;
}

describe('on FX quotes that start overnight', () => {
  const market = { spot: 100, rate: 0.03, dividendYield: 0.01, volatility: fromOvernight(0.12) };

  test.each([0.1, 0.5])("a plain option's Greeks on the lattice are Black's, at %d years", (maturity) => {
    const request = { contract: option('call', 99, maturity), market, greeks: ['delta', 'gamma', 'vega', 'vanna'] };
    const [found, known] = [price({ ...request, method: lattice() }), price(request)];
    expect([known.method.type, unsettled(found)]).toEqual(['analytic', []]);
    for (const greek of request.greeks) {
      const allowed = found.greekErrors[greek] + known.greekErrors[greek];
      expect(Math.abs(found.greeks[greek] - known.greeks[greek]), greek).toBeLessThan(allowed);
    }
  });

  test.each([{}, { monitoring: { count: 22 } }])("a knock-out's gamma is that of whole requests: %j", (more) => {
    const contract = { ...option('put', 99.5, 31 * DAY), barrier: { type: 'single', lower: 96, ...more } };
    const answer = price({ contract, market });
    const expected = curvature(contract, market, 0.1, 1e-6);
    expect(unsettled(answer)).toEqual([]);
    expect(Math.abs(answer.greeks.gamma - expected)).toBeLessThan(answer.greekErrors.gamma + 2e-4);
    // This gamma is near 0, so its bound is set beside 1 over the spot's standard deviation.
    expect(answer.greekErrors.gamma).toBeLessThan(0.002 / (12 * Math.sqrt(contract.maturity)));
  });

  test("a peg's gamma has a narrow bound", () => {
    const contract = { ...option('put', 100, 0.7), barrier: { type: 'single', lower: 99.7, knock: 'in' } };
    const { greeks, greekErrors } = price({
      contract,
      market: { spot: 100, rate: 0, volatility: fromOvernight(0.003) },
    });
    expect(greekErrors.gamma).toBeLessThan(0.02 * greeks.gamma);
  });
});

describe('the noise of quotes', () => {
  const gammaOn = (volatility, contract, spot) =>
    price({ contract, market: { spot, rate: 0, volatility }, greeks: ['gamma'] }).greeks.gamma;

  test('stays out of gamma after the last slice', () => {
    const strikes = Array.from({ length: 25 }, (_, at) => 88 + at);
    const slices = [{ expiry: 0.08, strikes, values: strikes.map((_, at) => 0.4 + 0.001 * noiseAt(at)) }];
    for (const spot of [98, 99, 100, 101]) {
      const [noisy, flat] = [{ type: 'grid', slices }, 0.4].map((each) => gammaOn(each, option('put', 100, 1), spot));
      expect(Math.abs(noisy / flat - 1)).toBeLessThan(0.1);
    }
  });

  test("stays out of a knock-out's gamma", () => {
    const contract = { ...option('call', 100, 0.25), barrier: { type: 'single', upper: 112 } };
    for (const spot of [99, 100, 101]) {
      const [noisy, smooth] = [0.001, 0].map((noise) => gammaOn(grid([0.15, 0.4], 31, noise), contract, spot));
      expect(Math.abs(noisy / smooth - 1)).toBeLessThan(0.1);
    }
  });
});

describe('a tick', () => {
  const contract = { ...option('put', 100, 0.4), barrier: { type: 'single', lower: 85 } };
  const marketAt = (spot, volatility) => ({
    spot,
    rate: 0.03,
    dividendYield: { type: 'forwards', points: [0.2, 0.6].map((time) => ({ time, value: spot * (1 + 0.02 * time) })) },
    volatility,
  });

  test.each([grid([0.02, 0.1, 0.5], 9), fromOvernight(0.2)])('adds no fit to the cache: $type', (volatility) => {
    shrinkCache(0);
    const held = [100.01, 100.011, 100.012].map((spot) => {
      price({ contract, market: marketAt(spot, volatility) });
      return shrinkCache(Infinity);
    });
    expect(held[0]).toBeGreaterThan(0);
    expect(held).toEqual(held.map(() => held[0]));
  });

  test('leaves the quotes met at any spot, and the price smooth across anchors', () => {
    const volatility = grid([0.02, 0.1, 0.5], 9);
    const between = (spot) =>
      price({ contract: option('put', 75, 0.3), market: marketAt(spot, volatility), greeks: ['delta'] });
    const property = fc.property(fc.double({ min: 99, max: 101, noNaN: true }), (spot) => {
      const { quotes } = calibrate({ market: marketAt(spot, volatility) });
      expect(Math.max(...quotes.map(({ error }) => Math.abs(error)))).toBeLessThan(1e-4);
      const [down, here, up] = [-0.3, 0, 0.3].map((move) => between(spot + move));
      const simpson = (0.6 * (down.greeks.delta + 4 * here.greeks.delta + up.greeks.delta)) / 6;
      expect((up.price - down.price) / simpson).toBeCloseTo(1, 4);
    });
    fc.assert(property, { seed: 5, numRuns: 6 });
  });

  test('does not change what is kept of an illiquid expiry with a wild quote', () => {
    const volatility = grid([0.1, 0.3, 0.5, 1], 15);
    const [thin] = grid([0.7], 5).slices;
    thin.values[2] += 0.07;
    volatility.slices.splice(3, 0, thin);
    for (const spot of [99, 99.8, 100, 100.4]) {
      const { dropped } = calibrate({ market: { spot, rate: 0, volatility } });
      expect(dropped.map(({ pointer }) => pointer).sort()).toEqual(
        thin.values.map((_, at) => `/market/volatility/slices/3/values/${at}`),
      );
    }
  });
});

describe('daily fixings on a flat surface are those of the convolution', () => {
  const monitoring = { count: 250 };
  const rebate = { amount: 2, paid: 'at-expiry' };
  const flat = {
    type: 'svi',
    slices: [0.3, 1].map((expiry) => ({ expiry, a: 0.0625 * expiry, b: 0, rho: 0, m: 0, sigma: 0.1 })),
  };

  test.each([
    { barrier: { type: 'double', lower: 75, upper: 130, rebate, monitoring } },
    { barrier: { type: 'single', lower: 80, knock: 'in', rebate, monitoring } },
    {
      barriers: [
        { type: 'single', lower: 85, knock: 'in', monitoring },
        { type: 'single', upper: 115, knock: 'out', rebate: { amount: 1 }, monitoring },
      ],
    },
  ])('%#', (barriers) => {
    const contract = { ...option('put', 100, 1), ...barriers };
    const [found, known] = [flat, 0.25].map((volatility) =>
      price({ contract, market: { spot: 100, rate: 0.05, dividendYield: 0.01, volatility } }),
    );
    expect(known.method.scheme).toBe('convolution');
    expect(Math.abs(found.price - known.price)).toBeLessThan(found.errorEstimate);
    for (const greek of Object.keys(known.greeks)) {
      expect(Math.abs(found.greeks[greek] - known.greeks[greek]), greek).toBeLessThan(found.greekErrors[greek]);
    }
  });
});

const points = (key, name, quotes) => Object.entries(quotes).map(([date, value]) => ({ [key]: date, [name]: value }));

/** The same volatilities as flat smiles, and without a smile. */
function flatAndImplied(atm) {
  const slices = points('expiry', 'atm', atm).map((slice) => ({ ...slice, riskReversal25: 0, butterfly25: 0 }));
  return [
    { type: 'fx-quotes', delta: 'spot', strangle: 'smile', sticky: 'model', slices },
    { type: 'implied', points: points('expiry', 'value', atm) },
  ];
}

test('an American’s rho is within its bound where three grids agree by chance', () => {
  const barrier = { type: 'single', upper: 166.265, monitoring: { every: 'business-day' } };
  const contract = option('put', 157.097, '2027-06-22', { barrier, exercise: 'american' });
  const atm = { '2027-05-28': 0.0927, '2027-06-28': 0.0982 };
  const market = {
    valuationDate: '2027-05-27',
    spot: 157.78,
    rate: { type: 'zero', points: points('time', 'value', { '2027-06-03': 0.040115, '2027-06-28': 0.040105 }) },
    dividendYield: 0.0202,
  };
  const [found, known] = flatAndImplied(atm).map((volatility) =>
    price({ contract, market: { ...market, volatility }, greeks: ['rho'] }),
  );
  expect(Math.abs(found.greeks.rho - known.greeks.rho)).toBeLessThan(found.greekErrors.rho + known.greekErrors.rho);
});

test('a gamma is within its bound where the error hides in every difference between grids', () => {
  const slices = [
    { expiry: '2027-12-14', a: 0.000226444, b: 0.00658117, rho: -0.387853, m: 0.0157081, sigma: 0.0373299 },
    { expiry: '2028-01-13', a: 0.00702568, b: 0.0431482, rho: -0.387853, m: 0.074335, sigma: 0.176655 },
  ];
  const dividends = [{ time: '2028-01-03', amount: 1.48 }];
  const carry = { spot: 209.06, rate: 0.0287, dividendYield: 0.015, dividends };
  const market = { valuationDate: '2027-12-13', ...carry, volatility: { type: 'svi', slices } };
  const request = { contract: option('put', 220.5, '2028-01-03'), market, greeks: ['gamma'] };
  const [found, known] = [price({ ...request, method: lattice() }), price(request)];
  expect([known.method.type, unsettled(found)]).toEqual(['analytic', []]);
  expect(Math.abs(found.greeks.gamma - known.greeks.gamma)).toBeLessThan(found.greekErrors.gamma);
});

test('an American’s vega is within its bound where coarse grids hold its boundary on one node', () => {
  const barrier = { type: 'single', lower: 18.5035, monitoring: { every: 'business-day' } };
  const contract = option('call', 18.4214, '2027-11-11', { barrier, exercise: 'american' });
  const market = {
    valuationDate: '2027-10-11',
    spot: 18.874,
    rate: { type: 'zero', points: points('time', 'value', { '2027-10-18': 0.01646, '2027-11-11': 0.01706 }) },
    dividendYield: {
      type: 'forwards',
      points: points('time', 'value', { '2027-10-25': 18.84727, '2027-11-11': 18.8152 }),
    },
  };
  const atm = { '2027-10-12': 0.138, '2027-10-25': 0.1345, '2027-11-11': 0.1347, '2028-04-11': 0.1226 };
  const [found, known] = flatAndImplied(atm).map((volatility) =>
    price({ contract, market: { ...market, volatility }, greeks: ['vega'] }),
  );
  expect(Math.abs(found.greeks.vega - known.greeks.vega)).toBeLessThan(found.greekErrors.vega + known.greekErrors.vega);
});

test.each([0.4, 0.8])(
  "across a gap from overnight to months, delta on the lattice is Black's at %d years",
  (maturity) => {
    const market = { spot: 100, rate: 0, volatility: fewStrikes([1, 61, 365], 0.4) };
    const request = { contract: option('call', 80, maturity), market, greeks: ['delta'] };
    expect(price({ ...request, method: lattice() }).greeks.delta).toBeCloseTo(price(request).greeks.delta, 4);
  },
);

describe('a spot that has left the strikes of the short slices', () => {
  const contract = option('put', 100, 0.1);
  const black = (spot, volatility) => price({ contract, market: { spot, rate: 0, volatility }, greeks: [] }).price;

  test('is priced by the others, with a warning', () => {
    const volatility = fewStrikes([1, 7, 30, 61, 182, 365], 0.25);
    const found = price({ contract, market: { spot: 116, rate: 0, volatility }, greeks: [] });
    expect(found.warnings.map(({ code }) => code)).toContain('quotes-dropped');
    expect(found.price).toBeGreaterThan(black(116, 0.24));
    expect(found.price).toBeLessThan(black(116, 0.26));
  });

  test('is fitted where the overnight smile without constraints is far under 0', () => {
    const strikes = [80, 85, 90, 95, 97.5, 100, 102.5, 105, 110, 115, 120];
    const slices = Object.entries({
      '1D': [0.707, 0.607, 0.499, 0.37, 0.291, 0.201, 0.165, 0.192, 0.249, 0.296, 0.336],
      '7D': [0.467, 0.408, 0.344, 0.274, 0.234, 0.196, 0.168, 0.16, 0.178, 0.201, 0.223],
      '547D': [0.196, 0.183, 0.171, 0.16, 0.155, 0.151, 0.146, 0.143, 0.137, 0.133, 0.131],
    }).map(([expiry, values]) => ({ expiry, strikes, values }));
    const [found, quoted] = [{ type: 'grid', slices }, 0.137].map((volatility) =>
      price({ contract: option('put', 110, '547D'), market: { spot: 115.25, rate: 0, volatility }, greeks: [] }),
    );
    expect(found.price).toBeCloseTo(quoted.price, 1);
  });

  test('is a scenario beside a cash dividend, although their prices underflow', () => {
    const dividends = [{ time: 0.5, amount: 1 }];
    const market = { spot: 100, rate: 0, dividends, volatility: fewStrikes([1, 30, 365], 0.1) };
    expect(priceScenarios({ contract, market, greeks: [], spots: [70] }).results[0].price).toBeCloseTo(30, 6);
  });
});

describe('far beyond the strikes of an overnight slice', () => {
  const market = { spot: 100, rate: 0.03, volatility: grid([DAY, 7 * DAY, 0.1, 0.25, 0.5, 1], 9) };
  const request = { contract: option('put', 106, 0.08, { exercise: 'american' }), market, greeks: ['theta'] };
  const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

  test.each([105, 106])('a scenario at %d is the request at that spot, and both warn of theta', (spot) => {
    const [rung] = priceScenarios({ ...request, spots: [spot] }).results;
    const whole = price({ ...request, market: { ...market, spot } });
    expect(Math.abs(rung.greeks.theta - whole.greeks.theta)).toBeLessThan(whole.greekErrors.theta);
    expect(codesOf(rung)).toEqual(codesOf(whole));
    expect(codesOf(whole)).toContain('theta-extrapolated');
  });

  test('nothing is said without theta, or among the strikes', () => {
    expect(codesOf(price({ ...request, market: { ...market, spot: 106 }, greeks: [] }))).not.toContain(
      'theta-extrapolated',
    );
    expect(codesOf(price(request))).not.toContain('theta-extrapolated');
  });
});
