import { Agent, request } from 'node:http';
import { expect, test } from 'vitest';
import { eventually, serve } from './command.ts';
import { FAULTY_STRIKES, FAULTY_WORKER, putStruckAt } from './fixtures/faults.ts';
import { startService } from './harness.ts';
import { DOUBLE_KNOCK_OUT, slowRequest } from './requests.ts';

test('SIGTERM turns /readyz off, finishes what is in flight, and exits 0', async () => {
  const { child, http, ended } = await serve();
  await http.get('/readyz').expect(200);

  const inFlight = http
    .post('/v1/price')
    .send(slowRequest(1))
    .then((answer) => answer);
  await eventually(async () => expect((await http.get('/metrics')).text).toContain('corridor_pool_busy_threads 1'));
  child.kill('SIGTERM');
  await eventually(() => http.get('/readyz').expect(503));
  // As npm does, when the signal went to its whole process group.
  child.kill('SIGTERM');
  await eventually(() => http.post('/v1/price').send(DOUBLE_KNOCK_OUT).expect(503).expect('retry-after', '1'));
  await http.get('/healthz').expect(200);

  expect((await inFlight).body.price).toBeCloseTo(1.458, 2);
  expect(await ended).toMatchObject({ code: 0, stderr: '', stdout: expect.not.stringContaining('API_KEYS') });
});

test('during SHUTDOWN_DELAY_SECONDS new work is still taken, and finished', async () => {
  const { http, shutDown } = await startService({ SHUTDOWN_DELAY_SECONDS: '0.5' }, { workerEntry: FAULTY_WORKER });
  const stopped = shutDown();
  const slow = putStruckAt(FAULTY_STRIKES.takeHalfASecond);
  await Promise.all([http.get('/readyz').expect(503), http.post('/v1/price').send(slow).expect(200), stopped]);
});

/** The status and the Connection header, or the code of the error. */
const quote = (url, agent, body = JSON.stringify(DOUBLE_KNOCK_OUT)) =>
  new Promise((resolve) => {
    request(`${url}/v1/price`, { method: 'POST', agent, headers: { 'content-type': 'application/json' } }, (answer) =>
      answer.resume().on('end', () => resolve(`${answer.statusCode} ${answer.headers.connection}`)),
    )
      .on('error', ({ code }) => resolve(code))
      .end(body);
  });

test('busy kept-alive callers get their 503, then a closed port, and never a reset', async () => {
  const { child, url, ended } = await serve();
  const histories = Array.from({ length: 20 }, () => []);
  const calling = histories.map(async (history) => {
    const agent = new Agent({ keepAlive: true });
    while (!/^E/.test(history.at(-1))) history.push(await quote(url, agent));
  });
  await eventually(() => expect(histories.every(({ length }) => length > 2)).toBe(true));
  child.kill('SIGTERM');
  await Promise.all(calling);
  for (const history of histories) {
    expect([...new Set(history)].join()).toMatch(/^200 keep-alive,(200 close,)?503 close,ECONNREFUSED$/);
  }
  expect((await ended).code).toBe(0);
});

test('an answer in the delay is the last of its connection, and a refused upload is read to its end', async () => {
  const { url, shutDown } = await startService({ SHUTDOWN_DELAY_SECONDS: '0.5' });
  const agent = new Agent({ keepAlive: true });
  expect(await quote(url, agent)).toBe('200 keep-alive');
  const stopped = shutDown();
  const answers = await Promise.all([quote(url, agent), quote(url, agent, ' '.repeat(2e7))]);
  // On a busy machine the delay may be over first.
  expect(answers.join()).toMatch(/^(200|503) close,(413|503) close$/);
  await stopped;
});
