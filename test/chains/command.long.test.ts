import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as XLSX from '@e965/xlsx';
import { afterAll, expect, test } from 'vitest';
import { calibrate } from '../../src/pricing/index.ts';
import { COMMAND } from '../built.ts';
import { BASE, listed, trueMarket } from './listed.ts';

const folder = mkdtempSync(join(tmpdir(), 'corridor-chain-'));
afterAll(() => rmSync(folder, { recursive: true }));

const corridor = (args: string, input?: string | Buffer) =>
  spawnSync(process.execPath, [COMMAND, ...args.split(' ')], { input, encoding: 'utf8', env: { WORKERS: '1' } });
const marketsOf = (args: string, input?: string | Buffer) => JSON.parse(corridor(args, input).stdout).markets;

const EXAMPLE = 'calibrate examples/chain.csv --rate 4% --exercise american --dividend 2027-02-18:0.6';

test('the example chain gives a market file that a book is priced on', () => {
  const file = join(folder, 'acme.json');
  const { status, stdout, stderr } = corridor(`${EXAMPLE} --output ${file}`);
  expect([status, stdout]).toEqual([0, '']);
  expect(stderr).toMatch(
    /ACME at 100 on 2027-01-04: \d+ quotes of 4 expiries are fitted[^]*It has no bid\. \(Row \d+ (call|put)/,
  );
  const priced = corridor(
    `price - --markets ${file} --format json`,
    'market,option,strike,maturity,exercise\nACME,put,100,2027-03-19,american',
  );
  const [bid, ask] = /ACME270319P00100000,[^,]*,([^,]*),(.*)/.exec(readFileSync('examples/chain.csv', 'utf8')).slice(1);
  expect(JSON.parse(priced.stdout).positions[0].price).toSatisfy((price) => price > Number(bid) && price < Number(ask));
});

test('a workbook with a sheet for each kind, and JSON, give what the library does', () => {
  const chain = listed(trueMarket([30, 90]));
  const book = XLSX.utils.book_new();
  for (const kind of ['call', 'put']) {
    const rows = chain.quotes
      .filter(({ option }) => option === kind)
      .map(({ expiry, strike, bid, ask }) => ({ expiry, strike, bid, ask }));
    XLSX.utils.book_append_sheet(book, XLSX.utils.json_to_sheet(rows), `${kind}s`);
  }
  const base = join(folder, 'base.json');
  writeFileSync(base, JSON.stringify({ markets: { A: { ...BASE, volatility: 0.3 }, B: { spot: 1 } } }));
  const { market } = calibrate({ market: BASE, chain });
  const workbook = XLSX.write(book, { type: 'buffer', bookType: 'xlsx' });
  expect(marketsOf(`calibrate - --market ${base} --name A --exercise european`, workbook)).toEqual({
    A: market,
    B: { spot: 1 },
  });
  expect(marketsOf('calibrate -', JSON.stringify({ market: BASE, chain }))).toEqual({ market });
});

test("the workbench's table of FX quotes gives the example market", () => {
  const flags = '--name EURUSD --spot 1.09 --date 2026-12-18 --rate 0.04 --yield 2.5% --delta spot --strangle market';
  expect(marketsOf(`calibrate examples/fx-smile.tsv ${flags}`)).toEqual(
    JSON.parse(readFileSync('examples/fx-market.json', 'utf8')).markets,
  );
});

test.each([
  ['calibrate examples/chain.csv', 2, /Give --rate, and --exercise/],
  ['calibrate examples/fx-smile.tsv --spot 1 --rate 0', 2, /--yield.*--delta.*--strangle/],
  [`${EXAMPLE} --delta spot`, 2, /takes no --delta/],
  [`${EXAMPLE} --spot 1,000`, 2, /--spot: Write a number/],
  [`${EXAMPLE} --market examples/fx-market.json`, 2, /Give --name/],
  [`${EXAMPLE} --spot 10`, 1, /too far from a spot of 10/],
  ['calibrate examples/book.csv', 1, /As a chain, it would need/],
])('%s is refused', (args, code, message) => {
  expect(corridor(args)).toMatchObject({ status: code, stdout: '', stderr: expect.stringMatching(message) });
});
