// The stated limits are ones that a request reaches.
import { expect, test } from 'vitest';
import { LIMITS } from '../../src/input/limits.ts';
import { calibrate } from '../../src/pricing/index.ts';
import { jobClient } from '../jobs/client.ts';
import { useService } from '../service/harness.ts';
import { BASE, dateIn, largestMiss, listed, trueMarket, trueVolatility } from './listed.ts';

const { http } = await useService();
const jobs = jobClient(http);
const weeks = (count: number) => Array.from({ length: count }, (_, week) => 7 * (week + 1));
const small = { market: BASE, chain: listed(trueMarket([30, 90])) };

test('the route and the job answer as the library does', async () => {
  const answer = JSON.parse(JSON.stringify(calibrate(small)));
  await http.post('/v1/calibrate').send(small).expect(200, answer);
  expect((await jobs.finished(await jobs.submit('calibrate', small))).result).toEqual(answer);
});

test('a bad quote is named in the call and in the job', async () => {
  const bad = { market: BASE, chain: { exercise: 'european', quotes: [{ ...small.chain.quotes[0], bid: -1 }] } };
  const [call, job] = [
    await http.post('/v1/calibrate').send(bad),
    await jobs.post({ type: 'calibrate', request: bad }),
  ];
  expect([call.status, call.body.errors[0].pointer]).toEqual([400, '/chain/quotes/0/bid']);
  expect([job.status, job.body.errors[0].pointer]).toEqual([400, '/request/chain/quotes/0/bid']);
});

test(
  'the most quotes get through under the default settings, and give a compact market',
  { timeout: 120_000 },
  async () => {
    const request = { market: BASE, chain: listed(trueMarket(weeks(50)), { strikes: 500 }) };
    expect(request.chain.quotes).toHaveLength(LIMITS.chainQuotes);
    const { body } = await http
      .post('/v1/calibrate')
      .type('json')
      .send(JSON.stringify(request, undefined, 2))
      .expect(200);
    expect(largestMiss(body)).toBeLessThan(0.002);
    expect(JSON.stringify(body.market).length).toBeLessThan(40_000);
    expect((await jobs.finished(await jobs.submit('calibrate', request))).result.market).toEqual(body.market);
    request.chain.quotes.push(request.chain.quotes[0]);
    expect((await http.post('/v1/calibrate').send(request).expect(400)).body.errors[0].pointer).toBe('/chain/quotes');
  },
);

test('a job takes the most slices with the most strikes in each', async () => {
  const slices = weeks(LIMITS.slices).map((days) => {
    const logs = Array.from({ length: LIMITS.strikes }, (_, at) => (at / 1000 - 0.6) * Math.sqrt(days / 365));
    return {
      expiry: dateIn(days),
      strikes: logs.map((log) => 100 * Math.exp(log)),
      values: logs.map((log) => trueVolatility(days / 365, log)),
    };
  });
  const id = await jobs.submit('calibrate', { market: { ...BASE, rate: 0, volatility: { type: 'grid', slices } } });
  await http.delete(`/v1/jobs/${id}`);
});

test("another type of job does not get a calibration's room by naming one", async () => {
  const body = { type: 'price', request: { chain: 'calibrate'.repeat(300_000) } };
  expect((await jobs.post(body).expect(400)).body.detail).toContain('2 MiB');
});
