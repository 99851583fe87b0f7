import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { impliedVolatilityAnswerSchema } from '../../src/api/implied-volatility.ts';
import { allRoots, survey } from '../../src/numerics/all-roots.ts';
import { impliedVolatility, price } from '../../src/pricing/index.ts';
import { useService } from '../service/harness.ts';
import { call } from './trades.ts';

const { http } = await useService();
const market = { spot: 95, rate: 0.02 };
const post = (request) => http.post('/v1/implied-volatility').send({ market, ...request });
const priceAt = (contract, volatility, at = market) =>
  price({ contract, market: { ...at, volatility }, greeks: [] }).price;
const upAndOut = call({ type: 'single', upper: 130 });

/** Where the up-and-out is worth most, by ternary search. */
function summit() {
  let [low, high] = [0.05, 0.5];
  while (high - low > 1e-8) {
    const third = (high - low) / 3;
    if (priceAt(upAndOut, low + third) < priceAt(upAndOut, high - third)) low += third;
    else high -= third;
  }
  return { volatility: low, price: priceAt(upAndOut, low) };
}

describe('over HTTP', () => {
  test('a plain call has one solution, which gives its price back', async () => {
    const contract = { ...call(undefined, 20), maturity: 0.25 };
    const { body } = await post({ contract, market: { spot: 21, rate: 0.1 }, price: 1.875 }).expect(200);
    expect(impliedVolatilityAnswerSchema.parse(body).volatilities).toEqual([expect.closeTo(0.235, 2)]);
    expect(priceAt(contract, body.volatilities[0], { spot: 21, rate: 0.1 })).toBeCloseTo(1.875, 11);
  });

  test('a knock-out has two, rising, and a range picks one', async () => {
    const request = { contract: upAndOut, price: priceAt(upAndOut, 0.3) };
    const { body } = await post(request).expect(200);
    expect(body).toMatchObject({ volatilities: [expect.any(Number), expect.closeTo(0.3, 10)], warnings: [] });
    expect(priceAt(upAndOut, body.volatilities[0])).toBeCloseTo(request.price, 10);
    expect((await post({ ...request, range: [0.2, 1] })).body.volatilities).toEqual([expect.closeTo(0.3, 10)]);
  });

  test('with none, the 422 gives the attainable prices', async () => {
    const { body } = await post({ contract: upAndOut, price: 10 }).expect(422);
    const [, lowest, highest, at] = /from (\S+) \(.*\) to (\S+) \(at a volatility of (\S+)\)/
      .exec(body.detail)
      .map(Number);
    expect([lowest, highest, at]).toEqual([
      expect.closeTo(0, 6),
      expect.closeTo(summit().price, 5),
      expect.closeTo(summit().volatility, 5),
    ]);
  });

  test.each([
    ['knocked out', call({ type: 'single', lower: 96, rebate: { amount: 2 } }), 2],
    ['knocked out, at another price', call({ type: 'single', lower: 96 }), 2],
    ['expired', { ...call(undefined, 90), maturity: 0 }, 5],
    ['a bond', { payoff: { type: 'cash', amount: 1 }, maturity: 1 }, Math.exp(-0.02)],
    ['the share itself', call(undefined, 0), 95],
  ])('a contract that is %s does not depend on volatility', async (_name, contract, target) => {
    const { body } = await post({ contract, price: target }).expect(422);
    expect(body.detail).toContain('does not depend on volatility');
  });

  test('a price that a whole stretch gives is no solution', async () => {
    const { body } = await post({ contract: call(undefined, 50), price: 95 - 50 * Math.exp(-0.02) }).expect(422);
    expect(body.detail).toMatch(/does not depend on volatility from 0.005 to 0.(09|1)/);
  });

  test.each([
    [{ range: [0.5, 0.2] }, '/range'],
    [{ range: [5, 50] }, '/range/1'],
    [{ price: -1 }, '/price'],
    [{ market: { ...market, volatility: 0.2 } }, '/market/volatility'],
    [{ contract: call({ type: 'double', lower: 99, upper: 91 }) }, '/contract/barrier/lower'],
  ])('%j is a 400', async (fault, pointer) => {
    const { body } = await post({ contract: upAndOut, price: 1, ...fault }).expect(400);
    expect(body.errors[0].pointer).toBe(pointer);
  });
});

test.each([1e-2, 1e-4, 1e-6, 1e-9])('both of a pair are found %d under the highest price', (gap) => {
  const top = summit();
  const { volatilities } = impliedVolatility({ contract: upAndOut, market, price: top.price - gap });
  expect(volatilities.map((volatility) => Math.sign(volatility - top.volatility))).toEqual([-1, 1]);
  for (const volatility of volatilities) expect(priceAt(upAndOut, volatility)).toBeCloseTo(top.price - gap, 11);
});

test('the highest price itself is found, with a warning', () => {
  const top = summit();
  const { volatilities, warnings } = impliedVolatility({ contract: upAndOut, market, price: top.price + 1e-14 });
  expect(volatilities[0]).toBeCloseTo(top.volatility, 5);
  expect(warnings[0].code).toBe('volatility-ill-conditioned');
});

test.each([0.2, 0.6])('a solution at an end of the range, %d, is found', (volatility) => {
  const request = { contract: call(), market, price: priceAt(call(), volatility), range: [0.2, 0.6] };
  expect(impliedVolatility(request).volatilities).toEqual([expect.closeTo(volatility, 9)]);
});

test('the solutions are those of a scan that is 15 times finer', () => {
  const scan = Array.from({ length: 501 }, (_, index) => 0.005 * 400 ** (index / 500));
  const terms = fc.record({
    type: fc.constantFrom('vanilla', 'digital'),
    option: fc.constantFrom('call', 'put'),
    strike: fc.integer({ min: 85, max: 115 }),
    levels: fc.constantFrom(
      { type: 'single', lower: 85 },
      { type: 'single', upper: 112 },
      { type: 'double', lower: 75, upper: 125 },
    ),
    knock: fc.constantFrom('in', 'out'),
    rebate: fc.constantFrom(0, 0.3, 3),
    rate: fc.constantFrom(-0.03, 0.02, 0.15),
    volatility: fc.integer({ min: 80, max: 400 }).map((thousandths) => thousandths / 1000),
  });
  const property = fc.property(terms, ({ type, option, strike, levels, knock, rebate, rate, volatility }) => {
    const contract = {
      payoff: { type, option, strike },
      maturity: 1,
      barrier: { ...levels, knock, rebate: { amount: rebate } },
    };
    const at = { spot: 95, rate };
    const target = priceAt(contract, volatility, at);
    fc.pre(target > 1e-6);
    const above = scan.map((each) => priceAt(contract, each, at) > target);
    const { volatilities } = impliedVolatility({ contract, market: at, price: target });
    expect(volatilities).toContainEqual(expect.closeTo(volatility, 6));
    const crossings = scan.filter((_, index) => index > 0 && above[index] !== above[index - 1]);
    expect(volatilities.map((each) => scan.find((point) => point >= each))).toEqual(crossings);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

describe('the root finder', () => {
  const rootsOf = (curve, noise, wobble = 0.3) => {
    const sample = (x) => ({ x, y: curve(x) + wobble * noise * Math.sin(1e5 * x), noise });
    const grid = Array.from({ length: 11 }, (_, index) => index / 5 - 1);
    return allRoots(sample, survey(sample, grid), 0.2);
  };

  test('finds up to four roots, however they cluster', () => {
    const gaps = fc.array(fc.constantFrom(0.002, 0.01, 0.07, 0.3), { maxLength: 3 });
    const property = fc.property(fc.integer({ min: -999, max: 50 }), gaps, (first, steps) => {
      const roots = steps.reduce((all, gap) => [...all, all.at(-1) + gap], [first / 1000]);
      const found = rootsOf((x) => roots.reduce((product, root) => product * (x - root), 1), 1e-16).roots;
      expect(found.map(({ x }) => x)).toEqual(roots.map((root) => expect.closeTo(root, 6)));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test('does not take noise for roots, and says how far it could move one', () => {
    const [root, ...others] = rootsOf((x) => 1e-3 * (x - 0.123), 1e-5).roots;
    expect(others).toEqual([]);
    expect(Math.abs(root.x - 0.123)).toBeLessThan(root.uncertainty);
    expect(root.uncertainty).toBeLessThan(0.03);
  });

  test('is as unsure of a root as the shelf that holds it is wide', () => {
    const shelves = fc.tuple(fc.integer({ min: -700, max: 300 }), fc.constantFrom(0.001, 0.02, 0.15, 0.6));
    const property = fc.property(shelves, ([thousandths, width]) => {
      const ends = [thousandths / 1000, thousandths / 1000 + width];
      const [root, ...others] = rootsOf((x) => Math.min(x - ends[0], 0) + 3 * Math.max(x - ends[1], 0), 1e-7).roots;
      expect(others).toEqual([]);
      for (const end of ends) expect(Math.abs(root.x - end)).toBeLessThanOrEqual(root.uncertainty);
      expect(root.uncertainty).toBeLessThan(width + 0.02);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test('tells a shallow turn within the noise from a plateau', () => {
    const turn = rootsOf((x) => x * x - 0.04, 0.1, 0);
    expect(turn.plateaus).toEqual([]);
    expect(turn.roots).toMatchObject([-0.2, 0.2].map((x) => ({ x: expect.closeTo(x, 1), grazing: true })));
    const flat = rootsOf((x) => Math.max(Math.abs(x) - 0.5, 0), 0.1, 0);
    expect([flat.roots, flat.plateaus.length]).toEqual([[], 1]);
  });

  test('tells a plateau from a root', () => {
    const { roots, plateaus } = rootsOf((x) => Math.max(x, 0) ** 2 * (0.7 - x), 1e-9);
    expect(roots).toMatchObject([{ x: expect.closeTo(0.7, 7) }]);
    expect(plateaus).toEqual([{ from: -1, to: expect.closeTo(0, 2) }]);
  });
});
