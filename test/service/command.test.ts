import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import supertest from 'supertest';
import { expect, onTestFinished, test, vi } from 'vitest';
import { COMMAND } from '../built.ts';
import { FAULTY_STRIKES, FAULTY_WORKER, putStruckAt } from './fixtures/faults.ts';
import { startService } from './harness.ts';
import { DOUBLE_KNOCK_OUT, slowRequest } from './requests.ts';

const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

function corridor(args, environment = {}) {
  const env = { PATH: process.env.PATH, PORT: '0', WORKERS: '1', ...environment };
  const child = spawn(process.execPath, [COMMAND, ...args], { env });
  onTestFinished(() => child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (chunk) => (output[stream] += chunk));
  return { child, output, ended: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

test('--version and --help', async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(await corridor(['--version']).ended).toMatchObject({ code: 0, stdout: `${version}\n` });
  expect(await corridor(['--help']).ended).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/serve.*API_KEYS/s),
  });
});

test.each([
  [['toString'], {}, 'corridor: There is no command "toString". Try corridor --help.\n'],
  [['serve'], { WORKERS: 'many' }, 'corridor: WORKERS must be a whole number from 1 to 256.\n'],
])('%j with %j says what is wrong, with no stack', async (args, environment, stderr) => {
  expect(await corridor(args, environment).ended).toEqual({ code: 2, stdout: '', stderr });
});

test('serve says so when its port is taken', async () => {
  const taken = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => taken.close());
  await once(taken, 'listening');
  const { code, stderr } = await corridor(['serve'], { PORT: String(taken.address().port) }).ended;
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^corridor: Cannot listen .*EADDRINUSE.*\n$/)]);
});

test('SIGTERM turns /readyz off, finishes what is in flight, and exits 0', async () => {
  const { child, output, ended } = corridor(['serve']);
  await eventually(() => expect(output.stdout).toContain('"ready"'));
  const http = supertest(/http:\/\/127\.0\.0\.1:\d+/.exec(output.stdout)[0]);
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
