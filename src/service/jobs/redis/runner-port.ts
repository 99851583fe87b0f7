// A runner's probes and metrics, for those who set RUNNER_PORT.
import fastify from 'fastify';
import { sendProblem } from '../../http/errors.ts';
import { VersionedResponse } from '../../http/headers.ts';
import { Metrics } from '../../metrics.ts';
import { problem } from '../../problem.ts';
import { UsageError } from '../../settings.ts';
import { watchJobs } from '../metrics.ts';
import type { Runner } from './runner.ts';

/** Gives the address. The port closes with the process, so that probes are answered while it stops. */
export async function openRunnerPort(runner: Runner, host: string, port: number): Promise<string> {
  const metrics = new Metrics(runner.pool);
  watchJobs(metrics, runner);
  const app = fastify({ http: { ServerResponse: VersionedResponse } });
  app.get('/healthz', () => ({ status: 'ok' }));
  app.get('/readyz', (_request, reply) => {
    if (runner.fault) sendProblem(reply, problem('unavailable', `${runner.fault}.`));
    else reply.send({ status: 'ok' });
  });
  app.get('/metrics', async (_request, reply) =>
    reply.type(metrics.registry.contentType).send(await metrics.registry.metrics()),
  );
  try {
    return await app.listen({ host, port });
  } catch (error) {
    throw new UsageError(`Cannot listen on HOST ${host} and RUNNER_PORT ${port}: ${(error as Error).message}.`);
  }
}
