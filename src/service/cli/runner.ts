import { pino } from 'pino';
import { Runner } from '../jobs/redis/runner.ts';
import { readSettings, UsageError } from '../settings.ts';
import { stopOnSignal } from './signals.ts';

/** Seconds to finish or hand back the chunks in hand. */
const CLOSING_TIME = 10;

export async function run(args: string[]): Promise<void> {
  if (args.length > 0) throw new UsageError('runner takes no arguments. Its settings come from the environment.');
  const settings = readSettings();
  if (settings.REDIS_URL === undefined) {
    throw new UsageError('REDIS_URL must be set for a runner. Without Redis, corridor serve runs its own jobs.');
  }
  const log = pino({ level: settings.LOG_LEVEL });
  const runner = await Runner.start(settings.REDIS_URL, settings, log);
  stopOnSignal(() => runner.close(), log, CLOSING_TIME);
  log.info({ workers: settings.WORKERS }, 'runner started');
}
