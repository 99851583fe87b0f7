import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readSettings } from '../../src/service/settings.ts';
import { startService } from './harness.ts';

function inContainerOf(bytes) {
  const limit = vi.spyOn(process, 'constrainedMemory').mockReturnValue(bytes);
  onTestFinished(() => limit.mockRestore());
}

test.each([
  [0, {}, { WORKER_HEAP_MB: 512, JOB_MEMORY_MB: 1024 }],
  [2 ** 64, {}, { WORKER_HEAP_MB: 512, JOB_MEMORY_MB: 1024 }],
  [2 ** 29, {}, { MEMORY_LIMIT_MB: 512, WORKER_HEAP_MB: 256, JOB_MEMORY_MB: 128 }],
  [2 ** 29, { JOB_MEMORY_MB: '300' }, { WORKER_HEAP_MB: 256, JOB_MEMORY_MB: 300 }],
  [2 ** 29, { MEMORY_LIMIT_MB: '2048' }, { WORKER_HEAP_MB: 512, JOB_MEMORY_MB: 512 }],
])('a container of %d bytes with %j gives %j', (bytes, environment, settings) => {
  inContainerOf(bytes);
  expect(readSettings(environment)).toMatchObject(settings);
});

test('a job that the container has no memory to read gets a 413, packed or not', async () => {
  inContainerOf(320 * 2 ** 20);
  const { url, close } = await startService();
  onTestFinished(close);
  const body = ' '.repeat(6 * 2 ** 20);
  for (const [coding, bytes] of Object.entries({ identity: body, gzip: gzipSync(body) })) {
    const headers = { 'content-type': 'application/json', 'content-encoding': coding };
    const answer = await fetch(`${url}/v1/jobs`, { method: 'POST', headers, body: bytes });
    expect(await answer.json()).toMatchObject({ status: 413, detail: expect.stringMatching(/memory.* 5 MiB/) });
  }
});
