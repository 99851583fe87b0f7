import { describe, expect, test } from 'vitest';
import { PRICE_EXAMPLES } from '../../openapi/examples.ts';
import { methodSchema } from '../../src/api/method.ts';
import { price } from '../../src/pricing/index.ts';
import { PROBLEM, useService } from './harness.ts';
import { DOUBLE_KNOCK_OUT, slowRequest } from './requests.ts';

const { http, pool } = await useService();
const { contract, market } = DOUBLE_KNOCK_OUT;

const post = (request) => http.post('/v1/price').send(request);
const withBarrier = (barrier) => ({ market, contract: { ...contract, barrier } });

describe('POST /v1/price', () => {
  test("gives Kunitomo and Ikeda's price for a double knock-out, with five Greeks", async () => {
    const { body } = await post(DOUBLE_KNOCK_OUT)
      .expect(200)
      .expect('content-type', /^application\/json/);
    expect(body.price).toBeCloseTo(1.4583850456, 8);
    expect(Object.keys(body.greeks)).toEqual(['delta', 'gamma', 'vega', 'theta', 'rho']);
    expect(body).toMatchObject({ state: 'alive', warnings: [], errorEstimate: expect.any(Number) });
  });

  test.each([
    ['a maturity of 0', { market: { ...market, spot: 105 }, contract: { ...contract, maturity: 0 } }, 5, 'alive'],
    ['a spot beyond the barrier', withBarrier({ type: 'single', lower: 96, rebate: { amount: 3 } }), 3, 'knocked-out'],
  ])('takes %s as a price', async (_case, request, value, state) => {
    expect((await post(request).expect(200)).body).toMatchObject({ price: value, state });
  });

  test.each([
    ['an unknown key', { contract: { ...contract, barier: {} }, market }, '/contract/barier'],
    ['a missing field', { contract, market: { spot: 95, rate: 0.1 } }, '/market/volatility'],
    ['a percentage', { contract, market: { ...market, volatility: 25 } }, '/market/volatility'],
    ['a number in quotes', { contract, market: { ...market, spot: '95' } }, '/market/spot'],
    ['crossed barriers', withBarrier({ type: 'double', lower: 140, upper: 90 }), '/contract/barrier/lower'],
    [
      'an unordered schedule',
      withBarrier({ type: 'step', periods: [{ until: 0.6 }, { until: 0.5 }, { until: 1 }] }),
      '/contract/barrier/periods/1/until',
    ],
    [
      'too many periods',
      withBarrier({ type: 'step', periods: Array.from({ length: 1001 }, (_, i) => ({ until: (i + 1) / 1001 })) }),
      '/contract/barrier/periods',
    ],
  ])('refuses %s with its pointer', async (_case, request, pointer) => {
    const { body } = await post(request).expect(400).expect('content-type', PROBLEM);
    expect(body).toMatchObject({ status: 400, code: 'invalid', errors: [{ pointer }] });
  });

  test('points a step schedule that ends early to early-ending', async () => {
    const { body } = await post(withBarrier({ type: 'step', periods: [{ until: 0.5, lower: 90 }] })).expect(400);
    expect(body.detail).toContain('early-ending');
  });

  test('warns of a likely unit slip', async () => {
    const { body } = await post({ contract, market: { ...market, rate: 1 } }).expect(200);
    expect(body.warnings).toMatchObject([{ code: 'possible-unit-slip' }]);
  });

  test('names the methods that can price what the one asked for cannot', async () => {
    const american = { contract: { ...contract, exercise: 'american' }, market, method: { type: 'analytic' } };
    const { body } = await post(american).expect(422).expect('content-type', PROBLEM);
    expect(body.detail).toMatch(/Methods that can: .*bil/);
  });

  test.each([
    ['many steps', slowRequest(11)],
    ['ten million paths with Greeks', { contract, market, method: { type: 'monte-carlo', paths: 1e7, steps: 50 } }],
  ])('sends %s to /v1/jobs without asking a worker', async (_case, request) => {
    const { calls } = pool.statistics;
    const { body } = await post(request).expect(422);
    expect(body).toMatchObject({ code: 'too-much-work', detail: expect.stringContaining('/v1/jobs') });
    expect(pool.statistics.calls).toBe(calls);
  });

  test('plans a request of many dates in a thread, with the same answers and refusals', async () => {
    const fixed = withBarrier({ type: 'single', lower: 90, monitoring: { count: 100 } });
    const simulated = (paths) => ({ ...fixed, method: { type: 'monte-carlo', paths }, greeks: [] });
    const { calls } = pool.statistics;
    expect((await post(simulated(1e9)).expect(422)).body.code).toBe('too-much-work');
    expect(pool.statistics.calls).toBe(calls + 1);
    expect((await post(simulated(1000)).expect(200)).body).toEqual(price(simulated(1000)));
  });

  test.each(Object.entries(PRICE_EXAMPLES))(
    'gives the example %s the answer of the library',
    async (_name, { value }) => {
      const { body } = await post(value).expect(200);
      expect(body).toEqual(JSON.parse(JSON.stringify(price(value))));
      expect(body.warnings).toEqual([]);
    },
  );
});

describe('a large simulation', async () => {
  const wider = await useService({ WORKERS: '3' });

  test('is spread over the pool, with the same bits for any number of workers', async () => {
    const request = { contract, market, method: { type: 'monte-carlo', paths: 60_001, steps: 10, seed: 7 } };
    const { calls } = wider.pool.statistics;
    const spread = await wider.http.post('/v1/price').send(request).expect(200);
    expect(wider.pool.statistics.calls - calls).toBeGreaterThan(3);
    expect(spread.text).toBe((await post(request)).text);
    expect(spread.text).toBe(JSON.stringify(price(request)));
  });
});

test('GET /v1/methods lists every method of the schema, with its parameters', async () => {
  const { methods } = (await http.get('/v1/methods').expect(200)).body;
  expect(methods.map(({ type }) => type)).toEqual(methodSchema.options.map(({ shape }) => shape.type.value));
  expect(methods.find(({ type }) => type === 'bil')).toMatchObject({
    covers: expect.any(String),
    parameters: [{ name: 'steps', type: 'integer', default: 1000, minimum: 1 }],
  });
});
