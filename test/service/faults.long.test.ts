import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, test, vi } from 'vitest';
import { FAULTY_STRIKES as FAULTY, FAULTY_WORKER, putStruckAt } from './fixtures/faults.ts';
import { PROBLEM, useService } from './harness.ts';
import { slowRequest } from './requests.ts';

const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 5 });

describe('a worker that fails', async () => {
  const { http, logs } = await useService({ WORKER_HEAP_MB: '64' }, { workerEntry: FAULTY_WORKER });

  test.each(['throw', 'crash', 'exhaustMemory'])('by %s fails its own request only', async (fault) => {
    const strikes = [2, 3, FAULTY[fault], 4, 5];
    const answers = await Promise.all(strikes.map((strike) => http.post('/v1/price').send(putStruckAt(strike))));
    expect(answers.map(({ body }) => body.price ?? body.code)).toEqual([1, 2, 'internal', 3, 4]);
    expect(answers[2].status).toBe(500);
    expect(answers[2].text).not.toContain('secret');
    expect(logs).toContainEqual(
      expect.objectContaining({ reqId: answers[2].headers['x-request-id'], err: expect.anything() }),
    );
    await http.post('/v1/price').send(putStruckAt(2)).expect(200);
  });

  test('shows in the metrics', async () => {
    expect((await http.get('/metrics')).text).toContain('corridor_pool_lost_threads_total{how="crashed"} 2');
  });
});

describe('slow work', async () => {
  const { http, url, pool, logs } = await useService({ QUEUE_LIMIT: '2', WORK_LIMIT_SECONDS: '1000' });
  const body = JSON.stringify(slowRequest(100));
  const post = (signal) =>
    fetch(`${url}/v1/price`, { method: 'POST', headers: { 'content-type': 'application/json' }, body, signal });

  test('fills the queue, then gets 503, while probes, quick quotes and refusals are still answered', async () => {
    const callers = new AbortController();
    const accepted = [post(callers.signal)];
    await eventually(() => expect(pool.statistics.busyThreads).toBe(1));
    accepted.push(post(callers.signal), post(callers.signal));
    await eventually(() => expect(pool.statistics.queued).toContainEqual(expect.objectContaining({ calls: 2 })));

    const refused = await http.post('/v1/price').send(slowRequest(100)).expect(503).expect('content-type', PROBLEM);
    expect(refused.body.code).toBe('overloaded');
    expect(Number(refused.headers['retry-after'])).toBeGreaterThanOrEqual(1);
    await http.get('/healthz').expect(200);
    await http.post('/v1/price').send(putStruckAt(2)).expect(200);
    await http.post('/v1/price').send(slowRequest(2000)).expect(422);
    expect((await http.get('/metrics')).text).toContain('corridor_queue_depth{rank="quote"} 2');

    callers.abort();
    await Promise.allSettled(accepted);
    await eventually(() => expect(pool.statistics.busyThreads).toBe(0));
  });

  test('is dropped when its caller disconnects, with no thread lost', async () => {
    logs.length = 0;
    const caller = new AbortController();
    const call = post(caller.signal);
    await eventually(() => expect(pool.statistics.busyThreads).toBe(1));
    caller.abort();
    await expect(call).rejects.toThrow('aborted');
    await eventually(() => expect(pool.statistics).toMatchObject({ busyThreads: 0, killed: 0, crashed: 0 }));
    expect(logs).toEqual([expect.objectContaining({ status: 499 })]);
  });

  test('is dropped when it was pipelined on a connection that is lost', async () => {
    const socket = connect(new URL(url).port, '127.0.0.1');
    const head = `POST /v1/price HTTP/1.1\r\nhost: a\r\ncontent-type: application/json\r\ncontent-length: ${body.length}`;
    socket.write(`${head}\r\n\r\n${body}`.repeat(2));
    await eventually(() => expect(pool.statistics.queued).toContainEqual(expect.objectContaining({ calls: 1 })));
    socket.destroy();
    await eventually(() => expect(pool.statistics.busyThreads).toBe(0));
  });
});

describe('the deadline', async () => {
  const { http, url, pool } = await useService({ DEADLINE_SECONDS: '0.3', WORK_LIMIT_SECONDS: '1000' });

  test('ends a call and frees its worker', async () => {
    const { body } = await http.post('/v1/price').send(slowRequest(100)).expect(503).expect('retry-after', '1');
    expect(body).toMatchObject({ code: 'deadline', detail: expect.stringContaining('/v1/jobs') });
    await eventually(() => expect(pool.statistics.busyThreads).toBe(0));
  });

  test('ends a body that never finishes', async () => {
    const socket = connect(new URL(url).port, '127.0.0.1');
    socket.write('POST /v1/price HTTP/1.1\r\nhost: a\r\ncontent-type: application/json\r\ncontent-length: 99\r\n\r\n{');
    const [answer] = await once(socket, 'data');
    expect(String(answer)).toMatch(/^HTTP\/1.1 408 .*problem\+json.*"code":"request-timeout"/s);
    socket.destroy();
  });
});
