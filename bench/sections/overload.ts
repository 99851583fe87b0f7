import { setTimeout as sleep } from 'node:timers/promises';
import { PRICE_EXAMPLES } from '../../openapi/examples.ts';
import { price, type PriceRequest } from '../../src/pricing/index.ts';
import { capacityOf, type Load, offer, percentile } from '../http/load.ts';
import { SERVICE, withServer } from '../http/servers.ts';
import { printTable, verdict } from '../report.ts';
import { median } from '../timing.ts';

/** Memory is flat if the last third of the run holds at most this much more than the middle third. */
const FLAT = 1.05;
/** More than the queues hold, so that it is the service that limits the load. */
const CONNECTIONS = 4000;

// Every request has an answer of its own, so one that reached the wrong caller would show.
const { double, step, 'early-ending': earlyEnding, discrete, bil } = PRICE_EXAMPLES;
const requests: PriceRequest[] = Array.from({ length: 20 }, (_, tick) =>
  [double, step, earlyEnding, discrete, bil].map(({ value }) => ({
    ...value,
    market: { ...value.market, spot: 95 + tick / 2 },
  })),
).flat();

/** Probes /healthz ten times a second, and reads the resident memory in MB as often. */
async function watch(port: number, seconds: number) {
  const [health, memory]: number[][] = [[], []];
  const read = async (path: string) => (await fetch(`http://127.0.0.1:${port}${path}`)).text();
  for (const end = performance.now() + 1000 * seconds; performance.now() < end; await sleep(100)) {
    const start = performance.now();
    await read('/healthz');
    health.push(performance.now() - start);
    memory.push(Number(/^process_resident_memory_bytes (\d+)/m.exec(await read('/metrics'))?.[1]) / 1e6);
  }
  const third = (index: number) => median(memory.slice((index * memory.length) / 3, ((index + 1) * memory.length) / 3));
  return { health, thirds: [0, 1, 2].map(third) };
}

async function overload(port: number, seconds: number): Promise<void> {
  const bodies = requests.map((request) => JSON.stringify(request));
  const expected = requests.map((request) => JSON.stringify(price(request)));
  const warming: Load = { port, bodies, seconds: 3, onAnswer: () => undefined };
  // The best of several rounds, since a cold or disturbed one would make the load too light.
  let capacity = 0;
  for (let round = 0; round < 5; round++) capacity = Math.max(capacity, await capacityOf(warming));

  const [priced, refused]: number[][] = [[], []];
  let wrong = 0;
  const others: number[] = [];
  const onAnswer: Load['onAnswer'] = ({ status, text, index, milliseconds }) => {
    if (status === 200) priced.push(milliseconds);
    else if (status === 503) refused.push(milliseconds);
    else others.push(status);
    if (status === 200 && text !== expected[index]) wrong++;
  };
  const [{ health, thirds }] = await Promise.all([
    watch(port, seconds),
    offer({ port, bodies, seconds, onAnswer }, 2 * capacity, CONNECTIONS),
  ]);

  printTable(`${seconds} s at twice a capacity of ${Math.round(capacity)} mixed quotes a second`, [
    ...Object.entries({ '200': priced, '503': refused, '/healthz': health }).map(([answer, times]) => ({
      answer: `\`${answer}\``,
      count: times.length,
      'p50, ms': percentile(times, 0.5) ?? '',
      'p99, ms': percentile(times, 0.99) ?? '',
    })),
  ]);
  console.log(`\nThe load filled the queue: ${verdict(refused.length > 0)}`);
  console.log(`Other or lost answers: ${others.length}, ${verdict(others.length === 0)}`, ...new Set(others));
  console.log(`Answers that differ from the library's: ${wrong}, ${verdict(wrong === 0 && priced.length > 0)}`);
  console.log(
    `Resident MB in each third: ${thirds.map(Math.round).join(', ')}, ${verdict(thirds[2] <= FLAT * thirds[1])}`,
  );
}

/** OVERLOAD_SECONDS shortens the run. */
export function run(): Promise<void> {
  const seconds = Number(process.env.OVERLOAD_SECONDS ?? 60);
  if (!(seconds >= 1 && seconds <= 600)) throw new Error('OVERLOAD_SECONDS must be from 1 to 600.');
  return withServer(SERVICE, (port) => overload(port, seconds));
}
