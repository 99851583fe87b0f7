import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

/** The built service, as `npm start` runs it. */
export const SERVICE = ['dist/src/service/cli/main.js', 'serve'];
export const ECHO = ['bench/http/echo.js'];

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** Runs `use` against a server in a process of its own, on loopback, with only `settings` set and its log discarded. */
export async function withServer<Result>(
  command: string[],
  use: (port: number) => Promise<Result>,
  settings: Record<string, string> = {},
): Promise<Result> {
  const port = await freePort();
  const child = spawn(process.execPath, command, {
    env: { ...settings, PORT: String(port) },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const exited = once(child, 'exit');
  const stop = () => child.kill();
  process.on('exit', stop);
  // The echo has no such route, so its 404 counts as ready.
  const isUp = () =>
    fetch(`http://127.0.0.1:${port}/readyz`).then(
      ({ status }) => status !== 503,
      () => false,
    );
  try {
    for (let tries = 0; !(await isUp()); tries++) {
      if (tries === 300 || child.exitCode !== null) throw new Error(`${command[0]} did not start. Run npm run build.`);
      await sleep(100);
    }
    return await use(port);
  } finally {
    process.off('exit', stop);
    stop();
    await exited;
  }
}
