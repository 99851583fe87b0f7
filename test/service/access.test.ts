import { describe, expect, test } from 'vitest';
import { PROBLEM, useService } from './harness.ts';
import { DOUBLE_KNOCK_OUT } from './requests.ts';

const { app, http, logs } = await useService({
  API_KEYS: 'first-secret, second-secret,third-secret',
  RATE_LIMIT_PER_MINUTE: '40',
});

const quote = (key = 'first-secret') => http.post('/v1/price').auth(key, { type: 'bearer' }).send(DOUBLE_KNOCK_OUT);

describe('with API_KEYS', () => {
  const keyed = Object.entries(app.swagger().paths)
    .filter(([path]) => path.startsWith('/v1/'))
    .flatMap(([path, methods]) => Object.keys(methods).map((method) => [method, path.replace('{id}', 'some-id')]));

  test.each(keyed)('%s %s needs a key', (method, path) =>
    http[method](path).expect(401).expect('content-type', PROBLEM).expect('www-authenticate', 'Bearer'),
  );

  test.each([
    'Bearer',
    'Bearer first',
    'Bearer first-secret2',
    'Bearer FIRST-SECRET',
    'Basic first-secret',
    'first-secret',
  ])('"%s" is no key', (authorization) => http.get('/v1/methods').set({ authorization }).expect(401));

  test('an escaped path needs a key too', () => http.get('/%761/methods').expect(401));

  test.each(['Bearer first-secret', 'bearer second-secret'])('"%s" is one', (authorization) =>
    http.get('/v1/methods').set({ authorization }).expect(200),
  );

  test.each(['/healthz', '/readyz', '/metrics', '/openapi.json', '/docs'])('%s needs none', (path) =>
    http.get(path).expect(200),
  );
});

test('the rate limit counts each key apart, and no probe', async () => {
  for (let call = 0; call < 40; call++)
    await http.get('/v1/methods').auth('third-secret', { type: 'bearer' }).expect(200);
  const { body, headers } = await quote('third-secret').expect(429).expect('content-type', PROBLEM);
  expect(body.code).toBe('rate-limited');
  expect(Number(headers['retry-after'])).toBeGreaterThan(1);
  await quote().expect(200);
  for (let call = 0; call < 45; call++) await http.get('/healthz').expect(200);
});

test('answers and refusals carry security headers', async () => {
  for (const { headers } of [await quote(), await quote('wrong')]) {
    expect(headers).toMatchObject({ 'x-content-type-options': 'nosniff', 'cache-control': 'no-store' });
    expect(headers['content-security-policy']).toContain("default-src 'none'");
  }
});

describe('the log', () => {
  test('has one line a request, under the id that the caller gave', async () => {
    await quote().set('x-request-id', 'desk-7:42').expect('x-request-id', 'desk-7:42');
    await expect
      .poll(() => logs.filter(({ reqId }) => reqId === 'desk-7:42'))
      .toMatchObject([
        { method: 'POST', route: '/v1/price', status: 200, pricingMethod: 'analytic', ms: expect.any(Number) },
      ]);
  });

  test.each(['x'.repeat(129), 'two words', '"},{"level":60', '<script>'])('replaces the id %s', (id) =>
    http
      .get('/healthz')
      .set('x-request-id', id)
      .expect('x-request-id', /^[\da-f-]{36}$/),
  );

  test('holds no key and no contract', async () => {
    const { contract, market } = DOUBLE_KNOCK_OUT;
    const crossed = { ...contract, barrier: { type: 'double', lower: 999, upper: 123.456789 } };
    await quote()
      .send({ market: { ...market, spot: 123.456789 } })
      .expect(200);
    await quote().send({ contract: crossed }).expect(400);
    await quote('wrong-secret').query({ key: 'first-secret' }).expect(401);
    await http.get('/first-secret').expect(404);
    await expect.poll(() => logs.at(-1).status).toBe(404);
    expect(JSON.stringify(logs)).not.toMatch(/secret|123\.456789|payoff/);
  });
});

test('/metrics has latency by route and method, the queue, the pool and refusals', async () => {
  await quote().expect(200);
  await quote('wrong').expect(401);
  await http.get('/no/such/path').expect(404);
  const { text } = await http.get('/metrics').expect('content-type', /^text\/plain/);
  const labels = 'route="/v1/price",method="POST",status="200",pricing_method="analytic"';
  expect(text).toMatch(new RegExp(`^corridor_request_duration_seconds_count\\{${labels}\\} [1-9]`, 'm'));
  expect(text).toMatch(/^corridor_refusals_total\{code="unauthorized"\} [1-9]/m);
  expect(text).toMatch(/^corridor_queue_depth\{rank="quick"\} 0$/m);
  expect(text).toMatch(/^corridor_pool_threads 2$/m);
  expect(text).toMatch(/^corridor_pool_calls_total [1-9]/m);
  expect(text).not.toContain('/no/such/path');
});
