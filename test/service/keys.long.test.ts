import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { openKeyring } from '../../src/service/keyring.ts';
import { readSettings } from '../../src/service/settings.ts';
import { eventually } from './command.ts';
import { startService } from './harness.ts';
import { DOUBLE_KNOCK_OUT } from './requests.ts';

const folder = mkdtempSync(join(tmpdir(), 'keys-'));
const API_KEYS_FILE = join(folder, 'keys');
afterAll(() => rmSync(folder, { recursive: true }));

const bearer = (key) => ({ authorization: `Bearer ${key}` });

function keyringOf(text, environment = {}) {
  writeFileSync(API_KEYS_FILE, text);
  const keyring = openKeyring(readSettings({ API_KEYS_FILE, ...environment }), console);
  keyring.close();
  return keyring;
}

test('a key that is rotated in the file keeps its jobs and its name in the log, with no restart', async () => {
  writeFileSync(API_KEYS_FILE, '\uFEFF# Desks\r\nfx-desk old-secret\r\n\r\nrisk\trisk-secret\r\n');
  const { http, logs, close } = await startService({ API_KEYS_FILE, API_KEYS: 'bare-secret' });
  onTestFinished(close);
  const job = { type: 'price', request: DOUBLE_KNOCK_OUT };
  const { location } = (await http.post('/v1/jobs').set(bearer('old-secret')).send(job).expect(202)).headers;

  writeFileSync(API_KEYS_FILE, 'fx-desk new-secret\nrisk risk-secret\n');
  await eventually(() => http.get(location).set(bearer('new-secret')).expect(200));
  await http.get(location).set(bearer('old-secret')).expect(401);
  await http.get(location).set(bearer('risk-secret')).expect(404);
  await http.get(location).set(bearer('bare-secret')).expect(404);

  writeFileSync(API_KEYS_FILE, 'nameless-secret\n');
  await eventually(() => expect(logs.at(-1).cause).toMatch(/line 1/));
  await http.get(location).set(bearer('new-secret')).expect(200);
  expect(new Set(logs.flatMap(({ caller }) => caller ?? []))).toEqual(new Set(['fx-desk', 'risk', '#1']));
  expect(JSON.stringify(logs)).not.toContain('secret');
});

test('a key owns what it stored before it had a name, and so do the other keys of that name', () => {
  // printf 'corridor key old' | sha256sum
  const stored = 'f8d12facd6ebeef8eff20fb670688b99f7ce7efbd916880af7fa9e16c3563ec1';
  expect(keyringOf('risk other', { API_KEYS: 'old' }).callerOf('old').owners).toEqual([stored]);
  const keyring = keyringOf('desk old\ndesk new\nrisk other', { API_KEYS: 'old' });
  for (const key of ['old', 'new']) expect(keyring.callerOf(key).owners.slice(0, 2)).toEqual(['name:desk', stored]);
  expect(keyring.callerOf('other').owners).not.toContain(stored);
});

test('a comment may follow a key, and a key may hold a #', () => {
  const keyring = keyringOf('desk old # until März\r\nrisk a#b\t#new\nops #c');
  const nameOf = (key) => keyring.callerOf(key)?.name;
  expect(['old', 'a#b', '#c', 'a', '#new'].map(nameOf)).toEqual(['desk', 'risk', 'ops', undefined, undefined]);
});

test('a removed key stops working though another line is bad, or no key is left', async () => {
  writeFileSync(API_KEYS_FILE, 'desk leaked\nrisk kept\n');
  const errors = [];
  const keyring = openKeyring(readSettings({ API_KEYS_FILE }), { info() {}, error: ({ cause }) => errors.push(cause) });
  onTestFinished(keyring.close);
  const names = () => ['leaked', 'kept', 'new'].map((key) => keyring.callerOf(key)?.name);
  // The watcher takes its first look at the file in the background.
  await sleep(100);
  writeFileSync(API_KEYS_FILE, 'desk new\nrisk team kept # not leaked\n');
  await eventually(() => expect(names()).toEqual([undefined, 'risk', 'desk']));
  expect(errors.at(-1)).toMatch(/line 2/);
  writeFileSync(API_KEYS_FILE, '# desk new\n');
  await eventually(() => expect(names()).toEqual([undefined, undefined, undefined]));
});

test.each([
  ['desk # removed', /^API_KEYS_FILE line 1 must be a name/],
  ['# none yet\n', /^API_KEYS_FILE must hold at least one key/],
  ['desk a\nsecret', /^API_KEYS_FILE line 2 must be a name/],
  ['fx desk secret', /^API_KEYS_FILE line 1 must be a name/],
  ['desk secret\nrisk secret', /^API_KEYS_FILE line 2 repeats a key\.$/],
])('the file %j is refused', (text, message) => {
  expect(() => keyringOf(text)).toThrow(message);
});

test('wrong keys share the rate limit of their address, and shut no valid key out', async () => {
  const { http, close } = await startService({ API_KEYS: 'right', RATE_LIMIT_PER_MINUTE: '3' });
  onTestFinished(close);
  const statuses = [];
  for (const key of ['a', 'b', 'c', 'd', 'right'])
    statuses.push((await http.get('/v1/methods').set(bearer(key))).status);
  expect(statuses).toEqual([401, 401, 401, 429, 200]);
});
