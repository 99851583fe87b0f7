import { execFileSync } from 'node:child_process';
import { setEnvironmentData } from 'node:worker_threads';
import { describe, expect, test } from 'vitest';
import { Pool } from '../../src/service/pool/pool.ts';
import { readSettings } from '../../src/service/settings.ts';

const SLOW_WORKER = new URL('./fixtures/slow-worker.js', import.meta.url);
const PIECE = { input: undefined, cost: 0 };

// V8 aborts the process in a few of the cases where a loading thread is ended, so the test is that none is.
describe('a thread finishes loading', () => {
  function slowPool(loadingTime) {
    const loaded = new Int32Array(new SharedArrayBuffer(4));
    setEnvironmentData('loaded', loaded);
    setEnvironmentData('loadingTime', loadingTime);
    return { loaded, pool: new Pool(readSettings({ WORKERS: '1' }), SLOW_WORKER) };
  }

  test('though the pool closes at once', async () => {
    const { pool, loaded } = slowPool(200);
    await pool.close();
    expect(loaded[0]).toBe(2);
  });

  test('though it replaces a crashed one as the pool closes', async () => {
    const { pool, loaded } = slowPool(200);
    await expect(pool.run('crash', PIECE)).rejects.toThrow(/crashed/);
    await pool.close();
    expect(loaded[0]).toBe(3);
  });

  test('though its first call was cancelled long ago', async () => {
    const { pool } = slowPool(1500);
    await expect(pool.run('ping', PIECE, { signal: AbortSignal.timeout(50) })).rejects.toThrow();
    await pool.ready();
    expect(pool.statistics.killed).toBe(0);
    await pool.close();
  });
});

test('WORKER_HEAP_MB holds for the threads, and NODE_OPTIONS for the main one', () => {
  const script = `(async () => {
    const { Pool } = await import('./dist/src/service/pool/pool.js');
    const { readSettings } = await import('./dist/src/service/settings.js');
    const pool = new Pool(readSettings(), new URL('${SLOW_WORKER.href}'));
    const thread = await pool.run('ping', { cost: 0 });
    console.log(JSON.stringify({ thread, main: v8.getHeapStatistics().heap_size_limit / 2 ** 20 }));
    await pool.close();
  })()`;
  const env = { WORKERS: '1', WORKER_HEAP_MB: '64', NODE_OPTIONS: '--max-old-space-size=3000' };
  const { thread, main } = JSON.parse(execFileSync(process.execPath, ['-e', script], { env }));
  // Each limit also counts the young generation, which is 48 MB on Node 20 and 192 MB on Node 24.
  expect(thread).toBeLessThanOrEqual(64 + 192);
  expect(Math.floor(main / 1000)).toBe(3);
});
