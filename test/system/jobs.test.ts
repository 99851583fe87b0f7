import { afterAll } from 'vitest';
import { describeJobs } from '../jobs/suite.ts';
import { startService } from '../service/harness.ts';
import { startRedis, startRunner } from './redis.ts';

describeJobs(async (settings) => {
  // With Redis, the memory for jobs is Redis's own.
  const redis = await startRedis('--maxmemory', settings.JOB_MEMORY_MB ? '10mb' : '0');
  const environment = { ...settings, REDIS_URL: redis.url };
  const [service, runner] = await Promise.all([startService(environment), startRunner(environment)]);
  afterAll(async () => {
    await Promise.all([service.close(), runner.stop()]);
    await redis.remove();
  });
  return service;
});
