import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { exposureWarning } from '../../src/service/cli/serve.ts';
import { usableCores } from '../../src/service/container.ts';
import { readSettings, settingsSchema } from '../../src/service/settings.ts';

test('the default is loopback with no keys, and an empty variable is unset', () => {
  expect(readSettings({ PORT: '', API_KEYS: ' ' })).toMatchObject({ HOST: '127.0.0.1', PORT: 3000, API_KEYS: [] });
});

test.each([
  ['PORT', 'http', 'PORT must be a whole number from 0 to 65535.'],
  ['WORKERS', '0', 'WORKERS must be a whole number from 1 to 256.'],
  ['WORKERS', '1.5', 'WORKERS must be a whole number.'],
  ['LOG_LEVEL', 'loud', 'LOG_LEVEL must be one of trace, debug, info, warn, error, fatal, silent.'],
  ['DEADLINE_SECONDS', '30s', 'DEADLINE_SECONDS must be a number of seconds from 0.001 to 86400.'],
  ['API_KEYS', ',', 'API_KEYS must hold at least one key.'],
  ['API_KEYS', 'one two', 'API_KEYS must be comma-separated ASCII keys without spaces.'],
  ['REDIS_SENTINELS', 'one:26379,two:port', 'REDIS_SENTINELS must be comma-separated host:port.'],
  ['REDIS_SENTINELS', 'one:26379', 'REDIS_SENTINELS needs REDIS_URL, with the name of their master as its host.'],
  ['REDIS_URL', 'http://user:password@localhost', 'REDIS_URL must be a redis:// or rediss:// URL.'],
])('%s=%s is refused, and not repeated', (name, value, message) => {
  expect(() => readSettings({ [name]: value })).toThrow(expect.objectContaining({ message }));
});

test('every bad setting is named at once', () => {
  expect(() => readSettings({ PORT: '-1', WORKERS: 'many' })).toThrow(/^PORT .*\nWORKERS /);
});

test('docs/reference/operations.md has a row for each setting, with its default where that is fixed', () => {
  const rows = readFileSync('docs/reference/operations.md', 'utf8').matchAll(/^\| `([A-Z_]+)` +\| (.*?) +\|/gm);
  const documented = Object.fromEntries([...rows].map(([, name, byDefault]) => [name, byDefault.replaceAll('`', '')]));
  expect(Object.keys(documented).sort()).toEqual(Object.keys(settingsSchema.shape).sort());
  const fixed = Object.entries(settingsSchema.parse({})).filter(
    ([name, value]) => name !== 'WORKERS' && /^(string|number)$/.test(typeof value),
  );
  expect(documented).toMatchObject(Object.fromEntries(fixed.map(([name, value]) => [name, String(value)])));
});

test.each([
  [{}, 16],
  [{ 'cpu.max': 'max 100000\n' }, 16],
  [{ 'cpu.max': '250000 100000\n' }, 2],
  [{ 'cpu.max': '50000 100000\n' }, 1],
  [{ 'cpu.max': '6400000 100000\n' }, 16],
  [{ 'cpu/cpu.cfs_quota_us': '300000\n', 'cpu/cpu.cfs_period_us': '100000\n' }, 3],
  [{ 'cpu/cpu.cfs_quota_us': '-1\n', 'cpu/cpu.cfs_period_us': '100000\n' }, 16],
])('the control group %j on 16 cores gives %i workers', (files, workers) => {
  const folder = mkdtempSync(join(tmpdir(), 'cgroup-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'cpu'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  expect(usableCores(folder, 16)).toBe(workers);
});

test.each([
  ['127.0.0.1', [], false],
  ['127.8.0.1', [], false],
  ['::1', [], false],
  ['0.0.0.0', [], true],
  ['::', [], true],
  ['0.0.0.0', ['a-key'], false],
])('listening on %s with the keys %j draws a warning: %s', (address, keys, warned) => {
  const warning = exposureWarning(
    [{ address, family: address.includes(':') ? 'IPv6' : 'IPv4', port: 3000 }],
    keys.length > 0,
  );
  expect(warning).toEqual(warned ? expect.stringContaining('no API_KEYS') : undefined);
});
