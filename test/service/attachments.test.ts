import { expect, test } from 'vitest';
import { RecentAttachments } from '../../src/service/attachments.ts';
import { jobLimits } from '../../src/service/books/limits.ts';
import { toBytes } from '../../src/service/books/work.ts';
import { footprintOf } from '../../src/service/jobs/room.ts';
import { readSettings } from '../../src/service/settings.ts';
import { divide } from '../../workers/books.ts';
import { call } from '../books/trades.ts';

const workOf = (holds, request) =>
  divide({ body: { holds, bytes: toBytes(JSON.stringify(request)) }, limits: jobLimits(readSettings({})) }, () => {});

const strikes = Array.from({ length: 300 }, (_, index) => 70 + index / 5);
const slices = Array.from({ length: 10 }, (_, at) => ({
  expiry: (at + 1) / 5,
  strikes,
  values: strikes.map(() => 0.2),
}));
const market = { spot: 100, rate: 0.03, volatility: { type: 'grid', slices } };
const MARKET_BYTES = JSON.stringify(market).length;

test('the room for a portfolio or a batch holds its market once, however many chunks there are', () => {
  const contract = call({ type: 'single', lower: 80 });
  const portfolio = workOf('portfolio', {
    markets: { M: market },
    positions: Array(20).fill({ market: 'M', contract }),
  });
  const batch = workOf('batch', { requests: Array(20).fill({ market, contract }) });
  for (const work of [portfolio, batch]) {
    expect(work.chunks.length).toBeGreaterThan(5);
    expect(footprintOf(work)).toBeLessThan(4 * MARKET_BYTES);
  }
});

test('what was used longest ago is dropped first, and never what is in use', () => {
  const [a, b, c, large] = [4000, 4000, 4000, 20_000].map((length) => new Uint8Array(length));
  const recent = new RecentAttachments(10_000);
  const lacking = () => recent.lacking(['a', 'b', 'c', 'large']);
  recent.use(['a', 'b'], { a, b });
  expect(recent.use(['a'], {}).a).toBe(a);
  recent.use(['c'], { c });
  expect(lacking()).toEqual(['b', 'large']);
  recent.use(['a', 'large'], { large });
  expect(lacking()).toEqual(['b', 'c']);
});
