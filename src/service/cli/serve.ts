import { type AddressInfo, BlockList } from 'node:net';
import { buildApp } from '../app.ts';
import { readSettings, UsageError } from '../settings.ts';
import { stopOnSignal } from './signals.ts';

/** Seconds to close the port, the job store and the threads, after the last request. */
const CLOSING_TIME = 10;

export function isLoopback(bound: AddressInfo | string): boolean {
  if (typeof bound === 'string') return true;
  const loopback = new BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  return loopback.check(bound.address, bound.family === 'IPv6' ? 'ipv6' : 'ipv4');
}

export async function run(args: string[]): Promise<void> {
  if (args.length > 0)
    throw new UsageError('serve takes no arguments. Set HOST, PORT and the rest in the environment.');
  const settings = readSettings();
  const { HOST: host, PORT: port } = settings;
  const { app, shutDown } = await buildApp(settings);
  const stopWithin = settings.SHUTDOWN_DELAY_SECONDS + settings.DEADLINE_SECONDS + CLOSING_TIME;
  try {
    await app.listen({ host, port });
  } catch (error) {
    await app.close();
    throw new UsageError(`Cannot listen on HOST ${host} and PORT ${port}: ${(error as Error).message}.`);
  }
  stopOnSignal(shutDown, app.log, stopWithin);
  app.log.info({ workers: settings.WORKERS }, 'ready');
  if (settings.API_KEYS.length === 0 && !app.addresses().every(isLoopback)) {
    app.log.warn(`Listening on ${host} with no API_KEYS: anyone who can reach this port can use the service.`);
  }
}
