import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance } from 'fastify';
import { ServiceError } from '../problem.ts';
import type { Settings } from '../settings.ts';

/** Counts the calls to the routes of `scope` by key or, where there are no keys, by address. */
export async function limitRate(scope: FastifyInstance, { RATE_LIMIT_PER_MINUTE, API_KEYS }: Settings): Promise<void> {
  if (RATE_LIMIT_PER_MINUTE === undefined) return;
  await scope.register(rateLimit, {
    max: RATE_LIMIT_PER_MINUTE,
    timeWindow: 60_000,
    ...(API_KEYS.length > 0 && { keyGenerator: ({ caller }) => caller }),
    errorResponseBuilder: (_request, { max, ttl }) => {
      const retryAfter = Math.ceil(ttl / 1000);
      const detail = `The limit is ${max} requests a minute. Try again in ${retryAfter} s.`;
      return new ServiceError('rate-limited', detail, { retryAfter });
    },
  });
}
