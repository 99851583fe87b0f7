export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[sorted.length >> 1];
}

/** The median milliseconds of one warm call, over batches long enough for the clock, within about `budget` ms. */
export function timeOf(work: () => unknown, budget = 300): number {
  let calls = 0;
  const warming = performance.now();
  do {
    work();
    calls++;
  } while (performance.now() - warming < budget / 3);
  const batch = Math.ceil(calls / 10);
  const samples: number[] = [];
  const measuring = performance.now();
  do {
    const start = performance.now();
    for (let call = 0; call < batch; call++) work();
    samples.push((performance.now() - start) / batch);
  } while (samples.length < 3 || performance.now() - measuring < (2 * budget) / 3);
  return median(samples);
}
