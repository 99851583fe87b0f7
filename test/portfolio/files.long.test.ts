import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import * as XLSX from '@e965/xlsx';
import { parse as parseCsv } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { pricePortfolio } from '../../src/pricing/index.ts';
import { WORKBOOK_TYPE } from '../../src/service/books/media-types.ts';
import { totalsTable } from '../../src/service/cli/totals.ts';
import { call } from '../books/trades.ts';
import { COMMAND } from '../built.ts';
import { useService } from '../service/harness.ts';
import { markets, positions, risky } from './book.ts';

const { http, app } = await useService();

const send = (book, marketFile = markets, query = '') =>
  http
    .post(`/v1/portfolio${query}`)
    .field('markets', JSON.stringify(marketFile))
    .attach('book', Buffer.from(book), 'book');
const table = (heading, cells, strike = '100') =>
  [`option,strike,maturity,${heading}`, ...cells.map((cell) => `call,${strike},1,${cell}`)].join('\n');

const { positions: rows, ...marketFile } = risky(5);
const expected = pricePortfolio(risky(5));
const BOOK = [
  'id,quantity,market,option,strike,maturity,lower',
  ...rows.map(({ id, quantity, market, contract }) =>
    [id, quantity, market, 'call', contract.payoff.strike, 1, contract.barrier.lower].join(),
  ),
].join('\n');

describe('over HTTP', () => {
  test('a CSV file or a workbook gives the answer of the same book in JSON', async () => {
    const positions = expected.positions.map((each, at) => ({
      ...each,
      ...(rows[at].market === 'EURUSD' && { currency: 'USD' }),
      readAs: expect.stringContaining(' call '),
      market: rows[at].market,
      nearestBarrier: expect.objectContaining({ level: rows[at].contract.barrier.lower }),
    }));
    const workbook = XLSX.write(XLSX.read(BOOK, { type: 'string', raw: true }), { type: 'buffer', bookType: 'xlsx' });
    for (const book of [BOOK, workbook])
      expect((await send(book, marketFile).expect(200)).body).toEqual({ ...expected, positions });
  });

  test("a CSV answer has each market's totals in its first row", async () => {
    const { text } = await send(BOOK, marketFile).accept('text/csv').expect(200);
    const lines = parseCsv(text, { columns: true });
    const { ACME, EURUSD } = expected.totals;
    expect(lines.map(({ market, value, totalValue }) => [market, Number(value), totalValue])).toEqual(
      rows.map(({ market }, at) => [
        market,
        expected.positions[at].value,
        String([EURUSD.value, ACME.value][at] ?? ''),
      ]),
    );
    expect(lines[1]).toMatchObject({ totalVega: String(ACME.greeks.vega), totalFailed: '0' });
    expect(lines[1].totalScenarios.split(';')[5]).toBe(`0.05:0.02:${ACME.scenarios[5].value}`);
  });

  test('a workbook has sheets of totals, buckets and scenarios', async () => {
    const headers = { accept: WORKBOOK_TYPE };
    const { rawPayload } = await app.inject({ method: 'POST', url: '/v1/portfolio', headers, body: risky(5) });
    const sheet = (name) => XLSX.utils.sheet_to_json(XLSX.read(rawPayload).Sheets[name]);
    const { value, greeks, scenarios } = expected.totals.ACME;
    expect(sheet('Prices').map(({ market }) => market)).toEqual(rows.map(({ market }) => market));
    expect(sheet('Totals')[0]).toMatchObject({ market: 'ACME', value, delta: greeks.delta, failed: 0 });
    expect(sheet('Vega buckets')[0]).toEqual({ market: 'ACME', vega: greeks.vega });
    expect(sheet('Scenarios').slice(0, 6)).toEqual(scenarios.map((each) => ({ market: 'ACME', ...each })));
  });

  test('a row that cannot be read, or names no market, fails alone by its row and heading', async () => {
    const { body } = await send(`${table('Mkt', ['ACME', 'ACNE', ''])}\ncall,x,1,ACME`).expect(200);
    expect(body.positions.map(({ error }) => error?.detail)).toEqual([
      undefined,
      'Row 3, column Mkt: There is no market "ACNE". The nearest is "ACME".',
      expect.stringMatching(/^Row 4, column market: The name/),
      expect.stringMatching(/^Row 5, column strike/),
    ]);
    expect(body.totals.ACME).toMatchObject({ value: body.positions[0].value, failed: 1 });
  });

  test('without a column market, the underlying names it', async () => {
    const { body } = await send(table('Underlying', ['ACME', 'EUR/USD', 'BETA'])).expect(200);
    expect([body.totals.ACME.value, body.totals.EURUSD.value]).toEqual(
      body.positions.slice(0, 2).map(({ value }) => value),
    );
    expect(body.positions[2]).toMatchObject({ error: { status: 400 }, kept: { Underlying: 'BETA' } });
  });

  test('an only market takes a book of one underlying, and not one of two', async () => {
    const only = { ACME: markets.ACME };
    const { body } = await send(table('Ticker', ['BETA', 'BETA']), only).expect(200);
    expect([body.totals.ACME.value > 0, body.warnings[0].code]).toEqual([true, 'market-assumed']);
    const mixed = await send(table('Ticker', ['ACME', 'BETA']), only).expect(200);
    expect(mixed.body.positions.map((each) => 'error' in each)).toEqual([false, true]);
  });

  test("a row's own market cells give way, with a warning, and percentages are of the market's spot", async () => {
    const { body } = await send(table('market,Spot,Vol %', ['ACME,50,60'], '100%')).expect(200);
    const same = pricePortfolio({ markets, positions: [{ market: 'ACME', contract: call(undefined, 95) }] });
    expect(body.totals).toEqual(same.totals);
    expect(body.warnings).toEqual([
      { code: 'market-cells-unused', message: expect.stringContaining('"Spot", "Vol %"') },
    ]);
  });

  test('a profile is a part of the form, with markets or without', async () => {
    const profile = JSON.stringify({ headings: { Markt: 'market' }, words: { Kaufoption: 'call' } });
    const own = (book) => book.replace('market', 'Markt').replace('call', 'Kaufoption');
    const book = table('market', ['ACME', 'NONE']);
    const { body } = await send(own(book)).field('profile', profile).expect(200);
    expect(body).toMatchObject({ totals: (await send(book)).body.totals, leftOut: 1 });
    const priced = own(table('market,spot,volatility,rate', ['ACME,95,0.25,0.1']));
    const batch = await http.post('/v1/price/batch').field('book', priced).field('profile', profile).expect(200);
    expect(batch.body.results[0].readAs).toMatch(/^call /);
  });

  test('a batch says that it does not use a column market', async () => {
    const book = table('market,spot,volatility,rate', ['ACME,95,0.25,0.1']);
    const { body } = await http.post('/v1/price/batch').type('text/csv').send(book).expect(200);
    expect(body.results[0].warnings[0].message).toContain('no market file');
  });

  test.each([
    [() => http.post('/v1/portfolio').type('text/csv').send(BOOK), 415, 'multipart/form-data'],
    [() => http.post('/v1/price/batch').field('book', BOOK).field('markets', '{}'), 400, 'use /v1/portfolio'],
    [() => send(BOOK).field('profile', '{"word": {}}'), 400, 'In the profile'],
    [() => http.post('/v1/portfolio').field('book', BOOK), 400, 'two parts'],
    [() => send(BOOK).field('buckets', 'true'), 400, 'two parts'],
    [() => http.post('/v1/portfolio').type('multipart/form-data').send('x'), 400, 'cannot be read'],
    [
      () =>
        http
          .post('/v1/portfolio')
          .type('multipart/form-data; boundary=b')
          .send('--b\r\nContent-Disposition: form-data; name="book"\r\n\r\nid'),
      400,
      'cannot be read',
    ],
    [() => http.post('/v1/portfolio').field('book', BOOK).field('markets', '{'), 400, 'In the market file'],
    [() => send(BOOK, markets.ACME), 400, 'give each market a name'],
    [() => send(BOOK, risky(1)), 400, 'both give this'],
    [() => send(BOOK).set('sec-fetch-site', 'cross-site'), 400, 'another site'],
  ])('a form that is wrong is refused: %#', async (request, status, detail) => {
    expect((await request().expect(status)).body.detail).toContain(detail);
  });
});

describe('the command', () => {
  const run = (args, input?) =>
    spawnSync(process.execPath, [COMMAND, 'price', ...args], {
      input,
      encoding: 'utf8',
      env: { ...process.env, WORKERS: '1' },
    });

  test('prices the example book on its markets, as the route does', async () => {
    const { status, stdout, stderr } = run(['examples/positions.csv', '--markets', 'examples/markets.json']);
    expect([status, stderr]).toEqual([0, '']);
    expect(parseCsv(stdout, { columns: true }).map(({ warnings }) => warnings)).toEqual(['', '', '', '']);
    const file = JSON.parse(readFileSync('examples/markets.json', 'utf8'));
    await send(readFileSync('examples/positions.csv'), file).accept('text/csv').expect(200, stdout);
  });

  test('takes a JSON list of positions, and gives status 1 if one fails', () => {
    const list = [...positions(2), { market: 'ACME' }];
    const { status, stdout } = run(['-', '--markets', 'examples/markets.json'], JSON.stringify(list));
    expect([status, JSON.parse(stdout).totals.ACME.failed]).toEqual([1, 1]);
  });

  test('shows totals as a short table', () => {
    const totals = {
      'A\u001b': { value: -1234567.89, errorEstimate: 0.0123, greeks: { delta: 12.3456789 }, failed: 2 },
      EURUSD: { value: 0.5, greeks: { delta: 1.26e-7 }, failed: 0 },
    };
    expect(totalsTable(totals).split('\n')).toEqual([
      'market       value      ±    delta  failed',
      'A       -1,234,568  0.012  12.3457       2',
      'EURUSD         0.5          1.3e-7       0',
    ]);
  });
});
