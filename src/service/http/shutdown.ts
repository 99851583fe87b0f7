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

export class Shutdown {
  /** What a new request for work gets, once no more is taken. */
  refusal: ServiceError | undefined;
  private portClosed: Promise<void> | undefined;
  private readonly app: FastifyInstance;
  private readonly traffic: Traffic;
  private readonly services: Services;

  constructor(app: FastifyInstance, traffic: Traffic, services: Services) {
    this.app = app;
    this.traffic = traffic;
    this.services = services;
    app.addHook('onSend', (_request, reply, _payload, done) => {
      if (services.draining)
        void this.makeLast(reply).then(() => {
          done();
        });
      else done();
    });
  }

  /** Turns /readyz off, gives load balancers time to notice, finishes what is in flight, and closes. */
  async run(): Promise<void> {
    const { server } = this.app;
    const { SHUTDOWN_DELAY_SECONDS, DEADLINE_SECONDS } = this.services.settings;
    this.services.draining = true;
    await sleep(1000 * SHUTDOWN_DELAY_SECONDS);
    this.refusal = new ServiceError('unavailable', 'The service is shutting down.');
    const connections = await promisify(server.getConnections.bind(server))();
    await this.idleWithin(1000 * (DEADLINE_SECONDS + 1));
    if (connections > 0) await sleep(LINGER);
    await (this.portClosed = sleep(HUSH).then(() => void server.close()));
    await this.idleWithin(LINGER);
    await this.app.close();
  }

  private async idleWithin(milliseconds: number): Promise<void> {
    await Promise.race([this.traffic.idle(), sleep(milliseconds, undefined, { ref: false })]);
  }

  /** Makes an answer the last of its connection. To hang up on a body that is still arriving would reset its sender. */
  private async makeLast(reply: FastifyReply): Promise<void> {
    const { raw } = reply.request;
    if (!raw.complete) await finished(raw.unpipe().resume()).catch(() => undefined);
    await this.portClosed;
    reply.header('connection', 'close');
  }
}
