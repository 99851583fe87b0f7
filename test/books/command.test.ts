import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { parse as parseCsv } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { progressBar } from '../../src/service/cli/progress-bar.ts';
import { COMMAND } from '../built.ts';
import { bookAsCsv, corridor } from './trades.ts';

const corridorCommand = (args, input?) =>
  spawnSync(process.execPath, [COMMAND, ...args], {
    input,
    encoding: 'utf8',
    env: { ...process.env, WORKERS: '1', REDIS_URL: '' },
  });

test('every row of the example book is priced', () => {
  const { status, stdout, stderr } = corridorCommand(['price', 'examples/book.csv']);
  expect([status, stderr]).toEqual([0, '']);
  const rows = parseCsv(stdout, { columns: true });
  expect(rows.filter((row) => !(row.price > 0) || row.warnings)).toEqual([]);
  expect(Number(rows.find(({ id }) => id === 'double-knock-out').price)).toBeCloseTo(1.4584, 4);
});

test('JSON is priced from standard input, also as PowerShell writes it', () => {
  const { status, stdout } = corridorCommand(
    ['price', '-'],
    Buffer.from(`\ufeff${JSON.stringify(corridor)}`, 'utf16le'),
  );
  expect([status, JSON.parse(stdout)]).toEqual([0, price(corridor)]);
});

test('a failed row gives status 1, and the other rows their prices', () => {
  const { status, stdout, stderr } = corridorCommand(['price', '-', '--format', 'json'], `${bookAsCsv(2)}\nbad,swap`);
  expect(JSON.parse(stdout).results.map((row) => 'price' in row)).toEqual([true, true, false]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/Row 4, column payoff.*\n.*1 of 3 rows/)]);
});

test.each([
  [['price', 'missing.csv'], 'Cannot read missing.csv'],
  [['price', 'examples/book.csv', '--decimal', 'dot'], 'Usage: corridor price FILE'],
  [['runner'], 'REDIS_URL must be set'],
])('%j is a usage error', (args, message) => {
  expect(corridorCommand(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test('the progress bar is drawn on a terminal alone, and cleared', async () => {
  const written = { terminal: [], pipe: [] };
  const bars = Object.entries(written).map(([name, texts]) =>
    progressBar({ isTTY: name === 'terminal', columns: 34, write: (text) => texts.push(text) }),
  );
  await sleep(120);
  for (const bar of bars) {
    bar.show(0.5);
    bar.clear();
  }
  expect(written).toEqual({ terminal: [expect.stringContaining('[#####-----] 50%'), '\r\u001b[K'], pipe: [] });
});
