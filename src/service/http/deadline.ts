import type { FastifyReply } from 'fastify';
import type { Signal } from '../pool/call.ts';
import { ServiceError } from '../problem.ts';
import type { Settings } from '../settings.ts';
import { whenEnded } from './ending.ts';

/** In place of an AbortController, which costs Node 20 about 4% of a closed-form quote's request. */
class CallSignal implements Signal {
  aborted = false;
  reason: unknown;
  private readonly listeners = new Set<() => void>();

  addEventListener(_type: 'abort', listener: () => void): void {
    this.listeners.add(listener);
  }

  removeEventListener(_type: 'abort', listener: () => void): void {
    this.listeners.delete(listener);
  }

  abort(reason: ServiceError): void {
    if (this.aborted) return;
    this.aborted = true;
    this.reason = reason;
    for (const listener of this.listeners) listener();
  }
}

/** Aborts when the call's deadline passes or its caller disconnects. Give it to every run that the call waits for. */
export function signalFor(reply: FastifyReply, { DEADLINE_SECONDS }: Settings): Signal {
  const signal = new CallSignal();
  const timer = setTimeout(() => {
    const detail = `There was no answer within ${DEADLINE_SECONDS} s. Try again, or submit it to POST /v1/jobs.`;
    signal.abort(new ServiceError('deadline', detail));
  }, 1000 * DEADLINE_SECONDS);
  whenEnded(reply, () => {
    clearTimeout(timer);
    if (!reply.raw.writableEnded) signal.abort(new ServiceError('unavailable', 'The caller disconnected.'));
  });
  return signal;
}
