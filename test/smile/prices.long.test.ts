import { describe, expect, test } from 'vitest';
import { GREEKS } from '../../src/api/request.ts';
import { price, priceScenarios } from '../../src/pricing/index.ts';
import { expectAgreement, expectAlike, noiseAllowance, priceAllowance } from '../allowance.ts';
import { FX, GRID, KNOCK_OUT, marketOn, option, SURFACES, SVI, sviVolatility } from './markets.ts';
import TRUE_PRICES from './true-prices.json' with { type: 'json' };

const LATTICE = { type: 'lattice' };
const DIVIDENDS = [
  { time: 0.2, amount: 1.5 },
  { time: 0.6, proportion: 0.02 },
  { time: 0.9, amount: 2 },
];

const tightly = (contract, market) =>
  price({ contract, market, greeks: [], method: { ...LATTICE, tolerance: 2e-5 } }).price;

test.each(TRUE_PRICES)('$id is within its bounds of an independent grid', ({ request, expect: truth, uncertainty }) => {
  const { price: value, errorEstimate, greeks, method } = price(request);
  expect(errorEstimate).toBeLessThanOrEqual(method.tolerance);
  expect(Math.abs(value - truth.price)).toBeLessThan(errorEstimate + uncertainty);
  for (const greek of request.greeks) expect(greeks[greek] / truth[greek]).toBeCloseTo(1, 2);
});

test.each([
  ['a curved corridor', { barrier: { type: 'curved', lower: 80, upper: 130, lowerGrowth: 0.1, upperGrowth: -0.05 } }],
  [
    'an American with a rebate',
    { exercise: 'american', barrier: { type: 'single', upper: 115, rebate: { amount: 2 } } },
  ],
  [
    'a Bermudan knock-in',
    { exercise: 'bermudan', exerciseTimes: [0.3, 0.7], barrier: { type: 'single', knock: 'in', lower: 90 } },
  ],
  [
    'an American digital with its strike on the barrier',
    {
      exercise: 'american',
      payoff: { type: 'digital', option: 'call', strike: 113 },
      barrier: { type: 'single', upper: 113 },
    },
  ],
  ['an American digital', { exercise: 'american', payoff: { type: 'digital', option: 'call', strike: 112 } }],
])('one flat quote prices %s as a constant volatility does', (_, terms) => {
  const flat = { type: 'grid', slices: [{ expiry: 0.5, strikes: [105], values: [0.25] }] };
  const [onSurface, constant] = [flat, 0.25].map((volatility) =>
    price({ contract: option('put', 100, 1, terms), market: marketOn(volatility, { dividends: [DIVIDENDS[1]] }) }),
  );
  expectAlike(onSurface, constant);
});

test('an American digital with the spot on its strike is worth its cash under sticky quotes', () => {
  const contract = { payoff: { type: 'digital', option: 'call', strike: 100 }, exercise: 'american', maturity: 1 };
  expect(price({ contract, market: marketOn(GRID) }).price).toBeCloseTo(1, 6);
});

describe('a plain European', () => {
  const payoffs = ['vanilla', 'digital', 'asset-or-nothing'];

  test.each(SURFACES)('on %s goes to analytic, and the lattice agrees in every Greek', (type, surface) => {
    const payoff = { type: payoffs[type.length % 3], option: type === 'svi' ? 'call' : 'put', strike: 96 };
    const request = { contract: { payoff, maturity: 0.7 }, market: marketOn(surface), greeks: [...GREEKS] };
    const exact = price(request);
    expect(exact.method.type).toBe('analytic');
    expectAlike(exact, price({ ...request, method: LATTICE }));
  });

  test.each(payoffs)('%s has its formula beside dividends, and after the last slice', (type) => {
    const contract = { payoff: { type, option: 'call', strike: 104 }, maturity: 1.3 };
    const request = {
      contract,
      market: marketOn(GRID, { dividends: [...DIVIDENDS, { time: 1.2, amount: 1 }] }),
      greeks: [],
    };
    expectAlike(price({ ...request, method: { type: 'analytic' } }), price({ ...request, method: LATTICE }));
  });

  test.each([0.15, 0.6, 1.6])('on SVI does not jump as a cash dividend vanishes, at a maturity of %s', (maturity) => {
    const [without, tiny] = [0, 1e-7].map((amount) => {
      const market = marketOn(SVI, {
        dividends: [
          { time: 0.1, amount },
          { time: maturity + 0.05, amount: 3 },
        ],
      });
      return price({ contract: option('put', 85, maturity), market, greeks: ['vega'] });
    });
    expect(tiny.price).toBeCloseTo(without.price, 3);
    expect(tiny.greeks.vega).toBeCloseTo(without.greeks.vega, 2);
  });

  test.each([0.75, 1.5])("on SVI keeps SVI's rule in time beside a cash dividend, at a maturity of %s", (maturity) => {
    const slices = [0.5, 1].map((expiry) => ({ expiry, a: 0.04 * expiry, b: 0, rho: 0, m: 0, sigma: 0 }));
    const market = {
      spot: 100,
      rate: 0,
      volatility: { type: 'svi', slices },
      dividends: [{ time: 0.8 * maturity, amount: 3 }],
    };
    const request = { contract: option('put', 97, maturity), greeks: [] };
    const black = price({ ...request, market: { spot: 97, rate: 0, volatility: 0.2 } });
    expect(price({ ...request, market }).price).toBeCloseTo(black.price, 3);
  });

  test('on SVI keeps a quoted slice as it is, after a dividend that takes most of its forward variance', () => {
    const slices = [1, 1.08].map((expiry) => ({ expiry, a: 0.04 * expiry, b: 0, rho: 0, m: 0, sigma: 0 }));
    const market = { spot: 100, rate: 0, volatility: { type: 'svi', slices }, dividends: [{ time: 1.04, amount: 3 }] };
    const request = { contract: option('put', 97, 1.08), greeks: [] };
    const black = price({ ...request, market: { spot: 97, rate: 0, volatility: 0.2 } });
    expect(price({ ...request, market }).price).toBeCloseTo(black.price, 2);
  });

  test('on SVI needs no adjustment just after a slice and a large dividend', () => {
    const market = marketOn(SVI, { dividends: [{ time: 0.252, amount: 5 }] });
    expect(price({ contract: option('put', 90, 0.27), market, greeks: [] }).warnings).toEqual([]);
  });

  test.each([GRID, SVI])(
    "reprices a quote of $type by Black's formula, with dividends and settlement dates",
    (surface) => {
      const dated = {
        dividends: DIVIDENDS,
        spotDate: 0.01,
        rate: [0.3, 2].map((until) => ({ until, value: until / 30 })),
      };
      const on = (volatility, contract, more = {}) =>
        price({ contract, market: marketOn(volatility, { ...dated, ...more }), greeks: [], method: LATTICE }).price;
      const terms = { deliveryDate: 1.04 };
      const discount = on(0.2, { payoff: { type: 'cash', amount: 1 }, maturity: 1, ...terms });
      const forward = on(0.2, option('call', 0, 1, terms)) / discount;
      const quote = surface === GRID ? 0.248 : sviVolatility(SVI.slices[1], Math.log(85 / forward));
      const black = price({ contract: option('put', 85, 1), market: { spot: forward, rate: 0, volatility: quote } });
      const error = on(surface, option('put', 85, 1, terms)) - discount * black.price;
      expect(Math.abs(error) / black.greeks.vega).toBeLessThan(3e-5);
    },
  );
});

describe.each(SURFACES)('on %s', (_, surface) => {
  const beside = option('call', 100, 0.8, { barrier: { type: 'single', lower: 99.7 } });

  test('delta, gamma and rho under sticky quotes are those of nearby requests, also beside a barrier', () => {
    const market = marketOn(surface, { dividends: surface === FX ? undefined : DIVIDENDS });
    const { greeks } = price({ contract: beside, market, method: { ...LATTICE, tolerance: 1e-4 } });
    const [down, middle, up] = [99.75, 100, 100.25].map((spot) => tightly(beside, { ...market, spot }));
    const [less, more] = [0.039, 0.041].map((rate) => tightly(beside, { ...market, rate }));
    expect(greeks.delta).toBeCloseTo((up - down) / 0.5, 3);
    expect(greeks.gamma).toBeCloseTo((up - 2 * middle + down) / 0.25 ** 2, 3);
    expect(greeks.rho).toBeCloseTo((more - less) / 0.002, 2);
  });

  test.each(['quotes', 'model'])('scenarios move as the Greeks do under sticky %s', (sticky) => {
    const request = { contract: KNOCK_OUT, market: marketOn({ ...surface, sticky }) };
    const { greeks } = price(request);
    const slope = (field, moves) => {
      const [down, up] = priceScenarios({ ...request, greeks: [], [field]: moves }).results;
      return (up.price - down.price) / (moves[1] - moves[0]);
    };
    expect(slope('spots', [99.7, 100.3]) / greeks.delta).toBeCloseTo(1, 2);
    expect(slope('volatilityShifts', [-0.0005, 0.0005]) / greeks.vega).toBeCloseTo(1, 2);
    expect(slope('rateShifts', [-0.002, 0.002]) / greeks.rho).toBeCloseTo(1, 2);
  });

  test('theta holds the model, and the price is the same whatever is sticky', () => {
    const [quotes, model] = ['quotes', 'model'].map((sticky) =>
      price({ contract: KNOCK_OUT, market: marketOn({ ...surface, sticky }) }),
    );
    expect(quotes.price).toBe(model.price);
    expect(quotes.greeks.theta).toBeCloseTo(model.greeks.theta, 3);
    expect(Math.abs(quotes.greeks.delta - model.greeks.delta)).toBeGreaterThan(0.005);
  });
});

describe('noisy quotes', () => {
  const strikes = Array.from({ length: 13 }, (_, at) => 76 + 4 * at);
  const slices = SVI.slices.map((slice, row) => ({
    expiry: slice.expiry,
    strikes,
    values: strikes.map(
      (strike, at) => sviVolatility(slice, Math.log(strike / 100)) + 0.003 * Math.sin(2.4 * at + row),
    ),
  }));
  const on = (moved, more = {}) =>
    price({ contract: KNOCK_OUT, market: marketOn({ type: 'grid', slices: moved }), ...more });

  test("move a barrier's Greeks little when one of them moves by a basis point", () => {
    const plain = on(slices, { contract: option('put', 100, 0.8) }).greeks;
    const { greeks, warnings } = on(slices);
    expect(warnings.map(({ code }) => code)).toEqual(['quotes-adjusted']);
    for (const at of [1, 2, 6]) {
      const { values } = slices[1];
      const moved = on(slices.with(1, { ...slices[1], values: values.with(at, values[at] + 1e-4) })).greeks;
      for (const greek in greeks) {
        // Gamma sees how the adjustment itself bends with the spot, and that changes as conditions come and go.
        expect(Math.abs((moved[greek] - greeks[greek]) / plain[greek])).toBeLessThan(greek === 'gamma' ? 0.08 : 0.005);
      }
    }
  });

  test.each([0.01, 0.05, 0.3])('leave no detail between the nodes outside the bound, at %d years', (maturity) => {
    for (const strike of [96, 100, 103]) {
      const request = { contract: option('put', strike, maturity), greeks: [] };
      expectAgreement(
        on(slices, { ...request, method: LATTICE }),
        on(slices, { ...request, method: { type: 'analytic' } }),
      );
    }
    const request = { contract: { ...KNOCK_OUT, maturity }, greeks: [] };
    expectAgreement(on(slices, request), on(slices, { ...request, method: { ...LATTICE, tolerance: 2e-5 } }));
  });

  test('make spikes that a simulation crosses without bias', () => {
    const request = { contract: option('call', 100, 1), greeks: [] };
    const sampled = on(slices, { ...request, method: { type: 'monte-carlo', paths: 40_000, steps: 50 } });
    expect(Math.abs(sampled.price - on(slices, request).price)).toBeLessThan(3 * noiseAllowance(sampled));
  });
});

describe('monte-carlo', () => {
  const barriers = [
    { type: 'single', knock: 'in', lower: 92, monitoring: { count: 6 } },
    { type: 'single', knock: 'out', upper: 112, rebate: { amount: 1, paid: 'at-hit' } },
  ];

  test.each(SURFACES)('agrees with the lattice on a KIKO with dividends, on %s', (_, surface) => {
    const request = {
      contract: option('put', 100, 1, { barriers }),
      market: marketOn(surface, { dividends: DIVIDENDS }),
      greeks: [],
    };
    const sampled = price({ ...request, method: { type: 'monte-carlo', paths: 20_000 } });
    expect(sampled.warnings).toEqual([]);
    expect(Math.abs(sampled.price - price(request).price)).toBeLessThan(3.5 * noiseAllowance(sampled));
  });

  test.each(['quotes', 'model'])('holds what is sticky under %s', (sticky) => {
    const request = {
      contract: option('put', 100, 1),
      market: marketOn({ ...SVI, sticky }),
      greeks: ['delta', 'theta', 'rho'],
    };
    const { greeks } = price({ ...request, method: { type: 'monte-carlo', paths: 20_000, steps: 16 } });
    for (const [greek, value] of Object.entries(price(request).greeks)) expect(greeks[greek] / value).toBeCloseTo(1, 1);
  });

  test('warns of too few steps', () => {
    const method = { type: 'monte-carlo', paths: 10_000, steps: 4 };
    const { warnings } = price({ contract: KNOCK_OUT, market: marketOn(SVI), greeks: [], method });
    expect(warnings.map(({ code }) => code)).toEqual(['time-step-bias']);
  });
});

test.each([
  [
    'a surface',
    { volatility: { type: 'grid', slices: [{ expiry: 2, strikes: [38.4 * Math.exp(0.083)], values: [0.0015] }] } },
  ],
  [
    'a CIR rate',
    { volatility: 0.0015, rateModel: { type: 'cir', meanReversion: 0, longRunRate: 0, volatility: 0, correlation: 0 } },
  ],
])('a knock-in that the drift is sure to hit is the plain option, under %s', (_, model) => {
  const barrier = { type: 'curved', upper: 39.286, upperGrowth: -0.01, knock: 'in' };
  const market = { spot: 38.4, rate: 0.0415, ...model };
  const method = { type: 'lattice', tolerance: 1e-3 };
  const answer = price({ contract: option('call', 38.35, 2, { barrier }), market, method, greeks: [] });
  expect(Math.abs(answer.price - (38.4 - 38.35 * Math.exp(-0.083)))).toBeLessThan(priceAllowance(answer) / 10);
});
