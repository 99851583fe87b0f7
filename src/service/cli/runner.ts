import closeWithGrace from 'close-with-grace';
import { pino } from 'pino';
import { Runner } from '../jobs/redis/runner.ts';
import { readSettings, UsageError } from '../settings.ts';

export async function run(args: string[]): Promise<void> {
  if (args.length > 0) throw new UsageError('runner takes no arguments. Its settings come from the environment.');
  const settings = readSettings();
  if (settings.REDIS_URL === undefined) {
    throw new UsageError('REDIS_URL must be set for a runner. Without Redis, corridor serve runs its own jobs.');
  }
  const log = pino({ level: settings.LOG_LEVEL });
  const runner = await Runner.start(settings.REDIS_URL, settings, log);
  closeWithGrace({ logger: log }, async ({ err }) => {
    if (err) log.error({ err }, 'runner failed');
    await runner.close();
  });
  log.info({ workers: settings.WORKERS }, 'runner started');
}
