import { Redis, type RedisOptions } from 'ioredis';
import type { Log } from '../jobs.ts';

/** A connection that keeps trying, and logs once when Redis goes and once when it is back. */
export function connect(
  url: string,
  options: Pick<RedisOptions, 'enableOfflineQueue' | 'maxRetriesPerRequest' | 'commandTimeout'>,
  log: Log,
): Redis {
  const redis = new Redis(url, { retryStrategy: (attempt) => Math.min(100 * attempt, 1000), ...options });
  let reachable = true;
  redis.on('error', ({ message }) => {
    // Not the error itself: one from AUTH carries the password.
    if (reachable) log.warn({ cause: message }, 'Redis cannot be reached');
    reachable = false;
  });
  redis.on('ready', () => {
    if (!reachable) log.info({}, 'Redis is back');
    reachable = true;
  });
  return redis;
}
