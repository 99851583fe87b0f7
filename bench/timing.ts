export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[sorted.length >> 1];
}

/** The median milliseconds of one warm call, over batches long enough for the clock, within about `budget` ms. */
export function timeOf(work: () => unknown, budget = 300, now = () => performance.now()): number {
  let calls = 0;
  const warming = now();
  do {
    work();
    calls++;
  } while (now() - warming < budget / 3);
  const batch = Math.ceil(calls / 10);
  const samples: number[] = [];
  const measuring = now();
  do {
    const start = now();
    for (let call = 0; call < batch; call++) work();
    samples.push((now() - start) / batch);
  } while (samples.length < 3 || now() - measuring < (2 * budget) / 3);
  return median(samples);
}

export function processorTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The same in processor time, which other work on the machine hardly moves. The collector's threads count too. */
export const cpuTimeOf = (work: () => unknown, budget?: number): number => timeOf(work, budget, processorTime);
