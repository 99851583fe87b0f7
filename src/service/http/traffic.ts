import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { FastifyReply } from 'fastify';
import type { Metrics } from '../metrics.ts';
import { whenEnded } from './ending.ts';

declare module 'fastify' {
  interface FastifyRequest {
    /** Set while tracing is on. */
    traceId: string | undefined;
  }
  interface FastifyReply {
    /** The method that priced the request, for the log and the metrics. */
    pricingMethod: string | undefined;
  }
}

const SANE_ID = /^[\w.:/+=@-]{1,128}$/;
/** The status that proxies log for a caller who left before the answer. */
const CALLER_LEFT = 499;
export const PROBES = new Set(['/healthz', '/readyz', '/metrics']);

export const statusOf = (raw: ServerResponse): number => (raw.writableEnded ? raw.statusCode : CALLER_LEFT);

export function requestIdOf({ headers }: IncomingMessage): string {
  const offered = headers['x-request-id'];
  return typeof offered === 'string' && SANE_ID.test(offered) ? offered : randomUUID();
}

/** Follows each request to its end, for the log, the metrics and the shutdown. */
export class Traffic {
  private inFlight = 0;
  private readonly events = new EventEmitter();

  constructor(private readonly metrics: Metrics) {}

  follow(reply: FastifyReply): void {
    const start = performance.now();
    this.inFlight++;
    reply.header('x-request-id', reply.request.id).header('x-content-type-options', 'nosniff');
    whenEnded(reply, () => {
      this.record(reply, performance.now() - start);
      if (--this.inFlight === 0) this.events.emit('idle');
    });
  }

  async idle(): Promise<void> {
    if (this.inFlight > 0) await once(this.events, 'idle');
  }

  /** The route's pattern stands for the address, which may hold a job's id or whatever a caller put in its query. */
  private record({ request, raw, problemCode, pricingMethod }: FastifyReply, milliseconds: number): void {
    const { method } = request;
    const route = request.routeOptions.url ?? 'none';
    const status = statusOf(raw);
    this.metrics.latency.observe({ route, method, status, pricing_method: pricingMethod ?? '' }, milliseconds / 1000);
    if (problemCode) this.metrics.refusals.inc({ code: problemCode });
    const line = {
      method,
      route,
      status,
      ms: Math.round(100 * milliseconds) / 100,
      caller: request.callerName,
      traceId: request.traceId,
      pricingMethod,
      problem: problemCode,
    };
    request.log[PROBES.has(route) ? 'debug' : 'info'](line, 'request');
  }
}
