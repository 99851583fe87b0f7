// Jobs as earlier releases left them in Redis, with the answers that they gave. scripts/capture-jobs.ts made the fixtures.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import {
  ABANDON_MILLISECONDS,
  FORMAT_VERSION,
  queueNameOf,
  UNFINISHED_KEY,
} from '../../src/service/jobs/redis/format.ts';
import { VERSION } from '../../src/service/version.ts';
import { corridor } from '../books/trades.ts';
import { jobClient, metricsOf } from '../jobs/client.ts';
import { startService } from '../service/harness.ts';
import { startRedis, startRunner } from './redis.ts';

/** Matches the prices, states and refusals of an answer. A later release may move a price within the error bounds. */
function essenceOf(answer) {
  if (Array.isArray(answer)) return answer.map(essenceOf);
  const { price, errorEstimate = 0, volatilities, solutions, totals, error } = answer;
  const near = (value, bound) => expect.toSatisfy((now) => Math.abs(now - value) <= bound, `near ${value}`);
  const pick = (names, read) => names.filter((name) => name in answer).map((name) => [name, read(answer[name])]);
  return {
    ...Object.fromEntries(pick(['id', 'spot', 'rateShift', 'state', 'steps', 'leftOut', 'failed'], (value) => value)),
    ...Object.fromEntries(pick(['results', 'positions', 'reference', 'series', 'rows'], essenceOf)),
    ...(price !== undefined && { price: near(price, 2 * errorEstimate + 1e-9) }),
    ...(volatilities && { volatilities: volatilities.map((value) => near(value, 1e-5)) }),
    ...(solutions && { solutions: solutions.map((value) => near(value, 1e-5)) }),
    ...(totals && {
      totals: Object.fromEntries(Object.entries(totals).map(([name, total]) => [name, essenceOf(total)])),
    }),
    ...('value' in answer && { value: near(answer.value, 1e-5) }),
    ...(answer.buckets && { buckets: { vega: essenceOf(answer.buckets.vega), rho: essenceOf(answer.buckets.rho) } }),
    ...(error?.code && { error: { code: error.code } }),
  };
}

describe.each([
  [1, '0.1.0'],
  [2, '0.2.0'],
])('format %i, of release %s', async (format, writer) => {
  const { key, finished, halfSolved, waiting, answers, csv, commands } = JSON.parse(
    readFileSync(`test/system/fixtures/jobs-v${format}.json`, 'utf8'),
  );

  const redis = await startRedis();
  for (const [name, ...args] of commands) {
    await redis.admin.call(name, ...args);
    if (args[0].startsWith('corridor:job:')) await redis.admin.pexpire(args[0], ABANDON_MILLISECONDS);
  }
  const unfinished = await redis.admin.zrange(UNFINISHED_KEY, 0, -1);
  for (const id of unfinished) await redis.admin.zadd(UNFINISHED_KEY, Date.now() + ABANDON_MILLISECONDS, id);

  const service = await startService({ REDIS_URL: redis.url, API_KEYS: `${key},another` });
  const jobs = jobClient(service.http, key);
  let runner;

  afterAll(async () => {
    await Promise.all([service.close(), runner?.stop()]);
    await redis.remove();
  });

  test.each(Object.keys(finished))('the finished job "%s" reads as it did', async (name) => {
    const release = answers[name].status === 'done' ? writer : undefined;
    expect((await jobs.get(finished[name]).expect(200)).body).toEqual({ ...answers[name], release });
    await jobClient(service.http, 'another').get(finished[name]).expect(404);
  });

  test('a finished book reads as CSV with its columns in their places', async () => {
    const { text } = await jobs.get(`${finished.csv}/result`).accept('text/csv').expect(200);
    const before = csv.trimEnd().split('\n');
    const lines = text.trimEnd().split('\n');
    expect(lines.map((line, at) => line.slice(0, before[at].length))).toEqual(before);
  });

  test('all are listed and counted beside a new job, which a runner of that release cannot take', async () => {
    const ticketsOf = (version) => redis.admin.zcard(`corridor:${queueNameOf(version)}:prioritized`);
    const before = await ticketsOf(format);
    const id = await jobs.submit('price', corridor);
    expect([await ticketsOf(format), await ticketsOf(FORMAT_VERSION)]).toEqual([before, 1]);
    const listed = (await jobs.list().expect(200)).body.jobs.map((job) => job.id);
    expect(listed).toEqual([...[finished, halfSolved, waiting].flatMap(Object.values), id].reverse());
    expect((await metricsOf(service.http))['corridor_jobs{status="queued"}']).toBe(Object.keys(waiting).length + 1);
    await jobClient(service.http, 'another').list().expect(200, { jobs: [] });
  });

  test('once their key has a name, its other keys see them too, in one list with new jobs', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'corridor-keys-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'keys'), `desk ${key}\ndesk successor`);
    const named = await startService({ REDIS_URL: redis.url, API_KEYS_FILE: join(folder, 'keys') });
    onTestFinished(named.close);
    const successor = jobClient(named.http, 'successor');
    await successor.get(`${finished.price}/result`).expect(200, answers.price.result);
    const earlier = (await jobs.list()).body.jobs.map(({ id }) => id);
    const newest = await successor.submit('price', corridor);
    expect((await successor.list({ limit: 3 })).body.jobs.map(({ id }) => id)).toEqual([
      newest,
      ...earlier.slice(0, 2),
    ]);
  });

  describe('a runner of this release finishes', () => {
    async function expectAsBefore(name, id) {
      runner ??= await startRunner({ REDIS_URL: redis.url });
      const job = await jobs.finished(id);
      const { status, result, error } = answers[name];
      expect(job).toMatchObject(
        result ? { status, result: essenceOf(result), release: VERSION } : { status, error: { code: error.code } },
      );
      return job;
    }

    test.each(Object.keys(waiting))('the waiting job "%s"', async (name) => {
      expect(await expectAsBefore(name, waiting[name])).not.toHaveProperty('warnings');
    });

    test.each(Object.keys(halfSolved))('the half-solved job "%s", and says if it is mixed', async (name) => {
      const { warnings } = await expectAsBefore(name, halfSolved[name]);
      const mixed = { code: 'mixed-releases', message: expect.stringContaining(`${writer} and ${VERSION}`) };
      expect(warnings).toEqual(writer === VERSION ? undefined : [mixed]);
    });
  });
});
