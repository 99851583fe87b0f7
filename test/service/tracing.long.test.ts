import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, serve } from './command.ts';
import { DOUBLE_KNOCK_OUT } from './requests.ts';

const [TRACE, CALLER] = ['0af7651916cd43dd8448eb211c80319c', 'b7ad6b7169203331'];
const traceparent = `00-${TRACE}-${CALLER}-01`;

/** Takes OTLP over HTTP on a free loopback port. */
async function startCollector(status = 200) {
  const received = [];
  const server = createServer(async (request, response) => {
    received.push({ url: request.url, type: request.headers['content-type'], body: await buffer(request) });
    response.writeHead(status).end();
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  return { received, OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${server.address().port}` };
}

const attributesOf = ({ attributes }) =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));

test("spans run from the caller's trace through a request to its chunks, and are sent before the exit", async () => {
  const { received, ...collector } = await startCollector();
  const { http, child, ended } = await serve({ ...collector, OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json' });
  await http
    .post('/v1/price/batch')
    .set({ traceparent })
    .send({ requests: Array(600).fill(DOUBLE_KNOCK_OUT) })
    .expect(200);
  await http.post('/v1/price').send(DOUBLE_KNOCK_OUT).expect(200);
  await http.get('/healthz').expect(200);
  child.kill('SIGTERM');
  expect((await ended).stdout).toContain(`"traceId":"${TRACE}"`);

  const batches = received.flatMap(({ body }) => JSON.parse(body).resourceSpans);
  expect(attributesOf(batches[0].resource)).toMatchObject({ 'service.name': 'corridor' });
  const spans = batches.flatMap(({ scopeSpans }) => scopeSpans[0].spans);
  const childrenOf = (id) => spans.filter(({ parentSpanId }) => parentSpanId === id);
  const namesUnder = ({ spanId }) =>
    childrenOf(spanId)
      .map(({ name }) => name)
      .join();
  const [batch] = childrenOf(CALLER);
  expect(batch).toMatchObject({ name: 'POST /v1/price/batch', traceId: TRACE });
  expect(attributesOf(batch)).toMatchObject({ 'http.route': '/v1/price/batch', 'http.response.status_code': 200 });
  expect(namesUnder(batch)).toMatch(/^divide(,solveChunk){2,}$/);
  expect(childrenOf(undefined).map((root) => [root.name, namesUnder(root)])).toEqual([['POST /v1/price', 'quote']]);
  expect(JSON.stringify(spans)).not.toMatch(/strike|payoff/);
});

test('OTEL_PROPAGATORS chooses the headers, and a request has the attributes of the HTTP conventions', async () => {
  const { received, ...collector } = await startCollector();
  const settings = {
    OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
    OTEL_PROPAGATORS: 'B3, jaeger,smoke',
    DEADLINE_SECONDS: '1',
  };
  const { http, child, ended } = await serve({ ...collector, ...settings });
  const job = { type: 'price', request: DOUBLE_KNOCK_OUT };
  const { location } = (await http.post('/v1/jobs').set('b3', `${TRACE}-${CALLER}-1`).send(job).expect(202)).headers;
  await http.get('/v1/jobs?limit=1').set('uber-trace-id', `${TRACE}:${CALLER}:0:1`).expect(200);
  await eventually(() => http.get(`${location}/result`).set({ traceparent }).expect(200));
  const slow = { ...DOUBLE_KNOCK_OUT, greeks: [], method: { type: 'monte-carlo', paths: 4e7 } };
  await http.post('/v1/price').send(slow).expect(503);
  child.kill('SIGTERM');
  expect((await ended).stdout).toContain('"unknown":["smoke"]');

  const spans = received.flatMap(({ body }) => JSON.parse(body).resourceSpans[0].scopeSpans[0].spans);
  const named = (name) => spans.findLast((span) => span.name === name);
  const continues = (name) => named(name).traceId === TRACE;
  const names = ['POST /v1/jobs', 'job', 'GET /v1/jobs', 'GET /v1/jobs/:id/result'];
  expect(names.map(continues)).toEqual([true, true, true, false]);
  expect(attributesOf(named('GET /v1/jobs'))).toMatchObject({ 'url.path': '/v1/jobs', 'url.scheme': 'http' });
  expect(attributesOf(named('GET /v1/jobs'))).not.toHaveProperty(['error.type']);
  expect(attributesOf(named('POST /v1/price'))).toMatchObject({ 'error.type': '503' });
});

test('spans go as protobuf by default, and a collector that refuses them costs only a warning', async () => {
  const { received, ...collector } = await startCollector(400);
  const { http, output } = await serve({ ...collector, OTEL_SERVICE_NAME: 'fx-pricer', OTEL_BSP_SCHEDULE_DELAY: '10' });
  await http.post('/v1/price').set({ traceparent }).send(DOUBLE_KNOCK_OUT).expect(200);
  await eventually(() => expect(output.stdout).toContain('spans were not sent'));
  expect(received[0]).toMatchObject({ url: '/v1/traces', type: 'application/x-protobuf' });
  expect([Buffer.from(TRACE, 'hex'), 'fx-pricer'].map((part) => received[0].body.includes(part))).toEqual([true, true]);
  await http.post('/v1/price').send(DOUBLE_KNOCK_OUT).expect(200);
});

test.each([
  [{}, true],
  [{ OTEL_EXPORTER_OTLP_ENDPOINT: '' }, false],
  [{ OTEL_SDK_DISABLED: 'true' }, false],
  [{ OTEL_TRACES_EXPORTER: 'none' }, false],
  [{ OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc' }, false, 'OTEL_EXPORTER_OTLP_PROTOCOL must be http/protobuf or http/json.'],
])('with an endpoint and %j, the SDK is loaded: %s', async (environment, loaded, warning = '') => {
  const { OTEL_EXPORTER_OTLP_ENDPOINT } = await startCollector();
  const script = `import { createRequire } from 'node:module';
    import { startTracing } from './dist/src/service/tracing/start.js';
    import './dist/src/service/app.js';
    await startTracing('corridor', { info() {}, warn: ({ cause }) => process.stderr.write(cause) });
    console.log(Object.keys(createRequire(import.meta.url).cache).some((path) => /opentelemetry.sdk/.test(path)));`;
  const env = { OTEL_EXPORTER_OTLP_ENDPOINT, ...environment };
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    env,
    encoding: 'utf8',
  });
  expect([stdout, stderr]).toEqual([`${loaded}\n`, warning]);
});
