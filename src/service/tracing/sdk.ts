// The tracer behind spans.ts, on OpenTelemetry's SDK, which reads the other OTEL_ variables itself.
import { setTimeout as sleep } from 'node:timers/promises';
import {
  context,
  defaultTextMapGetter,
  defaultTextMapSetter,
  propagation,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
} from '@opentelemetry/api';
import { setGlobalErrorHandler, W3CTraceContextPropagator } from '@opentelemetry/core';
import { defaultResource, detectResources, envDetector, resourceFromAttributes } from '@opentelemetry/resources';
import { BatchSpanProcessor, NodeTracerProvider } from '@opentelemetry/sdk-trace-node';
import type { BaseLogger } from 'pino';
import { problemOf } from '../problem.ts';
import { VERSION } from '../version.ts';
import { wantedPropagator } from './propagators.ts';
import { installTracer, type Tracer } from './spans.ts';

const EXPORTERS = {
  'http/protobuf': () => import('@opentelemetry/exporter-trace-otlp-proto'),
  'http/json': () => import('@opentelemetry/exporter-trace-otlp-http'),
};
export type Protocol = keyof typeof EXPORTERS;

/** Milliseconds that a stopping process waits for a collector. */
const FLUSH_PATIENCE = 2000;

/** A job stores its trace as a traceparent, whatever headers callers use. */
const STORED_TRACE = new W3CTraceContextPropagator();

function tracerOn(provider: NodeTracerProvider): Tracer {
  const spans = provider.getTracer('corridor', VERSION);
  return {
    startRequest(name, headers) {
      const caller = propagation.extract(ROOT_CONTEXT, headers);
      const span = spans.startSpan(name, { kind: SpanKind.SERVER }, caller);
      return {
        traceId: span.spanContext().traceId,
        enter(next) {
          context.with(trace.setSpan(caller, span), next);
        },
        end(attributes, failed) {
          if (failed) span.setStatus({ code: SpanStatusCode.ERROR });
          span.setAttributes(attributes).end();
        },
      };
    },
    currentTrace() {
      const carrier: { traceparent?: string } = {};
      STORED_TRACE.inject(context.active(), carrier, defaultTextMapSetter);
      return carrier.traceparent;
    },
    inSpan(name, { parent, attributes }, work) {
      const within = parent
        ? STORED_TRACE.extract(ROOT_CONTEXT, { traceparent: parent }, defaultTextMapGetter)
        : context.active();
      return spans.startActiveSpan(name, { attributes }, within, async (span) => {
        try {
          return await work();
        } catch (error) {
          // Only the code, since a message may quote a trade.
          span.setStatus({ code: SpanStatusCode.ERROR }).setAttribute('error.type', problemOf(error).code);
          throw error;
        } finally {
          span.end();
        }
      });
    },
  };
}

export async function startSdk(service: string, protocol: Protocol, log: Pick<BaseLogger, 'info' | 'warn'>) {
  const { OTLPTraceExporter } = await EXPORTERS[protocol]();
  const provider = new NodeTracerProvider({
    resource: defaultResource()
      .merge(resourceFromAttributes({ 'service.name': service, 'service.version': VERSION }))
      .merge(detectResources({ detectors: [envDetector] })),
    spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter())],
  });
  const report = (error: unknown) => {
    log.warn({ cause: String(error) }, 'spans were not sent');
  };
  setGlobalErrorHandler(report);
  provider.register({ propagator: wantedPropagator(log) });
  installTracer(tracerOn(provider));
  log.info({ protocol }, 'tracing is on');
  return async (): Promise<void> => {
    installTracer(undefined);
    await Promise.race([provider.shutdown().catch(report), sleep(FLUSH_PATIENCE, undefined, { ref: false })]);
  };
}
