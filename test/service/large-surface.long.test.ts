// A small job on a surface of 40 expiries and 300 strikes.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workDone } from '../../src/numerics/work-meter.ts';
import { price } from '../../src/pricing/index.ts';
import { call } from '../books/trades.ts';
import { jobClient } from '../jobs/client.ts';
import { serve } from './command.ts';

const slices = Array.from({ length: 40 }, (_, index) => {
  const expiry = (index + 1) / 20;
  const deviations = Array.from({ length: 300 }, (_, at) => at / 75 - 2);
  const strikes = deviations.map((each) => 100 * Math.exp(0.2 * Math.sqrt(expiry) * each));
  return {
    expiry,
    strikes,
    values: deviations.map((each) => Math.sqrt(0.03 + (Math.hypot(each, 1) - each / 2) / 100)),
  };
});
const market = { spot: 100, rate: 0.03, volatility: { type: 'grid', slices } };

test('the fits of its Greeks stay in the cache from one price to the next', () => {
  const [first, second] = [100, 101].map((strike) => {
    const before = workDone();
    price({ contract: call(undefined, strike), market });
    return workDone() - before;
  });
  expect(second).toBeLessThan(first / 3);
});

test.runIf(process.platform === 'linux')('it is priced under a limit of 512 MB', async () => {
  const { http, child } = await serve({ MEMORY_LIMIT_MB: '512', WORKERS: '2' });
  const jobs = jobClient(http);
  const positions = Array.from({ length: 40 }, (_, index) => ({ market: 'M', contract: call(undefined, 80 + index) }));
  const { result } = await jobs.finished(await jobs.submit('portfolio', { markets: { M: market }, positions }));
  expect(result.leftOut).toBe(0);
  const [, kilobytes] = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'));
  expect(kilobytes / 1024).toBeLessThan(512);
});
