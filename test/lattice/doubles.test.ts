import { expect, test, vi } from 'vitest';

test("a thread's first array may be empty, and arrays across blocks stay apart", async () => {
  vi.resetModules();
  const { doubles, mapped } = await import('../../src/numerics/doubles.ts');
  const lengths = [0, 2048, 2048, 2048, 2048, 0, 1, 5000];
  const arrays = lengths.map((length, at) => mapped(doubles(length), (value) => value + at));
  expect(arrays).toEqual(lengths.map((length, at) => new Float64Array(length).fill(at)));
});
