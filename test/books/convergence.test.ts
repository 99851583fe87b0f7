import { expect, test } from 'vitest';
import { convergenceAnswerSchema } from '../../src/api/convergence.ts';
import { price, studyConvergence } from '../../src/pricing/index.ts';
import { useService } from '../service/harness.ts';
import { call, corridor, market } from './trades.ts';

const { http } = await useService();
const post = (request) =>
  http.post('/v1/convergence').send({ ...corridor, methods: ['bil'], steps: [100], ...request });

test("the table holds each method's own prices, against the closed form", async () => {
  const steps = [100, 400, 1600, 3200];
  const { body } = await post({ methods: ['bil', 'crr'], steps }).expect(200);
  const { reference, series } = convergenceAnswerSchema.parse(body);
  expect(reference).toMatchObject({ price: expect.closeTo(1.4584, 4), method: { type: 'analytic' } });
  expect(series.map(({ method }) => method)).toEqual(['bil', 'crr']);
  for (const { method, rows } of series) {
    const prices = steps.map(
      (count) => price({ ...corridor, method: { type: method, steps: count }, greeks: [] }).price,
    );
    expect(rows).toMatchObject(
      prices.map((each, at) => ({ steps: steps[at], price: each, error: each - reference.price })),
    );
    expect(rows.every(({ time }) => time > 0)).toBe(true);
  }
});

test('the observed order is the known one: 1 for a plain tree, and a half with a barrier off its nodes', () => {
  const orderOf = (contract, spot, steps) =>
    studyConvergence({ contract, market: { ...market, spot }, methods: ['crr'], steps }).series[0].observedOrder;
  expect(orderOf(call(), 100, [100, 200, 400, 800])).toBeCloseTo(1, 1);
  const many = Array.from({ length: 40 }, (_, index) => Math.round(50 * 1.12 ** index));
  expect(Math.abs(orderOf(corridor.contract, 95, many) - 0.5)).toBeLessThan(0.15);
});

test('there is no order from one step count, or from errors of nothing', async () => {
  expect((await post({})).body.series[0]).not.toHaveProperty('observedOrder');
  const { body } = await post({ market: { ...market, spot: 150 }, steps: [10, 20] }).expect(200);
  expect(body.series[0].rows.map(({ error }) => error)).toEqual([0, 0]);
  expect(body.series[0]).not.toHaveProperty('observedOrder');
});

test('a step count that a method cannot take is skipped, with the reason', async () => {
  const { body } = await post({ market: { ...market, volatility: 0.02 }, methods: ['crr'], steps: [2, 500] }).expect(
    200,
  );
  expect(body.series[0]).toMatchObject({
    rows: [{ steps: 500 }],
    skipped: [{ steps: 2, detail: expect.stringContaining('crr') }],
  });
});

test.each([
  [{ methods: ['bil', 'wei'] }, 422, '/methods/1', 'cannot price'],
  [{ methods: ['analytic'] }, 400, '/methods/0', 'takes steps'],
  [{ methods: ['monte-carlo'], steps: [10, 1e5] }, 422, '/steps/1', '/v1/jobs'],
  [{ steps: [] }, 400, '/steps', ''],
])('%j is refused', async (request, status, pointer, detail) => {
  const { body } = await post(request).expect(status);
  expect([body.errors[0].pointer, body.detail]).toEqual([pointer, expect.stringContaining(detail)]);
});
