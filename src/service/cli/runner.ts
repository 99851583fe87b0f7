import { pino } from 'pino';
import { Runner } from '../jobs/redis/runner.ts';
import { readSettings, type Settings, UsageError } from '../settings.ts';
import { startTracing } from '../tracing/start.ts';
import { stopOnSignal } from './signals.ts';

/** Seconds to finish or hand back the chunks in hand. */
const CLOSING_TIME = 10;

async function openPort(runner: Runner, { HOST, RUNNER_PORT }: Settings): Promise<string | undefined> {
  if (RUNNER_PORT === undefined) return undefined;
  // Loaded here, so that a runner without a port does not pay for Fastify.
  const { openRunnerPort } = await import('../jobs/redis/runner-port.ts');
  return openRunnerPort(runner, HOST, RUNNER_PORT);
}

export async function run(args: string[]): Promise<void> {
  if (args.length > 0) throw new UsageError('runner takes no arguments. Its settings come from the environment.');
  const settings = readSettings();
  if (settings.REDIS_URL === undefined) {
    throw new UsageError('REDIS_URL must be set for a runner. Without Redis, corridor serve runs its own jobs.');
  }
  const log = pino({ level: settings.LOG_LEVEL });
  const stopTracing = await startTracing('corridor-runner', log);
  const runner = await Runner.start(settings.REDIS_URL, settings, log);
  const stop = async () => {
    await runner.close();
    await stopTracing();
  };
  const address = await openPort(runner, settings).catch(async (error: unknown) => {
    await stop();
    throw error;
  });
  stopOnSignal(stop, log, CLOSING_TIME);
  log.info({ workers: settings.WORKERS, address }, 'runner started');
}
