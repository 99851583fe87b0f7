import { spawn } from 'node:child_process';
import { once } from 'node:events';
import supertest from 'supertest';
import { expect, onTestFinished, vi } from 'vitest';
import { COMMAND } from '../built.ts';

export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

/** The built command in a process of its own, which ends with the test. */
export function corridor(args, environment = {}) {
  const env = { PATH: process.env.PATH, PORT: '0', WORKERS: '1', ...environment };
  const child = spawn(process.execPath, [COMMAND, ...args], { env });
  onTestFinished(() => child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (chunk) => (output[stream] += chunk));
  return { child, output, ended: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

export async function serve(environment = {}) {
  const started = corridor(['serve'], environment);
  await eventually(() => expect(started.output.stdout).toContain('"ready"'));
  const [, url] = /listening at (http:\/\/127\.0\.0\.1:\d+)/.exec(started.output.stdout);
  return { ...started, url, http: supertest(url) };
}
