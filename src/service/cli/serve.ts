import { type AddressInfo, BlockList } from 'node:net';
import { setFlagsFromString } from 'node:v8';
import { buildApp } from '../app.ts';
import { hasKeys } from '../keyring.ts';
import { readSettings, UsageError } from '../settings.ts';
import { VERSION } from '../version.ts';
import { stopOnSignal } from './signals.ts';

/** Seconds to close the port, the job store and the threads, after the last request. */
const CLOSING_TIME = 10;
/** Overloaded callers open connections in bursts. Past Node's default of 511, they would stall and not get their 503. */
const BACKLOG = 8192;

/** What to tell an operator who listens beyond loopback with no keys. */
export function exposureWarning(bound: readonly AddressInfo[], hasKeys: boolean): string | undefined {
  const loopback = new BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  const exposed = bound.find(({ address, family }) => !loopback.check(address, family === 'IPv6' ? 'ipv6' : 'ipv4'));
  if (!exposed || hasKeys) return undefined;
  return `Listening on ${exposed.address} with no API_KEYS: anyone who can reach this port can use the service.`;
}

export async function run(args: string[]): Promise<void> {
  if (args.length > 0)
    throw new UsageError('serve takes no arguments. Set HOST, PORT and the rest in the environment.');
  const settings = readSettings();
  // Requests that wait in a full queue die old, and by default V8 lets such garbage quadruple a heap before collecting.
  setFlagsFromString('--heap-growing-percent=50');
  const { HOST: host, PORT: port } = settings;
  const { app, shutDown } = await buildApp(settings);
  const stopWithin = settings.SHUTDOWN_DELAY_SECONDS + settings.DEADLINE_SECONDS + CLOSING_TIME;
  try {
    await app.listen({ host, port, backlog: BACKLOG });
  } catch (error) {
    await app.close();
    throw new UsageError(`Cannot listen on HOST ${host} and PORT ${port}: ${(error as Error).message}.`);
  }
  stopOnSignal(shutDown, app.log, stopWithin);
  app.log.info({ version: VERSION, workers: settings.WORKERS, memoryLimitMb: settings.MEMORY_LIMIT_MB }, 'ready');
  const warning = exposureWarning(
    app.addresses().filter((bound) => typeof bound !== 'string'),
    hasKeys(settings),
  );
  if (warning) app.log.warn(warning);
}
