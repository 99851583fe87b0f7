import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BATCH_EXAMPLES } from '../../openapi/book-examples.ts';
import { problemSchema } from '../../src/service/problem.ts';
import {
  BODIES,
  garbled,
  malformed,
  METHOD_TYPES,
  requestsBy,
  scheduledRequests,
  tradesOnSurfaces,
} from './arbitraries.ts';
import { useService } from './harness.ts';

// FUZZ_SEED and FUZZ_SCALE explore further than a routine run can.
const seed = Number(process.env.FUZZ_SEED ?? 2027);
const scale = Number(process.env.FUZZ_SCALE ?? 1);

// A request that runs far past its estimate meets the deadline, and the 503 fails the test.
const { app } = await useService({
  WORK_LIMIT_SECONDS: '0.1',
  JOB_WORK_LIMIT_SECONDS: '0.2',
  DEADLINE_SECONDS: '20',
  LOG_LEVEL: 'silent',
});

const jobs = fc.oneof(
  ...Object.entries(BODIES).map(([type, request]) => fc.record({ type: fc.constant(type), request })),
);
const ROUTES = {
  '/v1/price': BODIES.price,
  '/v1/price/batch': BODIES.batch,
  '/v1/scenarios': BODIES.scenarios,
  '/v1/convergence': BODIES.convergence,
  '/v1/implied-volatility': BODIES['implied-volatility'],
  '/v1/portfolio': BODIES.portfolio,
  '/v1/solve': BODIES.solve,
  '/v1/calibrate': tradesOnSurfaces.map(({ market }) => ({ market })),
  '/v1/jobs': jobs,
};

/** JSON writes NaN and Infinity as null, and a row or a job that fails holds its problem inside a 200. */
function checkAnswer({ statusCode, headers, body }) {
  const answer = JSON.parse(body, (key, value) => {
    if (value === null || (key === 'status' && value >= 500)) throw new Error(`${key} is ${value} in ${body}`);
    return value;
  });
  if (statusCode >= 400) {
    expect(headers['content-type']).toContain('application/problem+json');
    expect(problemSchema.parse(answer).status).toBe(statusCode);
  }
  return answer;
}

/** Gives the status, after following a job to its end. */
async function post(url, payload, type = 'application/json') {
  const response = await app.inject({ method: 'POST', url, payload, headers: { 'content-type': type } });
  const { id } = checkAnswer(response);
  if (response.statusCode === 202) {
    const isOver = async () => /"status":"(done|failed)"/.test((await app.inject(`/v1/jobs/${id}`)).body);
    await expect.poll(isOver, { timeout: 20_000, interval: 2 }).toBe(true);
    checkAnswer(await app.inject(`/v1/jobs/${id}`));
  }
  return response.statusCode;
}

async function statusesFor(arbitrary, runs, send) {
  const statuses = [];
  const property = fc.asyncProperty(arbitrary, async (value) => void statuses.push(await send(value)));
  await fc.assert(property, { seed, numRuns: runs * scale, endOnFailure: true });
  return statuses;
}

const asJson = (arbitrary) => arbitrary.map((value) => JSON.stringify(value));

test('every route that takes a body is tried', () => {
  const posted = Object.entries(app.swagger().paths).flatMap(([path, methods]) => (methods.post ? path : []));
  expect([...Object.keys(ROUTES), '/v1/quotes'].sort()).toEqual(posted.sort());
});

/** A sweep in which nearly all is refused at the door would try nothing behind it. */
const countOf = (status, statuses) => statuses.filter((each) => each === status).length;

test.each(METHOD_TYPES)('%s prices or refuses extreme requests', async (type) => {
  const statuses = await statusesFor(asJson(requestsBy(type)), 100, (body) => post('/v1/price', body));
  expect(countOf(200, statuses)).toBeGreaterThanOrEqual(['auto', 'lattice'].includes(type) ? 60 : 15);
});

test('extreme notes, accumulators and payouts in the underlying are priced or refused', async () => {
  const statuses = await statusesFor(asJson(scheduledRequests), 150, (body) => post('/v1/price', body));
  expect(countOf(200, statuses)).toBeGreaterThanOrEqual(70);
});

test('extreme surfaces are priced on or refused', async () => {
  const statuses = await statusesFor(asJson(tradesOnSurfaces), 60, (body) => post('/v1/price', body));
  expect(countOf(200, statuses)).toBeGreaterThanOrEqual(25);
});

test.each(Object.keys(ROUTES).slice(1))('%s answers or refuses extreme requests', async (url) => {
  // Few of the prices drawn have a volatility that gives them.
  const fewest = url === '/v1/implied-volatility' ? 3 : 8;
  const statuses = await statusesFor(asJson(ROUTES[url]), 40, (body) => post(url, body));
  expect(countOf(url === '/v1/jobs' ? 202 : 200, statuses)).toBeGreaterThanOrEqual(fewest);
});

test.each(Object.keys(ROUTES))('%s refuses malformed requests', async (url) => {
  const statuses = await statusesFor(malformed(ROUTES[url]), 60, (body) => post(url, body));
  expect(countOf(400, statuses)).toBeGreaterThanOrEqual(url === '/v1/price/batch' ? 20 : 40);
});

test.each(['/v1/price/batch', '/v1/jobs'])('%s reads or refuses a garbled CSV book', async (url) => {
  const books = garbled(garbled(fc.constant(BATCH_EXAMPLES.csv.value)));
  const statuses = await statusesFor(books, 60, (body) => post(url, body, 'text/csv'));
  for (const status of [url === '/v1/jobs' ? 202 : 200, 400])
    expect(countOf(status, statuses)).toBeGreaterThanOrEqual(15);
});

test('/v1/quotes reads or refuses a garbled chain', async () => {
  const chain = readFileSync(new URL('../../examples/chain.csv', import.meta.url), 'utf8');
  const head = chain.split('\n').slice(0, 8).join('\n');
  const statuses = await statusesFor(garbled(garbled(fc.constant(head))), 60, (body) =>
    post('/v1/quotes', body, 'text/csv'),
  );
  for (const status of [200, 400]) expect(countOf(status, statuses)).toBeGreaterThanOrEqual(5);
});

test('a made-up job id or HTTP method is refused', async () => {
  const calls = fc.record({
    method: fc.constantFrom('GET', 'DELETE', 'PUT', 'POST', 'OPTIONS'),
    url: fc
      .tuple(
        fc.oneof(fc.webSegment(), fc.constantFrom('%', '%00', '__proto__', 'x'.repeat(5000))),
        fc.constantFrom('', '/result'),
      )
      .map(([id, tail]) => `/v1/jobs/${id}${tail}`),
  });
  const statuses = await statusesFor(calls, 100, async (call) => checkAnswer(await app.inject(call)).status);
  expect(statuses).toEqual(expect.arrayContaining([400, 404, 405]));
});
