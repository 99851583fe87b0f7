// Servers that one test starts, and that end with it.
import { onTestFinished } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { jobClient, simulation } from '../jobs/client.ts';
import { startService } from '../service/harness.ts';
import { startRunner } from './redis.ts';

export async function staged<Server>(starting: Promise<Server>): Promise<Server> {
  const server = await starting;
  onTestFinished(() => (server.remove ?? server.close ?? server.stop)());
  return server;
}

export async function stageServiceAndRunner(environment: Record<string, string>) {
  const [service, runner] = await Promise.all([staged(startService(environment)), staged(startRunner(environment))]);
  return { service, runner, jobs: jobClient(service.http) };
}

/** The lines of a process at the level of a warning or above. */
export const warningsOf = ({ lines }) => lines.map((line) => JSON.parse(line)).filter(({ level }) => level >= 40);

/** About half a second of work in several chunks, and its answer. */
export const paths = simulation(4_000_000);
export const pathsPrice = price(paths);
