import supertest from 'supertest';
import { afterAll } from 'vitest';
import { type AppOptions, buildApp } from '../../src/service/app.ts';
import { readSettings } from '../../src/service/settings.ts';
import { WORKER } from '../built.ts';

export const PROBLEM = /^application\/problem\+json/;

/** The real app with real workers on a free loopback port. `logs` gathers its log lines. */
export async function startService(environment: Record<string, string> = {}, options: AppOptions = {}) {
  const logs: Record<string, unknown>[] = [];
  const logStream = { write: (line: string) => logs.push(JSON.parse(line)) };
  const { app, services, shutDown } = await buildApp(readSettings({ WORKERS: '1', ...environment }), {
    logStream,
    workerEntry: WORKER,
    ...options,
  });
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  return { app, ...services, url, logs, shutDown, http: supertest(app.server), close: () => app.close() };
}

/** One service for a whole file or describe block: `const { http } = await useService()`. */
export async function useService(environment?: Record<string, string>, options?: AppOptions) {
  const starting = startService(environment, options);
  afterAll(async () => (await starting).close());
  return starting;
}
