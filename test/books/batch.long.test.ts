import * as XLSX from '@e965/xlsx';
import { parse as parseCsv } from 'csv-parse/sync';
import { text as textOf } from 'node:stream/consumers';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { GREEKS } from '../../src/api/request.ts';
import { price, priceBatch } from '../../src/pricing/index.ts';
import { answerAsCsv, answerAsJson } from '../../src/service/books/answer-stream.ts';
import { openJson } from '../../src/service/books/json-rows.ts';
import { batchAnswerSchema } from '../../src/service/books/schemas.ts';
import { packChunks, readList } from '../../src/service/books/work.ts';
import { WORKBOOK_TYPE } from '../../src/service/books/media-types.ts';
import { useService } from '../service/harness.ts';
import { book, bookAsCsv, call, corridor, CSV_HEADER, market } from './trades.ts';

const { http } = await useService({ WORKERS: '2' });
const post = (body, type = 'application/json') => http.post('/v1/price/batch').type(type).send(body);
const alone = ({ id, ...request }) => ({ id, ...price(request) });

describe('a JSON book', () => {
  test('keeps its order over many chunks, and each row has the price that it has alone', async () => {
    const requests = book(1500);
    const { body } = await post({ requests })
      .expect(200)
      .expect('content-type', /^application\/json/);
    expect(body.results).toEqual(requests.map(alone));
  });

  test('a bad row fails alone, with its id and a pointer into the body', async () => {
    const requests = [
      { id: 'typo', ...corridor, market: { ...market, volatility: 25 } },
      corridor,
      null,
      { id: 7, contract: call({ type: 'double', lower: 140, upper: 90 }), market },
      {
        id: 'american',
        contract: { ...corridor.contract, exercise: 'american' },
        market,
        method: { type: 'analytic' },
      },
      { id: { not: 'text' }, ...corridor },
    ];
    const { body } = await post({ requests }).expect(200);
    expect(batchAnswerSchema.parse(body)).toEqual(body);
    expect(body.results.map(({ id, error }) => [id, error?.status, error?.errors[0].pointer])).toEqual([
      ['typo', 400, '/requests/0/market/volatility'],
      [undefined, undefined, undefined],
      [undefined, 400, '/requests/2'],
      [7, 400, '/requests/3/contract/barrier/lower'],
      ['american', 422, '/requests/4/method/type'],
      [undefined, 400, '/requests/5/id'],
    ]);
    expect(body.results[1].price).toBeCloseTo(1.4584, 4);
  });

  test.each(['{"requests":[]}', '\ufeff { "requests" : [ \n ] }', '{"re\\u0071uests":[]}'])(
    'may be empty: %s',
    async (text) => {
      await post(text).expect(200, { results: [], warnings: [] });
    },
  );

  test.each([
    ['', 'empty'],
    ['{"requests":[{}', 'not JSON'],
    ['{"requests":[{},]}', '/requests/1: This row is not JSON'],
    ['{"requests":[{}}}', 'not JSON'],
    ['{"requests":{}}', '/requests'],
    ['{"requests":[{}],"requests":[{}]}', 'more than one list'],
    ['{"requests":[],"greeks":[]}', '/greeks: Unknown key'],
  ])('%j is refused whole', async (text, reason) => {
    const { body } = await post(text)
      .expect(400)
      .expect('content-type', /problem\+json/);
    expect(body.detail).toContain(reason);
  });

  test('a row with a key given twice, or nested too deeply, fails alone', async () => {
    const rows = [
      '{"id":"twice","market":{"spot":1,"spot":2}}',
      '['.repeat(100) + ']'.repeat(100),
      JSON.stringify(corridor),
    ];
    const { body } = await post(`{"requests":[${rows}]}`).expect(200);
    expect(body.results).toMatchObject([
      { id: 'twice', error: { detail: '/requests/0/market/spot: This key is given twice.' } },
      { error: { status: 400 } },
      { state: 'alive' },
    ]);
  });

  test('10,000 rows are taken, and one more is sent to the jobs', async () => {
    const rows = (count) => ({ requests: Array(count).fill({ contract: { ...call(), maturity: 0 }, market }) });
    expect((await post(rows(10_000)).expect(200)).body.results).toHaveLength(10_000);
    expect((await post(rows(10_001)).expect(422)).body.detail).toContain('/v1/jobs');
  });

  test('a row that is too long fails alone, and a body that is too long is a 413', async () => {
    const { body } = await post({ requests: [{ id: 'x'.repeat(2 ** 21) }, corridor] }).expect(200);
    expect(body.results.map(({ error }) => error?.status)).toEqual([400, undefined]);
    await post(' '.repeat(2 ** 25 + 1)).expect(413);
  });

  test('another content type is a 415', async () => {
    await post('<book/>', 'application/xml')
      .expect(415)
      .expect('content-type', /problem\+json/);
  });
});

describe('a CSV book', () => {
  const fromFile = (row) => ({
    ...alone(row),
    readAs: expect.stringMatching(/^call /),
    nearestBarrier: row.contract.barrier && expect.objectContaining({ spot: row.market.spot }),
  });

  test('gives the same answer as its JSON', async () => {
    const { body } = await post(bookAsCsv(700), 'text/csv').expect(200);
    expect(body.results).toEqual(book(700).map(fromFile));
  });

  test('comes back as CSV with every digit, and with an error in the row that has one', async () => {
    const { text } = await post(`${bookAsCsv(700)}\nlast,vanilla,call,abc,1,,95,0.25,0.1`, 'text/csv')
      .accept('application/json;q=0.5, text/csv')
      .expect(200)
      .expect('content-type', 'text/csv; charset=utf-8');
    const rows = parseCsv(text, { columns: true });
    expect(rows.pop()).toMatchObject({
      id: 'last',
      price: '',
      error: 'Row 702, column strike: "abc" is not a number.',
    });
    expect(rows.map((row) => [row.id, Number(row.price), Number(row.theta)])).toEqual(
      book(700)
        .map(alone)
        .map((row) => [row.id, row.price, row.greeks.theta]),
    );
  });

  test('an id that a spreadsheet would run stays text, and a negative number stays a number', async () => {
    const ids = ['=1+1', '+1', '-1', '@SUM(A1)', '\t=1', -5, 'a;=1', 'say "hi", twice'];
    const { text } = await post({ requests: ids.map((id) => ({ id, ...corridor })) }).accept('text/csv');
    const rows = parseCsv(text, { columns: true });
    expect(rows.map(({ id }) => id)).toEqual([...ids.slice(0, 6).map((id) => `'${id}`), ...ids.slice(6)]);
    expect(text).toContain('"a;=1"');
    expect(Number(rows[0].vega)).toBeCloseTo(-21.3, 1);
  });

  test('takes its dialect from the query and its charset from the content type', async () => {
    const text = `${CSV_HEADER},valuationDate\nПервый,vanilla,call,"1,000",03/04/2027,,950,0.25,0.1,2026-04-03`;
    const bytes = Buffer.from(text.replace('Первый', '\xcf\xe5\xf0\xe2\xfb\xe9'), 'latin1');
    const { body } = await post(bytes, 'text/csv; charset=windows-1251').query('decimal=point&dateOrder=day-first');
    expect(body.results).toEqual([
      fromFile({ id: 'Первый', contract: call(undefined, 1000), market: { ...market, spot: 950 } }),
    ]);
    await post(text, 'text/csv').query('decimal=dot').expect(400);
  });
});

describe('positions and columns that pass through', () => {
  const file = `My book\n${CSV_HEADER},Qty,Price,@Hedge\nT1,vanilla,call,100,1,,95,0.25,0.1,-3,9.5,=1+1`;
  const { price: unit } = price({ contract: call(), market });

  test('a quantity gives a value, and an option that JSON has no use for gives a warning', async () => {
    const requests = [{ quantity: -3, contract: call(), market }];
    const { body } = await post({ requests })
      .query('decimal=comma')
      .expect('corridor-warning', /"decimal"/);
    expect(batchAnswerSchema.parse(body)).toMatchObject({
      results: [{ price: unit, quantity: -3, value: -3 * unit }],
      warnings: [{ code: 'ignored-parameter' }],
    });
    expect(priceBatch({ requests }).results).toEqual(body.results);
  });

  test('follow the other columns of a CSV answer, as text', async () => {
    const { text } = await post(file, 'text/csv').query('keep=@Hedge').accept('text/csv');
    const [header, row] = parseCsv(text).map((cells) => cells.slice(15));
    const { greekErrors } = (await post(file, 'text/csv').query('keep=@Hedge').accept('application/json')).body
      .results[0];
    expect(greekErrors.rho).toBeGreaterThan(0);
    expect(header.splice(1, 8)).toEqual(GREEKS.map((greek) => `${greek}Error`));
    expect(row.splice(1, 8)).toEqual(GREEKS.map((greek) => String(greekErrors[greek] ?? '')));
    expect(header).toEqual([
      'error',
      'quantity',
      'value',
      'Price (file)',
      "'@Hedge",
      'valueCurrency',
      'readAs',
      'fileWarnings',
    ]);
    expect(row).toEqual([
      '',
      '-3',
      String(-3 * unit),
      '9.5',
      "'=1+1",
      '',
      'Sell 3 call 100, 1Y',
      expect.stringContaining('My book'),
    ]);
  });

  test('go from a workbook to a workbook, by the route and by a job', async () => {
    const sent = XLSX.write(XLSX.read(file, { type: 'string', raw: true }), { type: 'buffer', bookType: 'xlsx' });
    const asWorkbook = (request) =>
      request.accept(WORKBOOK_TYPE).responseType('blob').expect('content-type', WORKBOOK_TYPE);
    const { body: job } = await http.post('/v1/jobs?keep=@Hedge').type(WORKBOOK_TYPE).send(sent).expect(202);
    await expect.poll(async () => (await http.get(`/v1/jobs/${job.id}`)).body.status, { timeout: 30_000 }).toBe('done');
    for (const { body } of [
      await asWorkbook(post(sent, WORKBOOK_TYPE).query('keep=@Hedge')),
      await asWorkbook(http.get(`/v1/jobs/${job.id}/result`)),
    ]) {
      const { Prices, Warnings } = XLSX.read(body).Sheets;
      expect(XLSX.utils.sheet_to_json(Prices)).toMatchObject([
        { id: 'T1', price: unit, value: -3 * unit, '@Hedge': '=1+1' },
      ]);
      expect(Prices.AB2).toMatchObject({ t: 's' });
      expect(Warnings.A1.v).toContain('My book');
    }
  });
});

test('outputs without a preface, as jobs of format version 1 have, make an answer', async () => {
  const row = alone({ id: 'T1', ...corridor });
  const parts = [Buffer.from(JSON.stringify(row))];
  expect(JSON.parse(await textOf(answerAsJson('batch', parts)))).toEqual({ results: [row] });
  expect(parseCsv(await textOf(answerAsCsv(parts)), { columns: true })).toMatchObject([{ price: String(row.price) }]);
});

test('the library prices a book, and reports its progress', () => {
  const shares = [];
  const { results } = priceBatch(
    { requests: [...book(3), { id: 'bad' }] },
    { progress: (share) => shares.push(share) },
  );
  expect(results.slice(0, 3)).toEqual(book(3).map(alone));
  expect(results[3]).toMatchObject({ id: 'bad', error: { kind: 'invalid' } });
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBe(1);
});

test('rows that are found by brackets are those that JSON.parse finds', () => {
  const awkward = fc.oneof(
    fc.jsonValue({ maxDepth: 3 }),
    fc.constantFrom('\\', '"],', { requests: [1, 2] }, 'requests'),
  );
  const property = fc.property(fc.array(awkward), fc.nat(2), fc.boolean(), (requests, indent, inJob) => {
    const wrap = (list) => (inJob ? { type: 'requests', request: { requests: list } } : { requests: list });
    const { envelope, rows, toTrade } = openJson(Buffer.from(JSON.stringify(wrap(requests), null, indent)), {});
    expect(envelope).toEqual(wrap([]));
    expect(rows.map((row, index) => toTrade(row, index).trade)).toEqual(JSON.parse(JSON.stringify(requests)));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('chunks follow the cost, and a dear piece stands alone', () => {
  const pieces = [4, 4, 4, 50, 1, 9, 1].map((cost, input) => ({ input, cost }));
  const chunks = packChunks(pieces, 10).map(({ input }) => readList(input).map((piece) => piece.input));
  expect(chunks).toEqual([[0, 1], [2], [3], [4, 5], [6]]);
});
