// How the service makes spans. Until start.ts installs a tracer, this does nothing and loads nothing.
import type { IncomingHttpHeaders } from 'node:http';

export type Attributes = Readonly<Record<string, string | number | undefined>>;

export interface SpanOptions {
  /** A W3C traceparent, as `currentTrace` gave it. Without one, the span is a child of the active span. */
  readonly parent?: string;
  readonly attributes?: Attributes;
}

/** A span of a request, which no one function's call encloses. */
export interface RequestSpan {
  readonly traceId: string;
  /** Makes this the active span for `next` and all that follows from it. */
  enter(next: () => void): void;
  end(attributes: Attributes, failed: boolean): void;
}

export interface Tracer {
  /** Continues the caller's trace, if the headers name one. */
  startRequest(name: string, headers: IncomingHttpHeaders): RequestSpan;
  currentTrace(): string | undefined;
  inSpan<Value>(name: string, options: SpanOptions, work: () => Promise<Value>): Promise<Value>;
}

export let tracer: Tracer | undefined;

export function installTracer(installed: Tracer | undefined): void {
  tracer = installed;
}

/** The W3C traceparent of the active span, for work that goes on later or in another process. */
export const currentTrace = (): string | undefined => tracer?.currentTrace();

/** Runs `work` in a new span, which is the active one within it and ends with it. */
export function inSpan<Value>(name: string, options: SpanOptions, work: () => Promise<Value>): Promise<Value> {
  return tracer ? tracer.inSpan(name, options, work) : work();
}
