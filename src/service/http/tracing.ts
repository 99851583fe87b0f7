import type { FastifyInstance, FastifyRequest } from 'fastify';
import { whenEnded } from './ending.ts';
import { PROBES, statusOf } from './traffic.ts';
import { type RequestSpan, tracer } from '../tracing/spans.ts';

/** Gives each request but a probe a span, named as OpenTelemetry's conventions for HTTP ask. */
export function traceRequests(app: FastifyInstance): void {
  if (!tracer) return;
  const spans = new WeakMap<FastifyRequest, RequestSpan>();
  app.addHook('onRequest', (request, reply, done) => {
    const { method, headers } = request;
    const route = request.routeOptions.url;
    const span =
      route && PROBES.has(route) ? undefined : tracer?.startRequest(route ? `${method} ${route}` : method, headers);
    if (span) {
      spans.set(request, span);
      request.traceId = span.traceId;
      whenEnded(reply, () => {
        const status = statusOf(reply.raw);
        const attributes = {
          'http.request.method': method,
          'url.path': request.url.split('?', 1)[0],
          'url.scheme': request.protocol,
          'http.route': route,
          'http.response.status_code': status,
          'error.type': status >= 500 ? String(status) : undefined,
          'corridor.request_id': request.id,
          'corridor.caller': request.callerName,
          'corridor.pricing_method': reply.pricingMethod,
          'corridor.problem': reply.problemCode,
        };
        span.end(attributes, status >= 500);
      });
    }
    done();
  });
  // Reading the body would lose a span that was entered before.
  app.addHook('preHandler', (request, _reply, done) => {
    const span = spans.get(request);
    if (span) span.enter(done);
    else done();
  });
}
