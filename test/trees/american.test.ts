import { expect, test } from 'vitest';
import { codesOf, digital, exact, GENERAL_METHODS, GREEKS, methodOf, quote, vanilla } from './support.ts';

const american = (payoff, barrier) => ({ payoff, barrier, exercise: 'american' });

test.each(GENERAL_METHODS)("%s prices Longstaff and Schwartz's first put, also once knocked in", (type) => {
  const market = { spot: 36, volatility: 0.2, rate: 0.06, dividendYield: 0 };
  for (const barrier of [undefined, { type: 'single', knock: 'in', lower: 37 }]) {
    const answer = quote(methodOf(type, 4000), american(vanilla('put', 40), barrier), { market });
    expect(answer.price).toBeCloseTo(4.4867, 3);
  }
});

// For a down-and-in call whose strike is above the barrier, the reflection principle holds for Americans too.
test.each(GENERAL_METHODS)('%s prices an American knock-in as the reflected American', (type) => {
  const market = { rate: 0.02, dividendYield: 0.12 };
  const reflected = quote({ type: 'crr', steps: 20_000 }, american(vanilla('call', 92)), {
    market: { ...market, spot: 81 },
  });
  const truth = 0.9 ** ((2 * (0.02 - 0.12)) / 0.25 ** 2 - 1) * reflected.price;
  const contract = american(vanilla('call', 92), { type: 'single', knock: 'in', lower: 90 });
  const answer = quote(methodOf(type, 4000), contract, { market });
  expect(Math.abs(answer.price - truth)).toBeLessThan(codesOf(answer).includes('barrier-off-mesh') ? 0.15 : 0.004);
});

test.each(GENERAL_METHODS)('%s lets the holder exercise an instant before a hit', (type) => {
  // Without a yield the call is held until then, so the payoff at the barrier acts as a rebate.
  const settings = { market: { dividendYield: 0 } };
  const barrier = { type: 'single', upper: 125 };
  const truth = exact({ payoff: vanilla('call'), barrier: { ...barrier, rebate: { amount: 25 } } }, settings).price;
  const answer = quote(methodOf(type, 4000), american(vanilla('call'), barrier), settings);
  expect(Math.abs(answer.price - truth)).toBeLessThan(type === 'crr' ? 0.1 : 0.004);
});

test.each(GENERAL_METHODS)("%s has only the payoff's delta where the holder exercises", (type) => {
  const contract = american(vanilla('put', 150), { type: 'single', upper: 160 });
  const { price, greeks } = quote(methodOf(type, 400), contract, { greeks: GREEKS });
  expect(price).toBe(50);
  for (const name of GREEKS) expect(Math.abs(greeks[name]), name).toBe(name === 'delta' ? 1 : 0);
});

test.each([
  ['call', 100.2, { upper: 100.2 }],
  ['call', 115, { upper: 115 }],
  ['put', 99.8, { lower: 99.8 }],
])('an American digital %s struck at %d is a one-touch', (option, strike, level) => {
  const oneTouch = {
    payoff: { type: 'cash', amount: 0 },
    barrier: { type: 'single', ...level, rebate: { amount: 100 } },
  };
  const truth = exact(oneTouch, { greeks: ['delta'] });
  const contract = american(digital(option, strike));
  const adjusted = quote({ type: 'adjusted-bil', steps: 2000 }, contract, { greeks: ['delta'] });
  expect(Math.abs(adjusted.price - truth.price)).toBeLessThan(0.01);
  expect(adjusted.greeks.delta / truth.greeks.delta).toBeCloseTo(1, 2);
  // A stencil across the corner at the strike was a quarter off.
  const unaligned = quote({ type: 'crr', steps: 2000 }, contract, { greeks: ['delta'] });
  expect(unaligned.greeks.delta / truth.greeks.delta).toBeCloseTo(1, 1);
});

test.each(GENERAL_METHODS)('%s never values an American digital in the money above its cash', (type) => {
  for (const strike of [98, 98.5, 99, 99.5, 100]) {
    const contract = american(digital('call', strike), { type: 'single', lower: 80 });
    expect(quote(methodOf(type, 1000), contract).price, `strike ${strike}`).toBe(100);
  }
});

test.each(['extended-binomial', 'trinomial'])(
  '%s has the volga of a boundary that keeps pace with its layers',
  (type) => {
    const contract = american(vanilla('put'), { type: 'curved', upper: 120, upperGrowth: 0.1 });
    const at = (volatility, steps, greeks) =>
      quote({ type, steps }, contract, { market: { volatility, dividendYield: 0.01 }, greeks });
    const [low, middle, high] = [0.23, 0.25, 0.27].map((volatility) => at(volatility, 30_000, []).price);
    expect(at(0.25, 1000, ['volga']).greeks.volga / ((low - 2 * middle + high) / 0.02 ** 2)).toBeCloseTo(1, 1);
  },
);

test.each(['extended-binomial', 'trinomial'])('%s has a volga for a barrier that falls through a jump', (type) => {
  const contract = american(digital('call', 113), { type: 'curved', upper: 117, upperGrowth: -0.13 });
  const at = (volatility, greeks) => quote({ type: 'lattice' }, contract, { market: { volatility }, greeks });
  const [low, middle, high] = [0.36, 0.38, 0.4].map((volatility) => at(volatility, []).price);
  const answer = quote({ type, steps: 4000 }, contract, { market: { volatility: 0.38 }, greeks: ['volga'] });
  expect(codesOf(answer)).toContain('strike-off-mesh');
  expect(Math.abs(answer.greeks.volga / ((low - 2 * middle + high) / 0.02 ** 2) - 1)).toBeLessThan(0.2);
});

test('a jump a hair inside the barrier is warned of', () => {
  const contract = american(digital('call', 100.00001), { type: 'single', lower: 99.9999 });
  expect(codesOf(quote({ type: 'adjusted-bil' }, contract))).toEqual(['strike-off-mesh']);
});
