// Failover, silent connections, TLS and restricted users.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createServer } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { corridor } from '../books/trades.ts';
import { jobClient, until } from '../jobs/client.ts';
import { startService } from '../service/harness.ts';
import { startProxy } from './proxy.ts';
import { freePort, startRedis, startRunner, startSentinel, startServer } from './redis.ts';
import { paths, pathsPrice, staged, stageServiceAndRunner, warningsOf } from './stage.ts';

const small = { type: 'price', request: corridor };

async function expectNewJobsToRun(jobs) {
  const { body } = await until(() => jobs.post(small).then((answer) => answer.status === 202 && answer));
  expect((await jobs.finished(body.id)).result).toEqual(price(corridor));
}

async function stagePair() {
  const master = await staged(startRedis('--repl-diskless-sync-delay', '0'));
  const replica = await staged(startRedis('--replicaof', '127.0.0.1', String(master.port)));
  const inStep = async (key) => (await replica.admin.exists(key)) === 1;
  await master.admin.set('first', 1);
  await until(() => inStep('first'));
  return { master, replica, copied: () => master.admin.set('mark', 1).then(() => until(() => inStep('mark'))) };
}

test('jobs go on when the master is demoted and its address moves, and the wait is quiet', async () => {
  const { master, replica, copied } = await stagePair();
  const proxy = await staged(startProxy(master.port));
  const { runner, jobs } = await stageServiceAndRunner({ REDIS_URL: `redis://127.0.0.1:${proxy.port}` });
  const id = await jobs.submit('price', paths);
  await copied();
  await replica.admin.replicaof('NO', 'ONE');
  await master.admin.replicaof('127.0.0.1', replica.port);
  await sleep(2000);
  expect(warningsOf(runner).length).toBeLessThan(10);
  expect(proxy.connections()).toBeLessThan(50);
  expect((await jobs.post(small).expect(503)).body.detail).toContain('replica');

  proxy.targetPort = replica.port;
  expect((await jobs.finished(id)).result).toEqual(pathsPrice);
  await expectNewJobsToRun(jobs);
});

test('jobs follow a Sentinel to the new master, though another Sentinel is down', async () => {
  const { master, copied } = await stagePair();
  const sentinel = await staged(startSentinel('Jobs', master.port, 'watchword'));
  const { jobs } = await stageServiceAndRunner({
    REDIS_URL: 'redis://Jobs',
    REDIS_SENTINELS: `127.0.0.1:${await freePort()}, 127.0.0.1:${sentinel.port}`,
    REDIS_SENTINEL_PASSWORD: 'watchword',
  });
  const id = await jobs.submit('price', paths);
  await copied();
  await master.kill();
  expect((await jobs.finished(id)).result).toEqual(pathsPrice);
  await expectNewJobsToRun(jobs);
});

test('connections that go silent are replaced, busy or idle', async () => {
  const proxy = await staged(startProxy((await staged(startRedis())).port));
  const environment = { REDIS_URL: `redis://127.0.0.1:${proxy.port}` };
  const [{ jobs }, idle] = await Promise.all([stageServiceAndRunner(environment), staged(startService(environment))]);
  const id = await jobs.submit('price', paths);
  await jobs.underWay(id);
  proxy.silence();
  expect((await jobs.finished(id)).result).toEqual(pathsPrice);
  await expectNewJobsToRun(jobs);
  await until(() => idle.logs.some(({ msg }) => msg === 'Redis is back'));
  await jobClient(idle.http).get(id).expect(200);
});

/** TLS for `localhost` in front of a port, with a certificate of its own. `names` gathers the SNI of each client. */
async function startTlsFront(targetPort: number) {
  const folder = mkdtempSync(join(tmpdir(), 'corridor-tls-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [key, certificate] = [join(folder, 'key.pem'), join(folder, 'certificate.pem')];
  const kind = 'req -x509 -nodes -days 1 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=localhost';
  execFileSync('openssl', [...kind.split(' '), '-keyout', key, '-out', certificate], { stdio: 'pipe' });
  const names = [];
  const server = createServer({ key: readFileSync(key), cert: readFileSync(certificate) }, (client) => {
    names.push(client.servername);
    const upstream = connect(targetPort, '127.0.0.1');
    for (const socket of [client, upstream]) socket.on('error', () => undefined);
    client.pipe(upstream).pipe(client);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { port: server.address().port, certificate, names, remove: () => void server.close() };
}

test.each(['REDISS', 'rediss'])('%s:// names the host, and keeps the password off the wire', async (scheme) => {
  const redis = await staged(startRedis('--requirepass', 'opensesame'));
  const front = await staged(startTlsFront(redis.port));
  const wire = await staged(startProxy(front.port));
  let seen = '';
  wire.onData = (bytes) => (seen += bytes.toString('latin1'));
  const REDIS_URL = `${scheme}://:opensesame@localhost:${wire.port}?family=4`;
  const environment = { REDIS_URL, NODE_EXTRA_CA_CERTS: front.certificate };
  const [server] = await Promise.all([staged(startServer(environment)), staged(startRunner(environment))]);
  expect(seen).not.toContain('opensesame');
  await expectNewJobsToRun(jobClient(server.http));
  expect(new Set(front.names)).toEqual(new Set(['localhost']));

  const distrustful = await staged(startService({ REDIS_URL }));
  await jobClient(distrustful.http).post(small).expect(503);
  expect(distrustful.logs).toContainEqual(expect.objectContaining({ cause: expect.stringContaining('certificate') }));
});

test('a user without the dangerous commands runs jobs, within JOB_MEMORY_MB', async () => {
  const redis = await staged(startRedis());
  await redis.admin.acl('SETUSER', 'desk', 'on', '>opensesame', '~corridor:*', '+@all', '-@dangerous');
  const address = `127.0.0.1:${redis.port}`;
  const environment = { REDIS_URL: `redis://desk:opensesame@${address}`, JOB_MEMORY_MB: '10' };
  const { service, jobs } = await stageServiceAndRunner(environment);
  const id = await jobs.submit('price', paths);
  expect((await jobs.finished(id)).result).toEqual(pathsPrice);
  expect((await jobs.list().expect(200)).body.jobs).toMatchObject([{ id }]);
  expect(service.logs).toContainEqual(expect.objectContaining({ msg: expect.stringContaining('JOB_MEMORY_MB') }));
  await redis.admin.setrange('ballast', 8e6, '.');
  expect((await jobs.post(small).expect(503)).body.code).toBe('overloaded');

  const stranger = await staged(startService({ REDIS_URL: `redis://desk:misspelt@${address}` }));
  expect((await jobClient(stranger.http).post(small).expect(503)).body.detail).toContain('user or password');
  expect(JSON.stringify(stranger.logs)).not.toContain('misspelt');
});

test('a policy that evicts is an error in the logs of service and runner', async () => {
  const redis = await staged(startRedis('--maxmemory-policy', 'volatile-lru'));
  const { service, runner, jobs } = await stageServiceAndRunner({ REDIS_URL: redis.url });
  await expectNewJobsToRun(jobs);
  for (const lines of [service.logs, warningsOf(runner)]) {
    expect(lines).toContainEqual(expect.objectContaining({ level: 50, policy: 'volatile-lru' }));
  }
});
