// What an operator sees of jobs: a runner's port, the metrics of Redis, and traces.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import supertest from 'supertest';
import { expect, onTestFinished, test } from 'vitest';
import { jobClient, metricsOf, until } from '../jobs/client.ts';
import { startService } from '../service/harness.ts';
import { startRedis, startRunner, startServer } from './redis.ts';
import { paths, staged } from './stage.ts';

const addressOf = (runner) => JSON.parse(runner.lines.find((line) => line.includes('runner started'))).address;

test('a runner has probes and metrics on RUNNER_PORT alone, and is not ready without Redis', async () => {
  const redis = await staged(startRedis());
  const [service, runner, portless] = await Promise.all([
    staged(startService({ REDIS_URL: redis.url })),
    staged(startRunner({ REDIS_URL: redis.url, RUNNER_PORT: '0' })),
    staged(startRunner({ REDIS_URL: redis.url, PORT: '0' })),
  ]);
  expect(addressOf(portless)).toBeUndefined();
  await portless.stop();
  const port = supertest(addressOf(runner));
  const jobs = jobClient(service.http);
  await jobs.finished(await jobs.submit('price', paths));
  await port.get('/readyz').expect(200);
  expect(await metricsOf(port)).toMatchObject({
    corridor_job_store_up: 1,
    corridor_pool_calls_total: expect.toSatisfy((calls) => calls > 4),
  });

  await redis.kill();
  await until(async () => (await port.get('/readyz')).status === 503);
  await port.get('/healthz').expect(200);
  for (const http of [port, service.http]) {
    const metrics = await metricsOf(http);
    expect(Object.keys(metrics).filter((name) => name.startsWith('corridor_job'))).toEqual(['corridor_job_store_up']);
    expect(metrics.corridor_job_store_up).toBe(0);
  }
  await redis.restart();
  await until(async () => (await port.get('/readyz')).status === 200);
  expect(await runner.stop('SIGTERM')).toBe(0);
});

/** An OTLP collector on loopback, with the variables that send spans to it. */
async function startCollector() {
  const spans = [];
  const server = createServer(async (request, response) => {
    const { resourceSpans } = await json(request);
    spans.push(...resourceSpans.flatMap(({ scopeSpans }) => scopeSpans.flatMap((scope) => scope.spans)));
    response.end('{}');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  const endpoint = `http://127.0.0.1:${server.address().port}`;
  return { spans, variables: { OTEL_EXPORTER_OTLP_ENDPOINT: endpoint, OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json' } };
}

test.each([
  ['embedded', 'job'],
  ['Redis', 'job chunk'],
])("on the %s queue every chunk's span descends from the request's", async (queue, between) => {
  const { spans, variables } = await startCollector();
  const environment = queue === 'Redis' ? { ...variables, REDIS_URL: (await staged(startRedis())).url } : variables;
  const starts = queue === 'Redis' ? [startServer, startRunner] : [startServer];
  const processes = await Promise.all(starts.map((start) => staged(start(environment))));
  const jobs = jobClient(processes[0].http);
  const traceId = '0123456789abcdef'.repeat(2);
  const post = jobs.post({ type: 'price', request: paths }).set('traceparent', `00-${traceId}-0123456789abcdef-01`);
  await jobs.finished((await post.expect(202)).body.id);
  await Promise.all(processes.map(({ stop }) => stop('SIGTERM')));

  const parentOf = (span) => spans.find(({ spanId }) => spanId === span.parentSpanId);
  const chunks = spans.filter(({ name }) => name.includes('solveChunk'));
  expect(chunks.length).toBeGreaterThan(2);
  for (const chunk of chunks) {
    expect([chunk.traceId, parentOf(chunk).name, parentOf(parentOf(chunk)).name]).toEqual([
      traceId,
      between,
      'POST /v1/jobs',
    ]);
  }
});
