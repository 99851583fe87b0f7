import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { codesOf, digital, exact, GREEKS, METHODS, methodOf, quote, vanilla } from './support.ts';

const between = (low, high) => fc.integer({ min: 0, max: 1000 }).map((step) => low + ((high - low) * step) / 1000);
const [lower, upper] = [between(65, 92), between(108, 150)];
const sides = fc.oneof(fc.record({ lower }), fc.record({ upper }), fc.record({ lower, upper }));

const none = fc.constant(undefined);
const flat = sides.map((levels) => ({ type: levels.lower && levels.upper ? 'double' : 'single', ...levels }));
const stepped = fc
  .tuple(fc.array(fc.oneof(sides, fc.constant({})), { minLength: 3, maxLength: 3 }), fc.boolean())
  .map(([levels, early]) => ({
    type: early ? 'early-ending' : 'step',
    periods: levels.map((level, i) => ({ ...level, until: [0.3, 0.55, early ? 0.8 : 1][i] })),
  }));
const curved = (spread) =>
  fc.tuple(sides, between(-0.1, 0.1)).map(([levels, growth]) => ({
    type: 'curved',
    ...levels,
    ...(levels.lower && { lowerGrowth: growth }),
    ...(levels.upper && { upperGrowth: growth + spread }),
  }));

const option = fc.constantFrom('call', 'put');
const strike = between(75, 130);
const jumping = fc.oneof(
  fc.tuple(option, strike).map(([...terms]) => digital(...terms)),
  fc.record({ type: fc.constant('asset-or-nothing'), option, strike }),
);
const anyPayoff = fc.oneof(
  jumping,
  fc.tuple(option, strike).map(([...terms]) => vanilla(...terms)),
  fc.constant({ type: 'cash', amount: 100 }),
);
const knock = fc.constantFrom(
  { knock: 'out' },
  { knock: 'out', rebate: { amount: 5, paid: 'at-hit' } },
  { knock: 'out', rebate: { amount: 5, paid: 'at-expiry' } },
  { knock: 'in' },
  { knock: 'in', rebate: { amount: 5 } },
);
const curve = (values) => fc.tuple(values, values).map((pair) => pair.map((value, i) => ({ until: 0.4 + i, value })));
const marketOf = (shape) =>
  fc.record({
    volatility: shape(between(0.15, 0.4)),
    rate: shape(between(-0.02, 0.1)),
    dividendYield: between(0, 0.05),
  });
const flatMarket = marketOf((values) => values);
const anyMarket = fc.oneof(flatMarket, marketOf(curve));

const SCOPES = {
  bil: [anyPayoff, [none, flat, stepped], anyMarket],
  'adjusted-bil': [jumping, [none, flat, flat], flatMarket],
  'corrected-bil': [jumping, [none, flat, flat], flatMarket],
  'bino-trinomial': [anyPayoff, [none, flat, flat], flatMarket],
  crr: [anyPayoff, [none, flat, stepped, curved(0), curved(0.05)], anyMarket],
  'extended-binomial': [anyPayoff, [none, flat, curved(0)], flatMarket],
  trinomial: [anyPayoff, [none, flat, curved(0)], flatMarket],
  'finite-difference': [anyPayoff, [none, flat, stepped], anyMarket],
};

test.each(METHODS)('%s comes near the closed forms at the rate it claims, whatever it accepts', (type) => {
  const [payoffs, barriers, markets] = SCOPES[type];
  const steps = type === 'finite-difference' ? 1600 : 8000;
  const nearExact = (payoff, shape, terms, market) => {
    const contract = { payoff, barrier: shape && { ...shape, ...terms } };
    const answer = quote(methodOf(type, steps), contract, { market });
    const slow = codesOf(answer).some((code) => code.endsWith('off-mesh'));
    const error = Math.abs(answer.price - exact(contract, { market }).price) / 100;
    expect(error).toBeLessThan(slow ? 1.5 / Math.sqrt(steps) : 2 / steps);
  };
  fc.assert(fc.property(payoffs, fc.oneof(...barriers), knock, markets, nearExact), { seed: 7, numRuns: 80 });
});

test.each([
  ['a strike inside the corridor', digital('put', 105), { type: 'double', lower: 85, upper: 123 }],
  ['a spot beside the upper barrier', digital('call', 90), { type: 'double', lower: 70, upper: 100.3 }],
  ['a strike on the barrier', digital('call', 85), { type: 'single', lower: 85, knock: 'in' }],
  ['a strike just off the barrier', digital('put', 85.001), { type: 'double', lower: 85, upper: 123, knock: 'in' }],
])('corrected-bil is of first order with %s', (_, payoff, barrier) => {
  const truth = exact({ payoff, barrier }).price;
  for (const steps of [500, 2000, 8000, 32_000]) {
    const error = Math.abs(quote({ type: 'corrected-bil', steps }, { payoff, barrier }).price - truth) / 100;
    expect(steps * error, `${steps} steps`).toBeLessThan(0.5);
  }
});

describe('all eight Greeks match the closed forms', () => {
  const double = { type: 'double', lower: 75, upper: 140, rebate: { amount: 3, paid: 'at-expiry' } };
  const rising = { type: 'curved', lower: 80, lowerGrowth: 0.1 };
  const window = { type: 'early-ending', knock: 'in', periods: [{ until: 0.3 }, { until: 0.7, upper: 115 }] };
  test.each([
    ['bil', vanilla('call'), double, 0.01],
    ['bil', vanilla('put'), window, 0.01],
    ['adjusted-bil', digital('call', 110), { type: 'single', upper: 140 }, 0.01],
    ['corrected-bil', digital('call', 110), double, 0.01],
    ['bino-trinomial', vanilla('call'), double, 0.01],
    ['crr', vanilla('put', 120), undefined, 0.01],
    ['crr', vanilla('call'), rising, 0.1],
    ['extended-binomial', vanilla('call'), rising, 0.01],
    ['trinomial', vanilla('call'), rising, 0.01],
    ['finite-difference', vanilla('put'), window, 0.01],
  ])('%s, case %#', (type, payoff, barrier, share) => {
    const { greeks } = quote(methodOf(type, 4000), { payoff, barrier }, { greeks: GREEKS });
    for (const [name, truth] of Object.entries(exact({ payoff, barrier }, { greeks: GREEKS }).greeks)) {
      expect(Math.abs(greeks[name] / truth - 1), `${name} is ${greeks[name]}, not ${truth}`).toBeLessThan(share);
    }
  });
});

test.each(['out', 'in'])('counting paths gives the tree that backward induction does, knocking %s', (knock) => {
  // With no interest an American call is never exercised early, unless by a hit in the money.
  const settings = { market: { rate: 0, dividendYield: 0 } };
  const barrier = { type: 'curved', knock, lower: 85, lowerGrowth: -0.05, upper: 112, upperGrowth: -0.05 };
  const terms = { payoff: vanilla('call', 115), barrier: { ...barrier, rebate: { amount: 2, paid: 'at-expiry' } } };
  const [counted, induced] = ['european', 'american'].map(
    (exercise) => quote({ type: 'extended-binomial', steps: 3000 }, { ...terms, exercise }, settings).price,
  );
  expect(counted).toBeCloseTo(induced, 9);
});
