import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { Refusal } from '../../src/input/refusal.ts';
import { priceRequestSchema } from '../../src/api/request.ts';
import { Pool } from '../../src/service/pool/pool.ts';
import { readSettings } from '../../src/service/settings.ts';
import { FAULTY_STRIKES as FAULTY, FAULTY_WORKER, putStruckAt } from './fixtures/faults.ts';

const LONG = 100_000;

const pool = new Pool(readSettings({ WORKERS: '1', QUEUE_LIMIT: '50', WORKER_HEAP_MB: '64' }), FAULTY_WORKER);
await pool.ready();
afterAll(() => pool.close());

const piece = (strike, cost = 10) => ({
  input: { request: JSON.stringify(priceRequestSchema.parse(putStruckAt(strike))) },
  cost,
});
const priceOf = async (strike, options = {}, cost = 10) =>
  JSON.parse(await pool.run('quote', piece(strike, cost), options)).price;
const until = (check) =>
  vi.waitFor(() => expect(pool.statistics).toMatchObject(check), { timeout: 30_000, interval: 5 });

/** Keeps the one long-work thread busy until the function that it gives is called. */
async function occupy() {
  const controller = new AbortController();
  await new Promise((onProgress) => {
    priceOf(FAULTY.runForEver, { priority: 'job', signal: controller.signal, onProgress }, LONG).catch(() => undefined);
  });
  return () => controller.abort();
}

afterEach(() => until({ busyThreads: 0, threads: 2, queued: Array(4).fill({ calls: 0, seconds: 0 }) }));

describe('a run', () => {
  test('brings a refusal back with its class and its fields', async () => {
    const past = piece(5).input.request.replace('"maturity":0', '"maturity":-1');
    const error = await pool.run('quote', { input: { request: past }, cost: 1 }).catch((reason) => reason);
    expect(error).toBeInstanceOf(Refusal);
    expect(error).toMatchObject({ kind: 'invalid', errors: [{ pointer: '/contract/maturity' }] });
  });

  test('reports progress while it runs', async () => {
    const shares = [];
    await priceOf(FAULTY.takeHalfASecond, { onProgress: (share) => shares.push(share) }, LONG);
    expect(new Set(shares).size).toBeGreaterThan(2);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  });

  test('stops when aborted, and keeps its thread', async () => {
    const { killed, crashed } = pool.statistics;
    (await occupy())();
    await until({ busyThreads: 0, killed, crashed });
  });

  test('has its thread killed if it ignores the abort', async () => {
    const { killed } = pool.statistics;
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort(new Error('enough')) };
    await expect(priceOf(FAULTY.ignoreCancellation, options, LONG)).rejects.toThrow('enough');
    await until({ killed: killed + 1 });
    expect(await priceOf(3, {}, LONG)).toBe(2);
  });

  test('never reaches a thread if it is aborted in the queue', async () => {
    const free = await occupy();
    const { calls } = pool.statistics;
    const controller = new AbortController();
    const waiting = priceOf(FAULTY.crash, { signal: controller.signal }, LONG);
    controller.abort(new Error('never mind'));
    await expect(waiting).rejects.toThrow('never mind');
    free();
    await until({ busyThreads: 0, calls });
  });
});

describe('calls that arrive together', () => {
  test('share a message, and each gets its own answer', async () => {
    const { messages } = pool.statistics;
    const strikes = Array.from({ length: 40 }, (_, index) => index + 1);
    expect(await Promise.all(strikes.map((strike) => priceOf(strike)))).toEqual(strikes.map((strike) => strike - 1));
    // More than one only if the machine stalls the thread, which looks like a slow call.
    expect(pool.statistics.messages - messages).toBeLessThan(10);
  });

  test.each([
    ['throw', /secret/],
    ['crash', /crashed/],
    ['exhaustMemory', /out of memory/],
  ])('survive a neighbour that does %s', async (fault, message) => {
    const [before, faulty, after] = await Promise.allSettled([2, FAULTY[fault], 3].map((strike) => priceOf(strike)));
    expect([before.value, after.value]).toEqual([1, 2]);
    expect(faulty.reason.message).toMatch(message);
    expect(await Promise.all([priceOf(4), priceOf(5, {}, LONG)])).toEqual([3, 4]);
  });

  test('do not wait for a neighbour that is slower than its estimate', async () => {
    const controller = new AbortController();
    const [before, slow, after] = [priceOf(2), priceOf(FAULTY.runForEver, { signal: controller.signal }), priceOf(3)];
    expect(await Promise.all([before, after])).toEqual([1, 2]);
    controller.abort();
    await expect(slow).rejects.toThrow('aborted');
  });

  test('leave a slow one its answer', async () => {
    const strikes = [2, FAULTY.takeHalfASecond, 3];
    expect(await Promise.all(strikes.map((strike) => priceOf(strike)))).toEqual(strikes.map((strike) => strike - 1));
  });
});

describe('under long work', () => {
  test('a quick quote is answered though every worker is taken', async () => {
    const free = await occupy();
    expect(await priceOf(7)).toBe(6);
    free();
  });

  test('a quick quote is answered though one that only seemed quick has the spare thread', async () => {
    const free = await occupy();
    let misjudged;
    await new Promise((onProgress) => (misjudged = priceOf(FAULTY.takeHalfASecond, { onProgress })));
    const quick = priceOf(7);
    expect(await Promise.race([misjudged, quick])).toBe(6);
    free();
    expect(await misjudged).toBe(FAULTY.takeHalfASecond - 1);
  });

  test('quotes go before bulk work, and that before jobs', async () => {
    const free = await occupy();
    const order = [];
    const runs = ['job', 'bulk', 'quote'].map((priority) =>
      priceOf(2, { priority }, LONG).then(() => order.push(priority)),
    );
    free();
    await Promise.all(runs);
    expect(order).toEqual(['quote', 'bulk', 'job']);
  });

  test.each([
    ['calls', 30_000, 50],
    ['work', 4e6, 3],
  ])('the queue is bounded in %s, for that rank alone', async (_bound, cost, accepted) => {
    const free = await occupy();
    const runs = Promise.allSettled(Array.from({ length: 60 }, () => priceOf(2, {}, cost)));
    expect(await priceOf(7)).toBe(6);
    free();
    const outcomes = (await runs).map(({ value, reason }) => value ?? reason.code);
    expect(outcomes).toEqual([...Array(accepted).fill(1), ...Array(60 - accepted).fill('overloaded')]);
  });
});

describe('runAll', () => {
  test('takes more pieces than the queue holds, and answers in order', async () => {
    const strikes = Array.from({ length: 200 }, (_, index) => index + 1);
    const shares = [];
    const answers = await pool.runAll(
      'quote',
      strikes.map((strike) => piece(strike)),
      { onProgress: (share) => shares.push(share) },
    );
    expect(answers.map((json) => JSON.parse(json).price + 1)).toEqual(strikes);
    expect(shares.at(-1)).toBeCloseTo(1, 12);
  });

  test('lets a small call take turns with a large one', async () => {
    const finished = [];
    const run = (count) => pool.runAll('quote', Array(count).fill(piece(2))).then(() => finished.push(count));
    await Promise.all([run(100), run(3)]);
    expect(finished).toEqual([3, 100]);
  });

  test('stops at the first failure', async () => {
    const pieces = [FAULTY.throw, ...Array(20).fill(FAULTY.runForEver)].map((strike) => piece(strike, LONG / 3));
    await expect(pool.runAll('quote', pieces)).rejects.toThrow('secret');
  });

  test('stops when aborted', async () => {
    const pieces = Array(20).fill(piece(FAULTY.runForEver, LONG / 7));
    await expect(pool.runAll('quote', pieces, { signal: AbortSignal.timeout(50) })).rejects.toThrow('timeout');
  });
});
