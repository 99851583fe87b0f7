import { describe, expect, test } from 'vitest';
import { scenariosAnswerSchema } from '../../src/api/scenarios.ts';
import { price, priceScenarios } from '../../src/pricing/index.ts';
import { planScenarios } from '../../src/pricing/studies/scenarios.ts';
import { priceAllowance } from '../allowance.ts';
import { useService } from '../service/harness.ts';
import { call, corridor, market } from './trades.ts';

const { http } = await useService();
const post = (request) => http.post('/v1/scenarios').send({ ...corridor, ...request });
const analytic = { type: 'analytic' };

test('every combination is the price in that market, with the spot varying fastest', async () => {
  const { body } = await post({
    method: analytic,
    spots: [120, 95, 120],
    volatilityShifts: [0.05, -0.05],
    rateShifts: [0, 0.2],
  }).expect(200);
  const expected = [
    [0.05, 0.3],
    [-0.05, 0.2],
  ].flatMap(([volatilityShift, volatility]) =>
    [
      [0, 0.1],
      [0.2, 0.3],
    ].flatMap(([rateShift, rate]) =>
      [120, 95, 120].map((spot) => ({
        spot,
        volatilityShift,
        rateShift,
        ...price({ ...corridor, method: analytic, market: { spot, volatility, rate } }),
      })),
    ),
  );
  const close = (value) => expect.closeTo(value, 9);
  expect(scenariosAnswerSchema.parse(body).results).toEqual(
    expected.map((row) => ({
      ...row,
      price: close(row.price),
      errorEstimate: close(0),
      greekErrors: Object.fromEntries(
        Object.entries(row.greekErrors).map(([greek, error]) => [greek, expect.closeTo(error, 7)]),
      ),
      greeks: Object.fromEntries(Object.entries(row.greeks).map(([name, value]) => [name, close(value)])),
    })),
  );
});

test('with no lists there is the one price', async () => {
  await post({}).expect(200, { results: [{ spot: 95, volatilityShift: 0, rateShift: 0, ...price(corridor) }] });
});

test('a curve shifts in parallel', () => {
  const curve = (first, second) => ({
    ...market,
    volatility: [
      { until: 0.5, value: first },
      { until: 1, value: second },
    ],
  });
  const [result] = priceScenarios({ ...corridor, market: curve(0.2, 0.3), volatilityShifts: [0.1] }).results;
  expect(result.price).toBe(price({ ...corridor, market: curve(0.3, 0.4) }).price);
});

test('a spot on or through a barrier gives the knocked value', async () => {
  const spots = [80, 90, 100, 140, 150];
  const knocked = async (fields) =>
    (await post({ contract: call({ ...corridor.contract.barrier, ...fields }), spots })).body.results;
  const [out, into] = [await knocked({ rebate: { amount: 3 } }), await knocked({ knock: 'in' })];
  expect([out[2].state, into[2].state]).toEqual(['alive', 'alive']);
  for (const index of [0, 1, 3, 4]) {
    const plain = price({ contract: call(), market: { ...market, spot: spots[index] } }).price;
    expect(out[index]).toMatchObject({ price: 3, state: 'knocked-out', greeks: { delta: 0 } });
    expect(into[index]).toMatchObject({ price: expect.closeTo(plain, 4), state: 'knocked-in' });
  }
});

test.each([
  [{ volatilityShifts: [0, -0.25] }, 400, '/volatilityShifts/1'],
  [{ rateShifts: [1.95] }, 400, '/rateShifts/0'],
  [{ spots: [100, 0] }, 400, '/spots/1'],
  [{ spots: Array(101).fill(100), rateShifts: Array(100).fill(0) }, 422, ''],
  [
    {
      contract: call(),
      method: { type: 'finite-difference', steps: 100_000 },
      greeks: [],
      spots: Array.from({ length: 2000 }, (_, index) => 1.01 ** index),
    },
    422,
    '',
  ],
  [{ method: { type: 'wei' }, rateShifts: [0, 0.01] }, 422, '/method/type'],
])('a ladder that cannot be priced is refused whole: %#', async (request, status, pointer) => {
  expect((await post(request).expect(status)).body.errors[0].pointer).toBe(pointer);
});

describe('on the lattice', () => {
  const lattice = { type: 'lattice' };
  const spots = Array.from({ length: 100 }, (_, index) => 80 + ((index * 37) % 100) * 0.7);

  test('100 spots in any order take one solve', () => {
    const { items } = planScenarios({ ...corridor, method: lattice, spots }, {});
    expect(items.flatMap(({ input }) => input.bands).filter(({ input }) => input.length > 1)).toHaveLength(1);
  });

  test.each([
    ['a knock-out', corridor.contract],
    ['a knock-in', call({ ...corridor.contract.barrier, knock: 'in' })],
    ['a contract with a day to go', { ...corridor.contract, maturity: 1 / 365 }],
  ])('each spot of %s is within its error bound of the closed form', (_name, contract) => {
    for (const result of priceScenarios({ contract, market, method: lattice, spots }).results) {
      const exact = price({ contract, market: { ...market, spot: result.spot }, method: analytic });
      expect(Math.abs(result.price - exact.price), `spot ${result.spot}`).toBeLessThanOrEqual(
        priceAllowance(result, exact),
      );
      expect(result.errorEstimate).toBeLessThanOrEqual(1e-6 * result.spot);
      expect(result).toMatchObject({ state: exact.state, greeks: { delta: expect.closeTo(exact.greeks.delta, 2) } });
    }
  });

  test('a Bermudan holder who may exercise today does so at each spot where it pays', () => {
    const contract = {
      payoff: { type: 'vanilla', option: 'put', strike: 100 },
      maturity: 1,
      exercise: 'bermudan',
      exerciseTimes: [0],
    };
    const { results } = priceScenarios({ contract, market, method: lattice, spots: [60, 70, 110] });
    const european = price({ contract: { payoff: contract.payoff, maturity: 1 }, market: { ...market, spot: 110 } });
    expect(results.map((result) => result.price)).toEqual([40, 30, expect.closeTo(european.price, 3)]);
  });
});
