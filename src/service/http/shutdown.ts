// Stops the service so that each caller gets an answer or a refused connection, and none a reset.
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { ServiceError } from '../problem.ts';
import type { Services } from '../services.ts';
import type { Traffic } from './traffic.ts';

/** Milliseconds in which a kept-alive caller, whose next request may be on its way, still gets its 503. */
const LINGER = 1000;
/** Closing a port resets the connections not yet accepted. Answers wait this long first, so that nobody is redialling. */
const HUSH = 100;

export function prepareShutdown(app: FastifyInstance, traffic: Traffic, services: Services) {
  let refusal: ServiceError | undefined;
  let portClosed: Promise<void> | undefined;

  const idleWithin = (milliseconds: number) =>
    Promise.race([traffic.idle(), sleep(milliseconds, undefined, { ref: false })]);

  /** Makes an answer the last of its connection. To hang up on a body that is still arriving would reset its sender. */
  async function makeLast(reply: FastifyReply): Promise<void> {
    const { raw } = reply.request;
    if (!raw.complete) await finished(raw.unpipe().resume()).catch(() => undefined);
    await portClosed;
    reply.header('connection', 'close');
  }

  /** Turns /readyz off, gives load balancers time to notice, finishes what is in flight, and closes. */
  async function run(): Promise<void> {
    const { server } = app;
    const { SHUTDOWN_DELAY_SECONDS, DEADLINE_SECONDS } = services.settings;
    services.draining = true;
    await sleep(1000 * SHUTDOWN_DELAY_SECONDS);
    refusal = new ServiceError('unavailable', 'The service is shutting down.');
    const connections = await promisify(server.getConnections.bind(server))();
    await idleWithin(1000 * (DEADLINE_SECONDS + 1));
    if (connections > 0) await sleep(LINGER);
    await (portClosed = sleep(HUSH).then(() => void server.close()));
    await idleWithin(LINGER);
    await app.close();
  }

  app.addHook('onSend', (_request, reply, _payload, done) => {
    if (services.draining)
      void makeLast(reply).then(() => {
        done();
      });
    else done();
  });
  // Once no more work is taken, a new request for some gets the refusal.
  return { run, refusal: () => refusal };
}
