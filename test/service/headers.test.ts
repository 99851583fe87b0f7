import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { describe, expect, test } from 'vitest';
import { useService } from './harness.ts';
import { DOUBLE_KNOCK_OUT } from './requests.ts';

const { app, http, url } = await useService();
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

test.each([
  [200, 'GET /v1/methods HTTP/1.1\r\nhost: a'],
  [200, 'HEAD /docs HTTP/1.1\r\nhost: a'],
  [404, 'GET /nowhere HTTP/1.1\r\nhost: a'],
  [400, 'POST /v1/price HTTP/1.1\r\nhost: a'],
  [400, 'GET /%E0%A4%A HTTP/1.1\r\nhost: a'],
  [400, 'GET /healthz HTTP/1.1'],
  [417, 'GET /healthz HTTP/1.1\r\nhost: a\r\nexpect: much'],
  [400, 'hello'],
])('the %i for %j names the release', async (status, head) => {
  const socket = connect(new URL(url).port, '127.0.0.1');
  socket.write(`${head}\r\n\r\n`);
  const [answer] = await once(socket, 'data');
  socket.destroy();
  expect(String(answer)).toMatch(new RegExp(`^HTTP/1.1 ${status} .*\r\ncorridor-version: ${version}\r\n`, 's'));
});

describe('a query parameter that the route does not take', () => {
  const operations = Object.entries(app.swagger().paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { requestBody, parameters = [] }]) => ({
      method,
      path: path.replace('{id}', 'some-id'),
      body: Object.values(requestBody?.content['application/json']?.examples ?? {}).at(0)?.value,
      hasQuery: parameters.some((parameter) => parameter.in === 'query'),
    })),
  );

  test.each(operations)('is named by $method $path', async ({ method, path, body, hasQuery }) => {
    const answer = await http[method](`${path}?method=lattice`).send(body);
    const message = answer.headers['corridor-warning'];
    expect(message).toMatch(/^Ignored the query parameter "method": this route/);
    if (body && !hasQuery) expect(answer.body.warnings.at(-1)).toEqual({ code: 'ignored-parameter', message });
  });

  test('changes nothing else, and keeps the other warnings', async () => {
    const request = { ...DOUBLE_KNOCK_OUT, market: { ...DOUBLE_KNOCK_OUT.market, rate: 0.9 } };
    const { body, headers } = await http.post('/v1/price?').send(request);
    expect([body.warnings.length, headers['corridor-warning']]).toEqual([1, undefined]);
    const warned = await http.post('/v1/price?method=bil').send(request);
    expect(warned.body).toEqual({ ...body, warnings: [...body.warnings, expect.anything()] });
  });

  test('is not one that it takes', async () => {
    const { headers } = await http.post('/v1/price/batch?decimal=point&decimals=2').type('text/csv').send('');
    expect(headers['corridor-warning']).toMatch(/parameter "decimals": this route takes .*decimal/);
  });

  test('stays short plain text, without its value', async () => {
    const query = `a%0D%0Ab=secret&${'x'.repeat(39)}%F0%9F%98%80&${[...'cdefghijklmnop'].join('&')}`;
    const { headers } = await http.get(`/v1/methods?${query}`).expect(200);
    expect(headers['corridor-warning']).toMatch(/^[^=]*"a%0D%0Ab", "x{39}%EF%BF%BD", "c",.* "j" and more:/);
  });
});
