// Books that are large enough to be planned on all threads.
import { expect, test } from 'vitest';
import { priceBatch, pricePortfolio } from '../../src/pricing/index.ts';
import { callLimits } from '../../src/service/books/limits.ts';
import { toBytes } from '../../src/service/books/work.ts';
import { divideInPool } from '../../src/service/pool/books.ts';
import { totalCost } from '../../src/pricing/work-items.ts';
import { divide } from '../../workers/books.ts';
import { book, call } from '../books/trades.ts';
import { markets, positions } from '../portfolio/book.ts';
import { LARGE_MARKET, onLargeMarkets } from '../portfolio/large-markets.ts';
import { ESTIMATE, STOPPED, UNDERESTIMATED } from '../pricing/underestimated.ts';
import { GRID, marketOn } from '../smile/markets.ts';
import { startService, useService } from './harness.ts';

const { http, pool, settings } = await useService({ WORKERS: '2' });

/** A row's error as its kind and pointers, which is what the library and the service have in common. */
const essenceOf = (rows) =>
  rows.map((row) => (row.error ? [row.id, row.error.kind ?? row.error.code, row.error.errors] : row));

test('a portfolio has the bits of the library, with its bad rows, bad markets and markets without positions', async () => {
  const volatility = { type: 'implied', points: [1, 2].map((expiry) => ({ expiry, value: 0.5 / expiry ** 2 })) };
  const all = { first: markets.ACME, ...markets, arbitrage: { ...markets.ACME, volatility }, last: markets.ACME };
  const odd = { 7: { market: 'ACMF' }, 90: { market: 'arbitrage' }, 150: { market: 3 }, 299: { contract: {} } };
  const rows = positions(300).map((row, index) => ({ ...row, ...odd[index] }));
  const request = { markets: all, positions: rows, buckets: 'quotes' };
  const before = pool.statistics.calls;
  const { body } = await http.post('/v1/portfolio').send(request).expect(200);
  expect(pool.statistics.calls - before).toBeGreaterThan(2 * 15);
  const whole = pricePortfolio(request);
  expect({ ...body, positions: essenceOf(body.positions) }).toEqual({
    ...whole,
    positions: essenceOf(whole.positions),
  });
  expect([Object.keys(body.totals), body.leftOut]).toEqual([Object.keys(all), 4]);
});

test('a batch keeps its order, and its columns for what only a late row has', async () => {
  const requests = [...book(1100), { id: 'bad' }, { ...book(1)[0], quantity: 2, market: LARGE_MARKET }];
  const { results } = (await http.post('/v1/price/batch').send({ requests }).expect(200)).body;
  expect(results.toSpliced(1100, 1)).toEqual(priceBatch({ requests }).results.toSpliced(1100, 1));
  expect(results[1100].error.errors[0].pointer).toBe('/requests/1100/contract');
  const { text } = await http.post('/v1/price/batch').accept('text/csv').send({ requests }).expect(200);
  expect(text.split('\n', 1)[0]).toContain('quantity');
});

test('a row that is not JSON is named by its place in the body', async () => {
  const text = JSON.stringify({ type: 'batch', request: { requests: book(1100) } }).replace('"T1050"', 'T1050');
  const { body } = await http.post('/v1/jobs').type('json').send(text).expect(400);
  expect(body.errors[0].pointer).toBe('/request/requests/1050');
});

test('the work limit is that of the whole book, with its calibration counted once', async () => {
  const request = { markets: { M: marketOn(GRID) }, positions: Array(200).fill({ market: 'M', contract: call() }) };
  const [body, limits] = [{ holds: 'portfolio', bytes: toBytes(JSON.stringify(request)) }, callLimits(settings)];
  const cost = totalCost(divide({ body, limits }, () => undefined).chunks);
  await divideInPool(pool, body, { ...limits, workLimit: 1.01 * cost });
  await expect(divideInPool(pool, body, { ...limits, workLimit: 0.99 * cost })).rejects.toThrow(/of work/);
});

test('a market goes to each thread once, with its own earlier day', async () => {
  const request = onLargeMarkets(24);
  const before = pool.statistics;
  await http.post('/v1/portfolio').send(request).expect(200, pricePortfolio(request));
  const { calls, attachments, threads } = pool.statistics;
  expect(calls - before.calls).toBeGreaterThan(20);
  expect(attachments - before.attachments).toBeLessThanOrEqual(2 * threads);
});

test('a quote or a ladder that runs far over its estimate gets the 422 of the work limit', async ({
  onTestFinished,
}) => {
  const strict = await startService({ WORK_LIMIT_SECONDS: String((4 * ESTIMATE) / 1e6) });
  onTestFinished(strict.close);
  for (const [route, more] of Object.entries({ price: {}, scenarios: { spots: [100, 100.1] } })) {
    const { body } = await strict.http.post(`/v1/${route}`).send({ ...UNDERESTIMATED, ...more });
    expect(body).toMatchObject({ status: 422, code: 'too-much-work', detail: expect.stringMatching(STOPPED) });
  }
});
