import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { solveAnswerSchema } from '../../src/api/solve.ts';
import { impliedVolatility, price, solve } from '../../src/pricing/index.ts';
import { call, market } from '../books/trades.ts';
import { useService } from '../service/harness.ts';
import { mixed, noTouch, put } from './book.ts';

const { http } = await useService();
const priceOf = (contract, at = market) => price({ contract, market: at, greeks: [] }).price;
const downAndOut = (lower, more = {}) => call({ type: 'single', lower, ...more });
const LOWER = { contract: downAndOut(1), market, field: '/contract/barrier/lower', range: [50, 94], price: 5 };

describe('over HTTP', () => {
  test.each([
    ['/contract/barrier/lower', downAndOut, 88, [50, 120]],
    ['/contract/payoff/strike', (strike) => call(undefined, strike), 104, [0, 300]],
    ['/contract/barrier/rebate/amount', (amount) => downAndOut(90, { rebate: { amount } }), 2.5, [0, 10]],
    ['/contract/maturity', (maturity) => ({ ...call(), maturity }), 0.7, [0.01, 5]],
    [
      '/contract/barriers/1/upper',
      (upper) => ({
        ...put(),
        barriers: [
          { type: 'single', knock: 'in', lower: 80 },
          { type: 'single', upper },
        ],
      }),
      110,
      [100, 130],
    ],
  ])('%s is found from its price', async (field, contractAt, value, range) => {
    const request = { contract: contractAt(range[1]), market, field, range, price: priceOf(contractAt(value)) };
    const { body } = await http.post('/v1/solve').send(request).expect(200);
    expect(solveAnswerSchema.parse(body)).toMatchObject({ solutions: [expect.closeTo(value, 2)], warnings: [] });
    expect(Math.abs(body.solutions[0] - value)).toBeLessThan(
      2 * Math.min(body.uncertainties[0], 1e-3 * value) + 1e-12 * value,
    );
    expect(body.answers).toEqual([price({ contract: contractAt(body.solutions[0]), market })]);
  });

  test('the mixing is found from the price of a double no-touch, within the limit of a call', async () => {
    const field = '/market/volatility/stochastic/mixing';
    const request = {
      contract: noTouch,
      market: mixed(1),
      field,
      range: [0, 1],
      price: priceOf(noTouch, mixed(0.6)),
      greeks: [],
    };
    expect((await http.post('/v1/solve').send(request).expect(200)).body.solutions).toEqual([expect.closeTo(0.6, 2)]);
  });

  test.each([
    [{ price: 50 }, 422, '/price', /attainable prices run from 1\.\d+ \(at contract.barrier.lower = 94\) to 11\.6/],
    [{ range: [96, 99] }, 422, '/price', /does not depend on contract.barrier.lower/],
    [{ price: 0, range: [50, 120] }, 422, '/price', /from 95(\.\d)? to 120/],
    [{ method: { type: 'crr' } }, 422, '/method/type', /Methods that do: auto/],
    [{ field: '/contract/barrier/upper' }, 400, '/field', /no number there/],
    [{ field: '/contract/barrier/type/length' }, 400, '/field', /no number there/],
    [{ field: 'contract.barrier.lower' }, 400, '/field', /JSON Pointer/],
    [
      { field: '/contract/barrier/monitoring/count', contract: downAndOut(90, { monitoring: { count: 2 } }) },
      400,
      '/field',
      /whole numbers/,
    ],
    [{ range: [94, 50] }, 400, '/range', /lowest/],
    [{ range: [-1, 50] }, 400, '/range/0', /positive/],
    [{ contract: call({ type: 'double', lower: 1, upper: 92 }) }, 400, '/contract/barrier/lower', /narrower range/],
  ])('%j is refused', async (fault, status, pointer, detail) => {
    const { body } = await http
      .post('/v1/solve')
      .send({ ...LOWER, ...fault })
      .expect(status);
    expect(body.errors[0]).toEqual({ pointer, detail: expect.stringMatching(detail) });
  });
});

test('solving for the volatility gives the implied volatilities', () => {
  const request = { contract: call({ type: 'single', upper: 130 }), price: 2, range: [0.005, 2] };
  const { volatilities } = impliedVolatility({ ...request, market: { spot: 95, rate: 0.02 } });
  const { solutions } = solve({ ...request, market: { ...market, rate: 0.02 }, field: '/market/volatility' });
  expect(solutions).toEqual([0, 1].map((at) => expect.closeTo(volatilities[at], 12)));
});

test('a field that is left to its default, and may be negative, is found', () => {
  const target = priceOf(call(), { ...market, dividendYield: -0.01 });
  const request = { contract: call(), market, field: '/market/dividendYield', range: [-0.1, 0.1], price: target };
  expect(solve(request).solutions).toEqual([expect.closeTo(-0.01, 12)]);
});

test('a jump over the price is no solution', () => {
  // Today is a fixing, so the value falls to nothing as the level passes the spot.
  const request = { ...LOWER, contract: downAndOut(1, { monitoring: { times: [0, 1] } }), range: [80, 99] };
  expect(() => solve(request)).toThrow(/At contract.barrier.lower = 95 the price jumps over 5/);
});

test('a solution that could be any barrier under which the holder exercises at once says so', () => {
  const contract = { ...downAndOut(105), exercise: 'american' };
  const at = { spot: 112, volatility: 0.25, rate: 0, dividendYield: 0.05 };
  const { solutions, uncertainties, warnings } = solve({ ...LOWER, contract, market: at, range: [80, 115], price: 12 });
  expect(warnings.map(({ code }) => code)).toEqual(['solution-ill-conditioned']);
  for (const lower of [100, 111.9]) {
    expect(priceOf({ ...contract, ...downAndOut(lower) }, at)).toBeCloseTo(12, 9);
    expect(Math.abs(solutions[0] - lower)).toBeLessThan(uncertainties[0]);
  }
});

test('a simulation is searched on its own paths', () => {
  const request = {
    ...LOWER,
    price: priceOf(downAndOut(88)),
    method: { type: 'monte-carlo', paths: 2000 },
    greeks: [],
  };
  const { solutions, uncertainties, answers } = solve(request);
  expect([solutions.length, answers[0].method.type]).toEqual([1, 'monte-carlo']);
  expect(Math.abs(solutions[0] - 88)).toBeLessThanOrEqual(Math.min(uncertainties[0], 0.1));
});

test('the solutions are those of a fine scan, also a day from expiry in a wide range', () => {
  const scan = Array.from({ length: 601 }, (_, index) => 40 * 5 ** (index / 600));
  const terms = fc.record({
    maturity: fc.constantFrom(1 / 365, 0.05, 1),
    type: fc.constantFrom('vanilla', 'digital'),
    strike: fc.integer({ min: 90, max: 97 }),
    spot: fc.integer({ min: 970, max: 995 }).map((tenths) => tenths / 10 + 0.03),
  });
  const property = fc.property(terms, ({ maturity, type, strike, spot }) => {
    const contract = { payoff: { type, option: 'call', strike }, maturity, barrier: { type: 'single', upper: 101 } };
    const target = priceOf(contract, { ...market, spot });
    const above = scan.map((each) => priceOf(contract, { ...market, spot: each }) > target);
    const { solutions } = solve({ contract, market, field: '/market/spot', range: [40, 200], price: target });
    expect(solutions).toContainEqual(expect.closeTo(spot, 6));
    const crossings = scan.filter((_, index) => index > 0 && above[index] !== above[index - 1]);
    expect(solutions.map((each) => scan.find((point) => point >= each))).toEqual(expect.arrayContaining(crossings));
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test.each([86, 90])('gives the price on the grids of its own answer, for a barrier at %d', (lower) => {
  const rate = [0.0213, 0.0208, 0.0192, 0.018].map((value, at) => ({ until: [0.02, 0.09, 0.25, 9][at], value }));
  const dividends = [0.033, 0.282].map((time) => ({ time, amount: 1.1 }));
  const barrier = { type: 'single', lower, rebate: { amount: 1 } };
  const request = {
    contract: { payoff: { type: 'cash', amount: 0 }, maturity: 0.3, barrier },
    market: { spot: 100, rate, dividendYield: 0.015, volatility: 0.21, dividends },
    greeks: [],
  };
  const target = price(request).price;
  const [answer] = solve({ ...request, field: '/contract/barrier/lower', price: target, range: [75, 97] }).answers;
  expect(Math.abs(answer.price - target)).toBeLessThan(answer.errorEstimate / 10);
});
