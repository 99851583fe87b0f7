import type { FastifyReply } from 'fastify';
import { ServiceError } from '../problem.ts';
import type { Settings } from '../settings.ts';
import { whenEnded } from './ending.ts';

/** Aborts when the call's deadline passes or its caller disconnects. Give it to every run that the call waits for. */
export function signalFor(reply: FastifyReply, { DEADLINE_SECONDS }: Settings): AbortSignal {
  const controller = new AbortController();
  const timer = setTimeout(() => {
    const detail = `There was no answer within ${DEADLINE_SECONDS} s. Try again, or submit it to POST /v1/jobs.`;
    controller.abort(new ServiceError('deadline', detail));
  }, 1000 * DEADLINE_SECONDS);
  whenEnded(reply, () => {
    clearTimeout(timer);
    if (!reply.raw.writableEnded) controller.abort(new ServiceError('unavailable', 'The caller disconnected.'));
  });
  return controller.signal;
}
