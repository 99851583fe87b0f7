import rateLimit, { normalizeIP } from '@fastify/rate-limit';
import type { FastifyInstance } from 'fastify';
import { ServiceError } from '../problem.ts';
import type { Settings } from '../settings.ts';

/** Counts the calls to the routes of `scope` by caller, and those without a valid key by address. */
export async function limitRate(scope: FastifyInstance, { RATE_LIMIT_PER_MINUTE }: Settings): Promise<void> {
  if (RATE_LIMIT_PER_MINUTE === undefined) return;
  await scope.register(rateLimit, {
    global: false,
    max: RATE_LIMIT_PER_MINUTE,
    timeWindow: 60_000,
    keyGenerator: ({ callerName, caller, ip }) => (callerName === undefined ? normalizeIP(ip) : caller),
    errorResponseBuilder: (_request, { max, ttl }) => {
      const retryAfter = Math.ceil(ttl / 1000);
      const detail = `The limit is ${max} requests a minute. Try again in ${retryAfter} s.`;
      return new ServiceError('rate-limited', detail, { retryAfter });
    },
  });
  // The plugin's own hook would come after the refusal of a wrong key.
  scope.addHook('onRequest', scope.rateLimit());
}
