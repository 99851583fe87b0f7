import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BOOK_LIMITS } from '../../src/api/book-limits.ts';
import { addExactly, nearestTo } from '../../src/numerics/exact-sum.ts';
import { price, pricePortfolio } from '../../src/pricing/index.ts';
import { jobLimits } from '../../src/service/books/limits.ts';
import { portfolioAnswerSchema } from '../../src/service/books/schemas.ts';
import { readList, toBytes, toText } from '../../src/service/books/work.ts';
import { bytesOf, footprintOf } from '../../src/service/jobs/room.ts';
import { readSettings } from '../../src/service/settings.ts';
import { combineChunks, divide, solveChunk } from '../../workers/books.ts';
import { greekAllowance, priceAllowance } from '../allowance.ts';
import { call } from '../books/trades.ts';
import { useService } from '../service/harness.ts';
import { markets, portfolio, positions, put, risky } from './book.ts';

const { http } = await useService({ WORKERS: '2' });
const post = (request) => http.post('/v1/portfolio').send(request);
const sum = (terms) => terms.reduce((total, term) => total + term, 0);
const on = (contract, more = {}) => ({ market: 'ACME', contract, ...more });

describe('totals', () => {
  test('a position is the price answer with its value, and the totals are sums by market', async () => {
    const request = portfolio(12);
    const { body } = await post(request).expect(200);
    expect(portfolioAnswerSchema.parse(body)).toEqual(body);
    const expected = request.positions.map(({ id, quantity, market, contract }) => {
      const answer = price({ contract, market: markets[market] });
      return { id, quantity, value: quantity * answer.price, ...answer };
    });
    expect(body.positions).toEqual(expected);
    for (const name of Object.keys(markets)) {
      const own = expected.filter((_, index) => request.positions[index].market === name);
      const total = (of) => sum(own.map(of));
      const { value, errorEstimate, greeks, greekErrors, failed } = body.totals[name];
      expect([
        value / total((each) => each.value),
        errorEstimate / total((each) => Math.abs(each.quantity) * each.errorEstimate),
        greeks.vega / total((each) => each.quantity * each.greeks.vega),
        greekErrors.gamma / total((each) => Math.abs(each.quantity) * each.greekErrors.gamma),
      ]).toEqual(Array(4).fill(expect.closeTo(1, 12)));
      expect(failed).toBe(0);
    }
  });

  test('a knock-in and a knock-out less their vanilla are worth nothing, within the bounds', () => {
    const barrier = { type: 'single', lower: 85, monitoring: { count: 4 } };
    const legs = [on(put({ ...barrier, knock: 'in' })), on(put(barrier)), on(put(), { quantity: -1 })];
    const { positions, totals } = pricePortfolio({ markets, positions: legs });
    const { value, greeks } = totals.ACME;
    expect(Math.abs(value)).toBeLessThanOrEqual(priceAllowance(...positions));
    for (const greek in greeks)
      expect(Math.abs(greeks[greek])).toBeLessThanOrEqual(greekAllowance(greek, ...positions));
  });

  test('a market with no position has totals of zero, and an empty book is no fault', async () => {
    const { body } = await post({ ...risky(0), greeks: [] }).expect(200);
    expect(body.totals.ACME).toMatchObject({ value: 0, failed: 0, buckets: { vega: [{ value: 0 }] } });
    expect(body.totals.ACME.scenarios.map(({ value }) => value)).toEqual(Array(6).fill(0));
    await post({ markets: {}, positions: [] }).expect(200, { positions: [], totals: {}, leftOut: 0, warnings: [] });
  });

  test('a total with a method that has no bound claims none', () => {
    const { totals, warnings } = pricePortfolio({ markets, positions: [on(call(), { method: { type: 'crr' } })] });
    expect(Object.keys(totals.ACME)).toEqual(['value', 'greeks', 'failed']);
    expect([totals.EURUSD.errorEstimate, warnings[0].code]).toEqual([0, 'total-without-bound']);
  });

  test('a sum is the double nearest to the exact one', () => {
    const term = fc.tuple(fc.integer({ min: -7, max: 7 }), fc.constantFrom(0, 1, 52, 53, 54, 105, 106, 107));
    const property = fc.property(fc.array(term), (terms) => {
      const exact = [];
      for (const [digits, power] of terms) addExactly(exact, digits * 2 ** power);
      const truth = terms.reduce((total, [digits, power]) => total + (BigInt(digits) << BigInt(power)), 0n);
      expect(nearestTo(exact)).toBe(Number(truth));
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

describe('however the work is cut', () => {
  const request = risky(120);
  const whole = pricePortfolio(request);
  const quiet = () => undefined;
  const cut = (of, chunkCost) => {
    const body = { bytes: toBytes(JSON.stringify(of)), holds: 'portfolio' };
    const work = divide({ body, limits: { ...jobLimits(readSettings({})), chunkCost } }, quiet);
    const outputs = work.chunks.map(({ input: chunk }) => solveChunk({ ...work, chunk }, quiet));
    return { work, outputs, parts: combineChunks({ ...work, outputs }, quiet) };
  };

  test.each([1, 2000, 1e9])('chunks of %d µs give the bits of the library', (chunkCost) => {
    const [preface, ...rows] = cut(request, chunkCost).parts.map(readList);
    expect([rows.flat(), preface[0].preface.portfolio.totals]).toEqual([whole.positions, whole.totals]);
  });

  test('so do two workers, and the positions in another order', async () => {
    await post(request).expect(200, whole);
    expect(pricePortfolio({ ...request, positions: request.positions.toReversed() }).totals).toEqual(whole.totals);
  });

  test('each market is held once, and a chunk names only those of its own positions', () => {
    const { shared, markets, chunks } = cut(request, 1).work;
    const marketsIn = (bytes) => toText(bytes).match(/"spot":/g)?.length ?? 0;
    expect([shared, ...chunks.map(({ input }) => input)].filter(marketsIn)).toEqual([]);
    expect(Object.values(markets).map(marketsIn)).toEqual(Object.keys(request.markets).map(() => 1));
    expect(Math.max(...chunks.map((chunk) => chunk.markets.length))).toBe(1);
  });

  test('the room reserved for a job holds its outputs and its answer, also with many scenarios', () => {
    const spotShifts = Array.from({ length: 100 }, (_, index) => (index - 50) / 311);
    const many = { ...risky(6), scenarios: { spotShifts, volatilityShifts: [0, 0.01, 0.02] } };
    for (const { work, outputs, parts } of [cut(many, 1), cut(many, 1e9), cut(request, 1e5)]) {
      expect(bytesOf([...outputs, ...parts])).toBeLessThan(footprintOf(work));
    }
  });
});

describe('faults', () => {
  test('a bad position fails alone, and is counted', async () => {
    const falling = { type: 'implied', points: [0.5, 1].map((expiry) => ({ expiry, value: 0.1 / expiry })) };
    const request = {
      markets: { ...markets, 'A/B': { ...markets.ACME, volatility: falling } },
      positions: [
        on(call({ type: 'double', lower: 99, upper: 91 }), { id: 7 }),
        on(call(), { quantity: '3' }),
        on(call(), { quantity: 2 }),
        on({ ...call(), exercise: 'american' }, { method: { type: 'monte-carlo' } }),
        on(call(), { market: 'A/B' }),
        on(call(), { market: 'ACNE' }),
        on(call(), { market: 'constructor' }),
        null,
      ],
    };
    const { body } = await post(request).expect(200);
    const pointers = [
      '/positions/0/contract/barrier/lower',
      '/positions/1/quantity',
      undefined,
      '/positions/3/method/type',
      '/markets/A~1B/volatility/points/1/value',
      '/positions/5/market',
      '/positions/6/market',
      '/positions/7',
    ];
    for (const answer of [body, pricePortfolio(request)]) {
      expect(answer.positions.map(({ error }) => error?.errors[0].pointer)).toEqual(pointers);
      expect(answer.totals).toMatchObject({
        ACME: { value: body.positions[2].value, failed: 3 },
        'A/B': { failed: 1 },
      });
      expect(answer.warnings).toEqual([{ code: 'positions-without-market', message: expect.stringContaining('3') }]);
    }
    expect([body.positions[0].id, body.positions[5].error.detail]).toEqual([7, expect.stringContaining('"ACME"')]);
  });

  const many = (count, each) => Array.from({ length: count }, (_, index) => each(index));

  test.each([
    [{ markets: { ACME: { ...markets.ACME, vol: 1 } } }, 400, '/markets/ACME/vol'],
    [{ markets: [markets.ACME] }, 400, '/markets'],
    [{ markets: { '': markets.ACME } }, 400, '/markets/'],
    [{ markets: Object.fromEntries(many(BOOK_LIMITS.markets + 1, (at) => [at, markets.ACME])) }, 400, '/markets'],
    [{ positions: undefined }, 400, '/positions'],
    [{ positions: many(BOOK_LIMITS.rows + 1, () => 0) }, 422, '/positions'],
    [{ bucket: true }, 400, '/bucket'],
    [{ scenarios: { spotShifts: [-5] } }, 400, '/scenarios/spotShifts/0'],
    [{ scenarios: { spotShifts: many(201, () => 0) } }, 400, '/scenarios/spotShifts'],
    [{ scenarios: { volatilityShifts: [0, -0.1] } }, 400, '/scenarios/volatilityShifts/1'],
    [{ scenarios: { spotShifts: many(100, () => 0), volatilityShifts: many(51, () => 0) } }, 422, '/scenarios'],
    [{ positions: many(400, () => on(call(), { method: { type: 'monte-carlo', paths: 3e6 } })) }, 422, ''],
  ])('what concerns the whole book refuses it: %#', async (fault, status, pointer) => {
    const { body } = await post({ markets, positions: positions(1), ...fault }).expect(status);
    expect(body.errors[0].pointer).toBe(pointer);
  });
});

describe('scenarios', () => {
  const valuesOf = (contract, spotShifts, market = markets.EURUSD) =>
    pricePortfolio({
      markets: { ACME: market },
      positions: [on(contract)],
      scenarios: { spotShifts },
    }).totals.ACME.scenarios.map(({ value }) => value);
  const priceAt = (contract, spot) => price({ contract, market: { ...markets.EURUSD, spot } }).price;

  test('each is the book priced in the moved markets, the spot varying fastest', () => {
    const request = risky(9);
    const { totals } = pricePortfolio(request);
    for (const [name, { spot, volatility, ...rest }] of Object.entries(markets)) {
      const expected = [0, 0.02].flatMap((volatilityShift) =>
        [-0.12, 0, 0.05].map((spotShift) => {
          const market = { ...rest, spot: spot * (1 + spotShift), volatility: volatility + volatilityShift };
          const own = request.positions.filter((each) => each.market === name);
          const value = sum(own.map(({ quantity, contract }) => quantity * price({ contract, market }).price));
          return { spotShift, volatilityShift, value: expect.closeTo(value, 3) };
        }),
      );
      expect(totals[name].scenarios).toEqual(expected);
      expect(totals[name].scenarios[1].value).toBe(totals[name].value);
    }
  });

  test('a shift onto or through a barrier hits it', () => {
    const barrier = { type: 'single', upper: 115 };
    expect(valuesOf(call({ ...barrier, rebate: { amount: 3 } }), [0.15, 0.3])).toEqual([3, 3]);
    expect(valuesOf(put({ ...barrier, knock: 'in' }), [0.15])).toEqual([priceAt(put(), 115)]);
  });

  test("a barrier that today's spot has hit stays hit when the spot moves back", () => {
    const barrier = { type: 'single', lower: 101 };
    expect(valuesOf(call({ ...barrier, rebate: { amount: 3 } }), [0.1])).toEqual([3]);
    expect(valuesOf(call({ ...barrier, knock: 'in' }), [0.1])).toEqual([priceAt(call(), 110)]);
  });

  test('a barrier with fixings is not hit before the next one', () => {
    const contract = call({ type: 'single', lower: 98, monitoring: { count: 2 } });
    expect(valuesOf(contract, [-0.03])).toEqual([expect.closeTo(priceAt(contract, 97), 4)]);
  });

  test('quoted forwards move with the spot', () => {
    const dividendYield = { type: 'forwards', points: [{ time: 1, value: 100 * Math.exp(0.01) }] };
    const values = valuesOf(call(), [-0.1, 0.1], { ...markets.EURUSD, dividendYield });
    expect(values).toEqual([90, 110].map((spot) => expect.closeTo(priceAt(call(), spot), 9)));
  });
});
