// The headers in which a caller names its trace. The tracer provider does not read OTEL_PROPAGATORS itself.
import type { TextMapPropagator } from '@opentelemetry/api';
import {
  CompositePropagator,
  getStringListFromEnv,
  W3CBaggagePropagator,
  W3CTraceContextPropagator,
} from '@opentelemetry/core';
import { B3InjectEncoding, B3Propagator } from '@opentelemetry/propagator-b3';
import { JaegerPropagator } from '@opentelemetry/propagator-jaeger';
import type { BaseLogger } from 'pino';

const PROPAGATORS = new Map<string, TextMapPropagator[]>([
  ['tracecontext', [new W3CTraceContextPropagator()]],
  ['baggage', [new W3CBaggagePropagator()]],
  ['b3', [new B3Propagator()]],
  ['b3multi', [new B3Propagator({ injectEncoding: B3InjectEncoding.MULTI_HEADER })]],
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Callers still send it, and the variable still lists it.
  ['jaeger', [new JaegerPropagator()]],
  ['none', []],
]);

const DEFAULT_NAMES = ['tracecontext', 'baggage'];

/** A name that is not known is logged and left out, as OpenTelemetry's specification asks. */
export function wantedPropagator(log: Pick<BaseLogger, 'warn'>): TextMapPropagator {
  const given = (getStringListFromEnv('OTEL_PROPAGATORS') ?? []).map((name) => name.toLowerCase());
  const known = given.filter((name) => PROPAGATORS.has(name));
  if (known.length < given.length) {
    const cause = `OTEL_PROPAGATORS may list ${[...PROPAGATORS.keys()].join(', ')}.`;
    log.warn({ cause, unknown: given.filter((name) => !known.includes(name)) }, 'a propagator is left out');
  }
  const names = new Set(known.length > 0 ? known : DEFAULT_NAMES);
  return new CompositePropagator({ propagators: [...names].flatMap((name) => PROPAGATORS.get(name) ?? []) });
}
