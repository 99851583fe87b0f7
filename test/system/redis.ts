import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Redis } from 'ioredis';
import supertest from 'supertest';
import { COMMAND } from '../built.ts';

/** Starts a program, and waits for the line that says it is ready. `lines` gathers all that it prints. */
async function startProcess(command: string, args: string[], ready: RegExp, env = {}) {
  const child = spawn(command, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'inherit'] });
  const lines: string[] = [];
  await new Promise((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => {
      lines.push(line);
      if (ready.test(line)) resolve(undefined);
    });
    child.on('error', reject).on('exit', () => reject(new Error(`${command} ended early:\n${lines.join('\n')}`)));
  });
  return { child, lines, stop: (signal: NodeJS.Signals = 'SIGKILL') => stopProcess(child, signal) };
}

/** Gives the exit code. */
async function stopProcess(child: ChildProcess, signal: NodeJS.Signals) {
  if (child.exitCode === null && child.signalCode === null) {
    child.kill(signal);
    await once(child, 'exit');
  }
  return child.exitCode;
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await new Promise((done) => probe.close(done));
  return port;
}

/** A real redis-server on a free loopback port, with the persistence of docker-compose.yml. */
export async function startRedis(...options: string[]) {
  const [port, folder] = [await freePort(), mkdtempSync(join(tmpdir(), 'corridor-redis-'))];
  const args = ['--bind', '127.0.0.1', '--port', String(port), '--dir', folder, '--save', ''];
  const persistence = ['--appendonly', 'yes', '--appendfsync', 'always'];
  const start = () => startProcess('redis-server', [...args, ...persistence, ...options], /Ready to accept/);
  let server = await start();
  const admin = new Redis(port, '127.0.0.1', {
    retryStrategy: () => 100,
    maxRetriesPerRequest: null,
    lazyConnect: true,
  });
  admin.on('error', () => undefined);
  return {
    port,
    admin,
    url: `redis://127.0.0.1:${port}`,
    signal: (signal: NodeJS.Signals) => server.child.kill(signal),
    kill: () => server.stop(),
    restart: async () => (server = await start()),
    async remove() {
      admin.disconnect();
      await server.stop();
      rmSync(folder, { recursive: true });
    },
  };
}

/** A Sentinel that by itself replaces the master `name` within about two seconds of its death. */
export async function startSentinel(name: string, masterPort: number, password: string) {
  const [port, folder] = [await freePort(), mkdtempSync(join(tmpdir(), 'corridor-sentinel-'))];
  const file = join(folder, 'sentinel.conf');
  const lines = ['bind 127.0.0.1', `port ${port}`, `dir ${folder}`, `requirepass ${password}`];
  const watch = [`sentinel monitor ${name} 127.0.0.1 ${masterPort} 1`, `sentinel down-after-milliseconds ${name} 1500`];
  writeFileSync(file, [...lines, ...watch, `sentinel failover-timeout ${name} 3000`].join('\n'));
  const server = await startProcess('redis-server', [file, '--sentinel'], /\+slave/);
  return {
    port,
    async remove() {
      await server.stop();
      rmSync(folder, { recursive: true });
    },
  };
}

const QUICK = { WORKERS: '1', LOG_LEVEL: 'debug', JOB_LEASE_SECONDS: '2' };

/** `corridor runner`, as a process of its own. */
export const startRunner = (env: Record<string, string>, command = COMMAND) =>
  startProcess(process.execPath, [command, 'runner'], /runner started/, { ...QUICK, ...env });

/** `corridor serve`, as a process of its own. */
export async function startServer(env: Record<string, string>, command = COMMAND) {
  const address = { HOST: '127.0.0.1', PORT: String(await freePort()) };
  const server = await startProcess(process.execPath, [command, 'serve'], /"ready"/, { ...QUICK, ...address, ...env });
  return { ...server, http: supertest(`http://${address.HOST}:${address.PORT}`) };
}
