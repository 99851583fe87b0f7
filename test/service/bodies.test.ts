import { once } from 'node:events';
import { connect } from 'node:net';
import fc from 'fast-check';
import fastify from 'fastify';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { limitBodiesInFlight } from '../../src/service/http/bodies.ts';
import { handleError } from '../../src/service/http/errors.ts';
import { readJson } from '../../src/service/json.ts';
import { BODY_LIMITS } from '../../src/api/body-limits.ts';
import { PROBLEM, useService } from './harness.ts';
import { DOUBLE_KNOCK_OUT } from './requests.ts';

const { http, url } = await useService();
const valid = JSON.stringify(DOUBLE_KNOCK_OUT);

const post = (text) => http.post('/v1/price').type('json').send(text);
const listOf = (count, entry) => `[${Array(count).fill(entry).join()}]`;

describe('a body', () => {
  test.each([
    ['is empty', '', '', /empty/],
    ['is cut short', valid.slice(0, -1), '', /not JSON/],
    ['is null', 'null', '', /Send an object/],
    ['holds NaN', valid.replace('95', 'NaN'), '', /not JSON/],
    ['overflows', valid.replace('95', '1e999'), '/market/spot', /Send a number/],
    ['repeats a key', valid.replace('"lower":90', '"lower":90,"lower":80'), '/contract/barrier/lower', /twice/],
    ['sets __proto__', valid.replace('{', '{"__proto__":{"a":1},'), '/__proto__', /Unknown/],
    ['is deeply nested', `{"a":${'['.repeat(1e5)}${']'.repeat(1e5)}}`, `/a${'/0'.repeat(15)}`, /Nested/],
    ['has an endless list', `{"greeks":${listOf(1e5, 0)}}`, '/greeks', /too long/],
    ['is all objects', listOf(100, listOf(1000, '{}')), '', /too many objects/],
    ['is all values', listOf(500, listOf(1000, 0)), '', /too many values/],
  ])('that %s gets a 400', async (_case, text, pointer, detail) => {
    const { body } = await post(text).expect(400).expect('content-type', PROBLEM);
    expect(body.errors).toEqual([{ pointer, detail: expect.stringMatching(detail) }]);
  });

  test('may start with a byte order mark', () => post(`\uFEFF${valid}`).expect(200));

  test('may have every list at its limit, and be indented', async () => {
    const rising = (count) => Array.from({ length: count }, (_, index) => (index + 1) / count / 3);
    const curve = rising(1000).map((until) => ({ until, value: 0.1 + until / 7 }));
    const periods = rising(1000).map((until) => ({ until, lower: 90 - until, upper: 140 + until }));
    const barrier = { type: 'step', periods, monitoring: { times: rising(10_000) }, touched: true };
    const dividends = rising(1000).map((time) => ({ time, amount: time / 1000 }));
    const request = {
      contract: {
        ...DOUBLE_KNOCK_OUT.contract,
        maturity: 1 / 3,
        exercise: 'bermudan',
        exerciseTimes: rising(10_000),
        barrier,
      },
      market: { spot: 95, volatility: curve, rate: curve, dividendYield: curve, dividends },
    };
    await post(JSON.stringify(request, undefined, 4)).expect(200);
  });

  test.each([
    ['declared', (text) => text],
    ['streamed', (text) => new Blob([text]).stream()],
  ])('over the limit, %s, gets a 413 that its sender can read', async (_case, bodyOf) => {
    const body = bodyOf(valid.padEnd(8 * BODY_LIMITS.single));
    const headers = { 'content-type': 'application/json' };
    const answer = await fetch(`${url}/v1/price`, { method: 'POST', headers, body, duplex: 'half' });
    expect(await answer.json()).toMatchObject({
      status: 413,
      code: 'too-large',
      detail: expect.stringContaining('2 MiB'),
    });
  });

  test.each(['text/plain', 'application/x-www-form-urlencoded'])('sent as %s gets a 415', (type) =>
    http.post('/v1/price').type(type).send(valid).expect(415).expect('content-type', PROBLEM),
  );

  test('within the limits is read as JSON.parse reads it', () => {
    const property = fc.property(fc.json({ maxDepth: 8, stringUnit: fc.constantFrom(...'a"\\{}[],:\n') }), (text) => {
      expect(readJson(text, BODY_LIMITS.single)).toEqual(JSON.parse(text));
    });
    fc.assert(property, { seed: 7, numRuns: 1000 });
  });
});

test('large bodies share a budget, which an answer or a lost connection gives back', async () => {
  const app = fastify({ forceCloseConnections: true });
  onTestFinished(() => app.close());
  limitBodiesInFlight(app, 100_000);
  app.setErrorHandler(handleError).post('/', () => 'read');
  const address = await app.listen({ host: '127.0.0.1', port: 0 });
  const statusFor = async (bytes) => (await fetch(address, { method: 'POST', body: 'x'.repeat(bytes) })).status;

  const stalled = connect(new URL(address).port, '127.0.0.1');
  stalled.write(
    `POST / HTTP/1.1\r\nhost: a\r\ncontent-type: text/plain\r\ncontent-length: 99999\r\n\r\n${'x'.repeat(60_000)}`,
  );
  await vi.waitFor(async () => expect(await statusFor(60_000)).toBe(503), 10_000);
  expect(await statusFor(100)).toBe(200);
  stalled.destroy();
  await vi.waitFor(async () => expect(await statusFor(99_000)).toBe(200), 10_000);
  expect(await statusFor(99_000)).toBe(200);
});

describe('what reaches no route is problem+json too:', () => {
  test('an unknown path', () =>
    http.post('/v1/prices').type('json').send('{').expect(404).expect('content-type', PROBLEM));

  test('a wrong HTTP method', () =>
    http.get('/v1/price').expect(405).expect('allow', 'POST').expect('content-type', PROBLEM));

  test('a wrong HTTP method where GET is right', () =>
    http.post('/v1/methods').expect(405).expect('allow', 'GET, HEAD'));

  test('a path that cannot be decoded', () => http.get('/v1/%E0%A4%A').expect(400).expect('content-type', PROBLEM));

  test('oversized headers', () =>
    http.get('/healthz').set('x-pad', 'x'.repeat(20_000)).expect(431).expect('content-type', PROBLEM));

  test('something other than HTTP', async () => {
    const [answer] = await once(connect(new URL(url).port, '127.0.0.1').end('hello\r\n\r\n'), 'data');
    expect(String(answer)).toMatch(/^HTTP\/1.1 400 .*problem\+json/s);
  });
});
