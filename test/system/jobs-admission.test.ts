// A full Redis, and submissions that are cut short or repeated.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { keysOf, UNFINISHED_KEY } from '../../src/service/jobs/redis/format.ts';
import { book, corridor } from '../books/trades.ts';
import { jobClient, until } from '../jobs/client.ts';
import { startService } from '../service/harness.ts';
import { startProxy } from './proxy.ts';
import { startRedis, startRunner, startServer } from './redis.ts';
import { paths, pathsPrice, staged, stageServiceAndRunner, warningsOf } from './stage.ts';
import { MARK, onLargeMarkets } from '../portfolio/large-markets.ts';
import { pricePortfolio } from '../../src/pricing/index.ts';

test('no more jobs are accepted than there is room for with their results', async () => {
  const environment = { REDIS_URL: (await staged(startRedis('--maxmemory', '10mb'))).url };
  const jobs = jobClient((await staged(startService(environment))).http);
  const spots = Array.from({ length: 1000 }, (_, index) => 91 + index / 25);
  const job = { type: 'scenarios', request: { ...corridor, spots, rateShifts: [0, 0.01, 0.02] } };
  const answers = await Promise.all(Array.from({ length: 14 }, () => jobs.post(job)));
  await staged(startRunner(environment));
  const accepted = answers.filter(({ status }) => status === 202);
  expect(accepted.length).toBeGreaterThan(1);
  for (const { body } of accepted) expect((await jobs.finished(body.id)).result?.results).toHaveLength(3000);
  expect(new Set(answers.map(({ body }) => body.code))).toEqual(new Set([undefined, 'overloaded']));
});

test.each([
  ['reads maxmemory', ['--maxmemory', '8mb'], {}],
  ['is denied INFO', ['--user', 'default', 'on', 'nopass', '~*', '+@all', '-info'], { JOB_MEMORY_MB: '8' }],
])('an empty Redis takes a job or refuses it for good, where the service %s', async (_, options, settings) => {
  const { url } = await staged(startRedis(...options));
  const jobs = jobClient((await staged(startService({ REDIS_URL: url, ...settings }))).http);
  const statuses = [];
  // From over 80% of 8 MB downwards, until one is accepted.
  for (let count = 1060; statuses.at(-1) !== 202 && count > 0; count -= 40) {
    const spots = Array.from({ length: count }, (_, index) => 91 + index / 25);
    const rateShifts = Array.from({ length: 10 }, (_, index) => index / 1000);
    statuses.push((await jobs.post({ type: 'scenarios', request: { ...corridor, spots, rateShifts } })).status);
  }
  expect([...new Set(statuses)]).toEqual([413, 202]);
});

test('a job stores each market once, a runner fetches it once, and it goes with the job', async () => {
  const { url, admin } = await staged(startRedis());
  const jobs = jobClient((await staged(startService({ REDIS_URL: url }))).http);
  const request = onLargeMarkets(40);
  const id = await jobs.submit('portfolio', request);
  const { record, chunks } = keysOf(id);
  const stored = [...(await admin.hvals(record)), ...(await admin.hvals(chunks))].join();
  expect(Number(await admin.hget(record, 'parts'))).toBeGreaterThan(8);
  // Two markets, each with its earlier day.
  expect(stored.split(String(MARK))).toHaveLength(1 + 4);
  await admin.config('RESETSTAT');
  await staged(startRunner({ REDIS_URL: url }));
  await until(async () => (await admin.hget(record, 'status')) === 'done');
  expect(Number(/total_net_output_bytes:(\d+)/.exec(await admin.info('stats'))[1])).toBeLessThan(2 * stored.length);
  expect((await jobs.finished(id)).result).toEqual(pricePortfolio(request));
  expect(await admin.exists(chunks)).toBe(0);
});

test('while others fill Redis a job waits quietly, and uses up no tries', async () => {
  const { url, admin } = await staged(startRedis());
  const jobs = jobClient((await staged(startService({ REDIS_URL: url }))).http);
  const id = await jobs.submit('price', paths);
  const parts = Number(await admin.hget(keysOf(id).record, 'parts'));
  for (let index = 0; index < parts; index++) await admin.hset(keysOf(id).chunks, `tries:${index}`, 9);
  const runner = await staged(startRunner({ REDIS_URL: url, JOB_LEASE_SECONDS: '15' }));
  await until(async () => (await admin.hget(keysOf(id).record, 'status')) === 'running');
  await admin.config('SET', 'maxmemory', '1');
  await admin.config('RESETSTAT');
  await sleep(2000);
  expect((await jobs.get(id)).body.status).toBe('running');
  expect(Number(/total_error_replies:(\d+)/.exec(await admin.info('stats'))[1])).toBeLessThan(200);
  await admin.config('SET', 'maxmemory', '0');
  expect((await jobs.finished(id)).result).toEqual(pathsPrice);
  expect(warningsOf(runner).map(({ msg }) => msg)).toEqual(['Redis is full']);
});

const trades = { type: 'batch', request: { requests: book(1500) } };

test('the job of a service that is killed in mid-submission gives up its place, and its key', async () => {
  const { url, port, admin } = await staged(startRedis());
  const proxy = await staged(startProxy(port));
  const settings = { JOB_LIMIT: '1', JOB_LEASE_SECONDS: '1' };
  const [doomed, { jobs }] = await Promise.all([
    staged(startServer({ ...settings, REDIS_URL: `redis://127.0.0.1:${proxy.port}` })),
    stageServiceAndRunner({ ...settings, REDIS_URL: url }),
  ]);
  proxy.onData = (bytes) => {
    if (!/"T7\d\d"/.test(bytes.toString())) return;
    proxy.silence();
    doomed.child.kill('SIGKILL');
  };
  await expect(jobClient(doomed.http).post(trades).set('idempotency-key', 'night')).rejects.toThrow();
  const [stuck] = await admin.zrange(UNFINISHED_KEY, 0, -1);
  expect(await admin.exists(keysOf(stuck).record)).toBe(1);

  const { body } = await jobs.post(trades).set('idempotency-key', 'night').expect(202);
  expect((await jobs.finished(body.id)).result.results).toHaveLength(1500);
  expect((await jobs.list()).body.jobs).toMatchObject([{ id: body.id }]);
  expect(await admin.keys(`${keysOf(stuck).record}*`)).toEqual([]);
});

test('repeats on two replicas at once give one job, which is kept for a week', async () => {
  const { url, admin } = await staged(startRedis());
  const replicas = await Promise.all([1, 2].map(() => staged(startService({ REDIS_URL: url }))));
  const post = ({ http }) => jobClient(http).post(trades).set('idempotency-key', 'night').expect(202);
  const ids = (await Promise.all([...replicas, ...replicas].map(post))).map(({ body }) => body.id);
  expect(ids).toEqual(Array(4).fill((await admin.zrange(UNFINISHED_KEY, 0, -1)).join()));
  const { record, chunks } = keysOf(ids[0]);
  const [repeat] = await admin.keys('corridor:idempotency:*');
  for (const key of [record, chunks, repeat]) expect((await admin.ttl(key)) / 86_400).toBeCloseTo(7);
});
