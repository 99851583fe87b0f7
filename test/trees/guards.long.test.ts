import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Refusal } from '../../src/pricing/index.ts';
import { codesOf, digital, GREEKS, METHODS, methodOf, quote, TREES, vanilla } from './support.ts';

const double = { type: 'double', lower: 90, upper: 140 };
const curved = { type: 'curved', lower: 90, upper: 140, upperGrowth: 0.1 };
const step = { type: 'step', periods: [{ until: 0.5, lower: 80 }, { until: 1 }] };
const cir = { type: 'cir', meanReversion: 0.5, longRunRate: 0.1, volatility: 0.08, correlation: 0 };

test.each(METHODS)('%s refuses what the papers leave out', (type) => {
  const ask = (terms, market) => () =>
    quote({ type }, { payoff: digital('call'), barrier: double, ...terms }, { market });
  expect(ask({ exercise: 'bermudan', exerciseTimes: [0.5] })).toThrow('not Bermudan');
  expect(ask({ barrier: { ...double, monitoring: { count: 12 } } })).toThrow('continuously monitored');
  expect(ask({}, { dividends: [{ time: 0.5, amount: 1 }] })).toThrow('no cash dividends');
  expect(ask({}, { rateModel: cir })).toThrow('one factor');
});

test.each([
  ['bil', { barrier: curved }, /curved barrier.*Methods that can: .*crr/],
  ['finite-difference', { barrier: curved }, /curved barrier/],
  ['bino-trinomial', { barrier: step }, /one barrier period.*Methods that can: .*bil/],
  ['extended-binomial', { barrier: curved }, /parallel/],
  ['extended-binomial', { barrier: { type: 'single', lower: 99.99999 } }, /so near a barrier/],
  ['trinomial', { barrier: curved }, /parallel/],
  ['adjusted-bil', {}, /digital/],
  ['corrected-bil', { payoff: digital('put'), exercise: 'american' }, /European exercise only/],
])('%s says why it cannot price case %#', (type, terms, reason) => {
  expect(() => quote({ type }, { payoff: vanilla('call'), ...terms })).toThrow(reason);
});

test('trinomial names a step count that then works', () => {
  const contract = { payoff: vanilla('call'), barrier: { type: 'single', lower: 99.5 } };
  expect(() => quote({ type: 'trinomial', steps: 2487 }, contract)).toThrow('it needs 2488 steps');
  expect(quote({ type: 'trinomial', steps: 2488 }, contract).price).toBeGreaterThan(0);
});

test.each(TREES)('%s refuses a drift that leaves no valid probabilities', (type) => {
  const market = { volatility: 0.01, rate: 0.3 };
  expect(() => quote({ type, steps: 100 }, { payoff: digital('call') }, { market })).toThrow('probabilities');
});

test('the work limit counts the steps that a hairline corridor forces', () => {
  const ask = (barrier) => () =>
    quote({ type: 'bil', steps: 100 }, { payoff: vanilla('put'), barrier }, { workLimit: 1e6 });
  expect(ask(double)).not.toThrow();
  expect(ask({ type: 'double', lower: 99.999, upper: 100.001 })).toThrow(
    expect.objectContaining({ kind: 'too-much-work' }),
  );
});

test('bil echoes the steps asked for, and extended-binomial reports those it used', () => {
  const contract = { payoff: vanilla('call'), barrier: { type: 'single', lower: 90 } };
  const stepsOf = (type, steps) => quote({ type, steps }, contract, { market: { spot: 95 } }).method.steps;
  expect(stepsOf('bil', 1000)).toBe(1000);
  expect([1, 100, 1000].map((steps) => stepsOf('extended-binomial', steps))).toEqual([21, 85, 1047]);
});

test.each([
  ['bil', 1000, { barrier: double }, { spot: 90.05 }, []],
  ['bino-trinomial', 1000, { barrier: double }, {}, []],
  ['bino-trinomial', 1000, { barrier: double }, { spot: 90.05 }, ['near-barrier']],
  ['bino-trinomial', 1000, { barrier: double }, { spot: 139.95 }, ['near-barrier']],
  ['crr', 1000, {}, {}, []],
  // The spot's own layer is a hair inside the barrier, so the tree knocks out a whole layer too late.
  ['crr', 1000, { barrier: { type: 'single', lower: 99.999 } }, {}, ['barrier-off-mesh']],
  ['bil', 1000, { payoff: digital('call'), barrier: double }, {}, ['strike-off-mesh']],
  ['adjusted-bil', 1000, { payoff: digital('call'), barrier: double }, {}, ['barrier-off-mesh']],
  ['corrected-bil', 1000, { payoff: digital('call'), barrier: double }, {}, []],
  ['bil', 2, { maturity: 0.01 }, {}, ['coarse-mesh']],
  ['crr', 1000, {}, { volatility: 0.005 }, ['coarse-mesh']],
  ['finite-difference', 1000, {}, { volatility: 0.005 }, ['coarse-mesh']],
])('%s at %d steps warns as it should in case %#', (type, steps, terms, market, codes) => {
  expect(codesOf(quote({ type, steps }, { payoff: vanilla('call'), ...terms }, { market }))).toEqual(codes);
});

test.each(METHODS)('%s reports rising progress, and stops when that throws', (type) => {
  const method = methodOf(type, type === 'finite-difference' ? 2000 : type === 'extended-binomial' ? 200_000 : 20_000);
  const ask = (progress) =>
    quote(method, { payoff: digital('call'), barrier: double }, { greeks: ['vega', 'rho'], progress });
  const shares = [];
  ask((share) => shares.push(share));
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares[0]).toBeLessThan(0.3);
  expect(shares.at(-1)).toBeGreaterThan(0.7);
  expect(() => ask(() => expect.unreachable('cancelled'))).toThrow('cancelled');
});

/** A shape that a method does not take is refused before any number is looked at, so it is not drawn. */
const FURTHER_SHAPES = {
  bil: ['step'],
  crr: ['step', 'curved'],
  'extended-binomial': ['curved'],
  trinomial: ['curved'],
  'finite-difference': ['step'],
};

test.each(METHODS)('%s answers extreme inputs with finite numbers or a reasoned refusal', (type) => {
  const from = fc.constantFrom;
  const distance = from(1e-13, 1e-6, 0.01, 0.3, 15);
  const inputs = fc.record({
    steps: from(1, 2, 5, 200),
    maturity: from(1e-9, 0.01, 1, 100),
    exercise: type === 'corrected-bil' ? from('european') : from('european', 'american'),
    payoff: from(
      ...(type.endsWith('-bil') ? [] : [vanilla('call', 0), vanilla('put')]),
      digital('call'),
      digital('put', 1e9),
      digital('put', 99),
    ),
    knock: from('in', 'out'),
    shape: from('double', ...(FURTHER_SHAPES[type] ?? [])),
    below: distance,
    above: distance,
    market: fc.record({
      volatility: from(1e-4, 0.2, 0.2, 5),
      rate: from(-2, 0, 0.05, 2),
      dividendYield: from(-2, 0, 0),
    }),
  });
  let answered = 0;
  const isSound = ({ steps, knock, shape, below, above, market, ...contract }) => {
    const [lower, upper] = [100 * Math.exp(-below), 100 * Math.exp(above)];
    const { maturity } = contract;
    const levels = {
      double: { lower, upper },
      curved: { lower, lowerGrowth: 2 },
      step: {
        periods: [
          { until: maturity * 1e-6, lower },
          { until: maturity / 2, lower: upper },
          { until: maturity, upper },
        ],
      },
    };
    const barrier = { type: shape, knock, rebate: { amount: 1 }, ...levels[shape] };
    try {
      const answer = quote(methodOf(type, steps), { ...contract, barrier }, { market, greeks: GREEKS, workLimit: 1e4 });
      expect(answer.price).toBeGreaterThanOrEqual(0);
      answered++;
    } catch (error) {
      if (!(error instanceof Refusal) || error.kind === 'invalid' || error.message.includes('no finite')) throw error;
    }
  };
  fc.assert(fc.property(inputs, isSound), { seed: 3, numRuns: 600 });
  // These two must also have a layer between the spot and a barrier, which is mostly too near.
  expect(answered).toBeGreaterThan(['extended-binomial', 'trinomial'].includes(type) ? 160 : 250);
});
