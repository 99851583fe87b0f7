import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse as parseCsv } from 'csv-parse/sync';
import { afterAll, expect, test } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { corridor } from '../service/command.ts';
import { useService } from '../service/harness.ts';

const { http } = await useService();
const folder = mkdtempSync(join(tmpdir(), 'evening-'));
afterAll(() => rmSync(folder, { recursive: true }));

const [BOOK, TODAY, YESTERDAY, HISTORY] = ['book.csv', 'today.json', 'yesterday.json', 'history.csv'].map(
  (name) => `examples/evening/${name}`,
);
const read = (file) => JSON.parse(readFileSync(file, 'utf8'));

test('the evening run is one line, and the form gives the same', async () => {
  const output = join(folder, 'evening.json');
  const files = ['--markets', TODAY, '--previous', YESTERDAY, '--history', HISTORY, '--output', output];
  const flags = ['--currency', 'USD', '--rate', 'JPY:0.005', '--greeks', 'delta,vega'];
  const { code, stdout, stderr } = await corridor(['price', BOOK, ...files, ...flags]).ended;
  expect([code, stdout]).toEqual([0, '']);
  expect(stderr).toMatch(/all markets +USD/);
  expect(stderr).toMatch(
    /Hit from 2026-12-17 on:\n +EQ-1 +ACME +knocked out +2026-12-17\nExpired.*\n +EQ-3 +ACME +expired/,
  );
  // ln(158 / 152.2) over 9.5% for 178 days, and ln(101.5 / 75) over 25% for 364.
  expect(stderr).toMatch(/FX-1 .*knock-out at 158 .* 0\.56\n +EQ-2 .*knock-in at 75 .* 1\.21\nFailed: none\n$/);
  const answer = read(output);
  expect(answer.total.value).toBeCloseTo(answer.totals.ACME.value + 0.005 * answer.totals.USDJPY.value, 6);

  const reporting = { currency: 'USD', rates: { JPY: 0.005 } };
  const request = { markets: read(TODAY), previousMarkets: read(YESTERDAY), reporting, greeks: ['delta', 'vega'] };
  const form = http.post('/v1/portfolio').field('markets', JSON.stringify(request));
  expect((await form.attach('book', BOOK).attach('history', HISTORY).expect(200)).body).toEqual(answer);
});

test('--date and --greeks reach rows that have their own markets', async () => {
  const book = join(folder, 'rows.csv');
  writeFileSync(book, 'option,strike,maturity,spot,volatility,rate\ncall,100,2027-06-18,100,0.2,0.03');
  const { stdout } = await corridor(['price', book, '--date', '2027-01-04', '--greeks', 'vanna']).ended;
  const { price: value, greeks } = price({
    contract: { payoff: { type: 'vanilla', option: 'call', strike: 100 }, maturity: '2027-06-18' },
    market: { valuationDate: '2027-01-04', spot: 100, volatility: 0.2, rate: 0.03 },
    greeks: ['vanna'],
  });
  expect(parseCsv(stdout, { columns: true, cast: true })).toMatchObject([
    { price: value, vanna: greeks.vanna, delta: '' },
  ]);
});

test('--date moves a market file, and says so', async () => {
  const { stdout, stderr } = await corridor([
    'price',
    BOOK,
    '--markets',
    TODAY,
    '--history',
    HISTORY,
    '--date',
    '2026-12-16',
  ]).ended;
  expect(stderr).toContain('Quotes of 2026-12-18 are priced as of 2026-12-16.');
  expect(parseCsv(stdout, { columns: true }).map(({ state }) => state)).toEqual(['alive', 'alive', 'alive', 'alive']);
});

test.each([
  [['--help'], 0, '--previous FILE'],
  [[BOOK, '--previous', YESTERDAY], 2, '--previous needs --markets'],
  [[BOOK, '--output', BOOK], 2, 'would write over'],
])('price %j says what it takes', async (args, status, text) => {
  const { code, stdout, stderr } = await corridor(['price', ...args]).ended;
  expect([code, stdout + stderr]).toEqual([status, expect.stringContaining(text)]);
});
