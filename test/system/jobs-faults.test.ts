import { afterAll, afterEach, expect, onTestFinished, test } from 'vitest';
import { price, priceBatch } from '../../src/pricing/index.ts';
import { FORMAT_VERSION, keysOf } from '../../src/service/jobs/redis/format.ts';
import { book, corridor } from '../books/trades.ts';
import { jobClient, simulation, until } from '../jobs/client.ts';
import { startService } from '../service/harness.ts';
import { startRedis, startRunner } from './redis.ts';

const redis = await startRedis();
const environment = { REDIS_URL: redis.url };
const service = await startService(environment);
const jobs = jobClient(service.http);
const inspector = redis.admin;

let runners = [];
async function addRunner() {
  const runner = await startRunner(environment);
  runners.push(runner);
  return runner;
}

afterEach(async () => {
  await Promise.all(runners.map((runner) => runner.stop()));
  runners = [];
});

afterAll(async () => {
  await service.close();
  await redis.remove();
});

// Each is about a second of work, in several chunks.
const trades = { requests: book(300).map((trade) => ({ ...trade, method: { type: 'crr', steps: 2000 } })) };
const paths = simulation(6_000_000);
const expected = { trades: priceBatch(trades), paths: price(paths) };

const chunksOf = (runner, id) =>
  runner.lines.filter((line) => line.includes(id) && line.includes('chunk ended')).length;
/** Stops a runner at a moment when it holds a chunk of the job that it has not stored. */
async function freezeMidChunk(runner, id) {
  await jobs.underWay(id);
  await until(async () => {
    runner.child.kill('SIGSTOP');
    const fields = await inspector.hkeys(keysOf(id).chunks);
    return fields.some((field) => fields.includes(`tries:${field}`)) || !runner.child.kill('SIGCONT');
  });
}

test('a job waits for runners, two share its chunks, and another replica reports it', async () => {
  const id = await jobs.submit('batch', trades);
  expect((await jobs.get(id)).body).toMatchObject({ status: 'queued', progress: 0 });
  const [replica, ...pair] = await Promise.all([startService(environment), addRunner(), addRunner()]);
  onTestFinished(replica.close);
  const elsewhere = jobClient(replica.http);
  expect((await elsewhere.finished(id)).result).toEqual(expected.trades);
  const shared = await elsewhere.submit('price', paths);
  expect((await jobs.finished(shared)).result).toEqual(expected.paths);
  await until(() => pair.every((runner) => chunksOf(runner, shared) > 0));
  expect((await inspector.keys(`${keysOf(id).record}*`)).sort()).toEqual([keysOf(id).record, keysOf(id).outputs]);
});

test('a runner that is killed in mid-chunk costs only time', async () => {
  const doomed = await addRunner();
  const id = await jobs.submit('price', paths);
  await freezeMidChunk(doomed, id);
  await doomed.stop('SIGKILL');
  const { status, progress } = (await jobs.get(id)).body;
  expect(status).toBe('running');
  await addRunner();
  const job = await jobs.when(id, (now) => expect(now.progress).toBeGreaterThanOrEqual(progress) && now.finishedAt);
  expect(job.result).toEqual(expected.paths);
});

test('while Redis is down jobs are a 503 and prices go on, and after its restart every accepted job ends', async () => {
  await addRunner();
  const done = await jobs.finished(await jobs.submit('price', corridor));
  const running = await jobs.submit('batch', trades);
  await jobs.underWay(running);
  const justAccepted = await jobs.submit('price', paths);
  await redis.kill();

  const latecomer = await startService(environment);
  onTestFinished(latecomer.close);
  for (const { http } of [service, latecomer]) {
    const client = jobClient(http);
    for (const call of [
      client.post({ type: 'price', request: corridor }),
      client.get(running),
      client.cancel(running),
    ]) {
      await call
        .expect(503)
        .expect('retry-after', /\d/)
        .expect('content-type', /problem\+json/);
    }
    await http.post('/v1/price').send(corridor).expect(200, price(corridor));
    await http.get('/readyz').expect(200);
  }

  await redis.restart();
  expect((await jobs.finished(running)).result).toEqual(expected.trades);
  expect((await jobs.finished(justAccepted)).result).toEqual(expected.paths);
  await jobs.get(done.id).expect(200, done);
  const fresh = await jobClient(latecomer.http).submit('price', corridor);
  expect((await jobs.finished(fresh)).result).toEqual(price(corridor));
});

test('a Redis that hangs is a 503 too', async () => {
  redis.signal('SIGSTOP');
  onTestFinished(() => redis.signal('SIGCONT'));
  await jobs.post({ type: 'price', request: corridor }).expect(503);
});

test('on SIGTERM a runner hands back a long chunk and exits 0, and only crashes count against a job', async () => {
  const method = { type: 'finite-difference', steps: 1e6, spaceSteps: 20_000 };
  const id = await jobs.submit('price', { ...corridor, method, greeks: [] });
  // Nine runners are said to have died of it, so the next to die is its last.
  await inspector.hset(keysOf(id).chunks, 'tries:0', 9);
  const runner = await addRunner();
  await jobs.underWay(id);
  expect(await runner.stop('SIGTERM')).toBe(0);
  const { progress } = (await jobs.get(id)).body;

  const doomed = await addRunner();
  expect((await jobs.when(id, (job) => job.finishedAt || job.progress > progress)).status).toBe('running');
  await doomed.stop('SIGKILL');
  await addRunner();
  expect(await jobs.finished(id)).toMatchObject({
    status: 'failed',
    error: { detail: expect.stringContaining('10 times') },
  });
});

test('a job carries its format version, and one of another version is not misread', async () => {
  const id = await jobs.submit('price', corridor);
  expect(await inspector.hget(keysOf(id).record, 'version')).toBe(String(FORMAT_VERSION));
  await inspector.hset(keysOf(id).record, 'version', FORMAT_VERSION + 1);
  expect((await jobs.get(id).expect(503)).body.detail).toContain(`format ${FORMAT_VERSION + 1}`);
});
