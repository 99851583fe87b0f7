import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { corridor } from './command.ts';

test('--version and --help', async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(await corridor(['--version']).ended).toMatchObject({ code: 0, stdout: `${version}\n` });
  expect(await corridor(['--help']).ended).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/serve.*API_KEYS/s),
  });
});

test.each([
  [['toString'], {}, 'corridor: There is no command "toString". Try corridor --help.\n'],
  [['serve'], { WORKERS: 'many' }, 'corridor: WORKERS must be a whole number from 1 to 256.\n'],
  [['serve'], { API_KEYS_FILE: 'no-such-file' }, 'corridor: API_KEYS_FILE cannot be read: ENOENT.\n'],
])('%j with %j says what is wrong, with no stack', async (args, environment, stderr) => {
  expect(await corridor(args, environment).ended).toEqual({ code: 2, stdout: '', stderr });
});

test('serve says so when its port is taken', async () => {
  const taken = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => taken.close());
  await once(taken, 'listening');
  const { code, stderr } = await corridor(['serve'], { PORT: String(taken.address().port) }).ended;
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^corridor: Cannot listen .*EADDRINUSE.*\n$/)]);
});
