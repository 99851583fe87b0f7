import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { BODY_LIMITS } from '../../src/api/body-limits.ts';
import { useService } from './harness.ts';
import { DOUBLE_KNOCK_OUT } from './requests.ts';

const { url, http } = await useService();
const trade = JSON.stringify(DOUBLE_KNOCK_OUT);
const book = JSON.stringify({ requests: Array(200).fill(DOUBLE_KNOCK_OUT) });

const post = (path, body, headers = {}) =>
  fetch(url + path, {
    method: 'POST',
    body,
    duplex: 'half',
    headers: { 'content-type': 'application/json', ...headers },
  });
const packed = { 'content-encoding': 'gzip' };

test.each([
  ['/v1/price', 'application/json', trade],
  ['/v1/price/batch', 'application/json', book],
  ['/v1/price/batch', 'text/csv', readFileSync('examples/book.csv')],
])('%s gives gzipped %s the answer of the plain', async (path, type, body) => {
  const plain = await (await post(path, body, { 'content-type': type })).json();
  expect(JSON.stringify(plain)).toContain('"price":');
  for (const sent of [gzipSync(body), new Blob([gzipSync(body)]).stream()]) {
    expect(await (await post(path, sent, { 'content-type': type, ...packed })).json()).toEqual(plain);
  }
});

test.each([
  ['X-GZip', gzipSync(trade)],
  ['identity', trade],
  ['UTF-8', trade],
])('the coding %s is taken', async (coding, body) => {
  expect((await post('/v1/price', body, { 'content-encoding': coding })).status).toBe(200);
});

const noise = randomBytes(1.9 * 2 ** 20).toString('hex');

test.each([
  ['unpacks to over the limit', '/v1/price', gzipSync(trade.padEnd(BODY_LIMITS.single + 1)), packed, 413, /2 MiB/],
  [
    'passes the limit while it arrives',
    '/v1/price',
    new Blob(Array(8).fill(gzipSync(noise))).stream(),
    packed,
    413,
    /2 MiB/,
  ],
  ['is cut short', '/v1/price', gzipSync(trade).subarray(0, -9), packed, 400, /not the gzip/],
  ['is not packed', '/v1/price/batch', noise.repeat(4), packed, 400, /not the gzip/],
  ['is packed unannounced', '/v1/price', gzipSync(trade), {}, 400, /Content-Encoding: gzip/],
  [
    'is CSV packed unannounced',
    '/v1/jobs',
    gzipSync('a,b'),
    { 'content-type': 'text/csv' },
    400,
    /Content-Encoding: gzip/,
  ],
  ['has another coding', '/v1/price', trade, { 'content-encoding': 'br' }, 415, /Content-Encoding: gzip/],
])('a body that %s is refused', async (_case, path, body, headers, status, detail) => {
  expect(await (await post(path, body, headers)).json()).toMatchObject({
    status,
    detail: expect.stringMatching(detail),
  });
});

test('a body may unpack to exactly the limit', async () => {
  expect((await post('/v1/price', gzipSync(trade.padEnd(BODY_LIMITS.single)), packed)).status).toBe(200);
});

test('a call with nothing to send may name the coding', () =>
  http.delete('/v1/jobs/none').type('json').set(packed).expect(404));

test('a large answer is packed for those who ask, and a quote for nobody', async () => {
  const [zipped, plain] = await Promise.all(
    ['gzip', 'identity'].map((coding) => post('/v1/price/batch', book, { 'accept-encoding': coding })),
  );
  expect(Object.fromEntries(zipped.headers)).toMatchObject({ 'content-encoding': 'gzip', vary: 'accept-encoding' });
  expect(plain.headers.has('content-encoding')).toBe(false);
  expect(await zipped.text()).toBe(await plain.text());
  expect((await post('/v1/price', trade, { 'accept-encoding': 'gzip' })).headers.has('content-encoding')).toBe(false);
});
