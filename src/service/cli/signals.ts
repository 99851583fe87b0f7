import closeWithGrace from 'close-with-grace';
import type { BaseLogger } from 'pino';

const SIGNALS = ['SIGTERM', 'SIGINT'] as const;
/** npm passes a signal on to a child that got it too, so one that repeats within this many milliseconds is an echo. */
const ECHO = 1000;

/** Runs `stop` on a signal and exits 0. Exits 1 after an uncaught error, after `seconds`, or on a second signal. */
export function stopOnSignal(
  stop: () => Promise<void>,
  log: Pick<BaseLogger, 'info' | 'error' | 'fatal'>,
  seconds: number,
): void {
  const { close } = closeWithGrace({ delay: 1000 * seconds, logger: log, skip: [...SIGNALS] }, async ({ err }) => {
    if (err) log.fatal({ err }, 'stopping after an uncaught error');
    await stop();
  });
  let firstAt: number | undefined;
  const signalled = (signal: string) => {
    if (firstAt === undefined) {
      firstAt = performance.now();
      log.info({ signal }, 'stopping');
      close();
    } else if (performance.now() - firstAt > ECHO) {
      log.error({ signal }, 'stopping at once on a second signal');
      process.exit(1);
    }
  };
  for (const signal of SIGNALS) process.on(signal, signalled);
}
