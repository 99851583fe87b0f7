import type { Pool } from '../pool/pool.ts';
import type { Settings } from '../settings.ts';
import { EmbeddedJobs } from './embedded.ts';
import type { Jobs, Log } from './jobs.ts';

export async function openJobs(settings: Settings, pool: Pool, log: Log): Promise<Jobs> {
  if (settings.REDIS_URL === undefined) return new EmbeddedJobs(settings, pool, log);
  // Loaded here, so that a service without Redis does not pay for its clients.
  const { RedisJobs } = await import('./redis/redis-jobs.ts');
  return RedisJobs.open(settings.REDIS_URL, settings, log);
}
