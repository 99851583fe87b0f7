import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as XLSX from '@e965/xlsx';
import { parse as parseCsv } from 'csv-parse/sync';
import { expect, onTestFinished, test } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { progressBar } from '../../src/service/cli/progress-bar.ts';
import { COMMAND } from '../built.ts';
import { book, bookAsCsv, corridor } from './trades.ts';

const corridorCommand = (args, input?, encoding = 'utf8') =>
  spawnSync(process.execPath, [COMMAND, ...args], {
    input,
    encoding,
    env: { ...process.env, WORKERS: '1', REDIS_URL: '' },
  });

test('every row of the example book is priced', () => {
  const { status, stdout, stderr } = corridorCommand(['price', 'examples/book.csv']);
  expect([status, stderr]).toEqual([0, '']);
  const rows = parseCsv(stdout, { columns: true });
  expect(rows.filter((row) => !(row.price > 0) || row.warnings)).toEqual([]);
  expect(Number(rows.find(({ id }) => id === 'double-knock-out').price)).toBeCloseTo(1.4584, 4);
});

test('every row of the example of a desk is priced, without a warning', () => {
  const { status, stdout, stderr } = corridorCommand(['price', 'examples/desk.csv']);
  expect([status, stderr]).toEqual([0, '']);
  expect(parseCsv(stdout, { columns: true }).map((row) => [Math.sign(row.value), row.warnings])).toEqual(
    [1, -1, 1, -1].map((sign) => [sign, '']),
  );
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

test('a profile is read from a file', () => {
  const folder = mkdtempSync(join(tmpdir(), 'corridor-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const profile = join(folder, 'desk.json');
  writeFileSync(profile, JSON.stringify({ headings: { Basis: 'strike' }, words: { Kaufoption: 'call' } }));
  const file = bookAsCsv(1).replace('strike', 'Basis').replace('call', 'Kaufoption');
  const { status, stdout } = corridorCommand(['price', '-', '--profile', profile], file);
  const [{ contract, market }] = book(1);
  expect([status, Number(parseCsv(stdout, { columns: true })[0].price)]).toEqual([
    0,
    price({ contract, market }).price,
  ]);
});

test('a workbook is read with its own headings, and written, and skipped lines are told on standard error', () => {
  const file = `My book\n${bookAsCsv(1).replace('strike', 'Basis').replace('id', 'Tag')}`;
  const sent = XLSX.write(XLSX.read(file, { type: 'string' }), { type: 'buffer', bookType: 'xlsx' });
  const flags = ['--map', 'Basis:strike', '--keep', 'Tag', '--format', 'xlsx'];
  const { status, stdout, stderr } = corridorCommand(['price', '-', ...flags], sent, 'buffer');
  expect([status, String(stderr)]).toEqual([0, expect.stringContaining('My book')]);
  const [{ id, ...request }] = book(1);
  expect(XLSX.utils.sheet_to_json(XLSX.read(stdout).Sheets.Prices)).toMatchObject([
    { Tag: id, price: price(request).price },
  ]);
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
