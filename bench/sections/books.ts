// `npx tsx bench/sections/books.ts 0.1` runs this alone, at a tenth of its size.
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { PRICE_EXAMPLES } from '../../openapi/examples.ts';
import { price, priceScenarios } from '../../src/pricing/index.ts';
import { withServer } from '../http/servers.ts';
import { printTable, verdict } from '../report.ts';
import { median, timeOf } from '../timing.ts';

const COMMAND = fileURLToPath(new URL('../../src/service/cli/main.ts', import.meta.url));
const FAMILIES = [
  'double',
  'single',
  'step',
  'window',
  'early-ending',
  'digital',
  'one-touch',
  'curved',
  'discrete',
  'bermudan',
] as const;
const QUOTE = JSON.stringify(PRICE_EXAMPLES.double.value);

/** Every one-factor family in turn, with the default tolerance and Greeks, and no two rows alike. */
function mixedBook(rows: number) {
  const requests = Array.from({ length: rows }, (_, index) => {
    const { contract, market } = PRICE_EXAMPLES[FAMILIES[index % FAMILIES.length]].value;
    return { id: `T${index}`, contract, market: { ...market, spot: market.spot * (0.98 + (0.04 * index) / rows) } };
  });
  return { requests };
}

/** Runs `work` against a fresh service in a process of its own, so that the client's time and memory stay out of it. */
function withService<Result>(workers: number, work: (url: string) => Promise<Result>): Promise<Result> {
  // The limits are raised so that one worker is given the same batch as two.
  const limits = { WORK_LIMIT_SECONDS: '100', DEADLINE_SECONDS: '300' };
  const settings = { ...limits, HOST: '127.0.0.1', WORKERS: String(workers), LOG_LEVEL: 'error' };
  const warmAndWork = async (port: number) => {
    const url = `http://127.0.0.1:${port}`;
    await post(`${url}/v1/price/batch`, JSON.stringify(mixedBook(500)));
    return work(url);
  };
  return withServer(['--import', 'tsx', COMMAND, 'serve'], warmAndWork, settings);
}

export async function post(url: string, body: string) {
  const start = performance.now();
  const response = await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
  const answer = await response.arrayBuffer();
  const milliseconds = performance.now() - start;
  if (!response.ok) throw new Error(`${url} answered ${Buffer.from(answer).toString()}`);
  return { milliseconds, answer: Buffer.from(answer) };
}

export function checkPriced(answer: Buffer): void {
  if (answer.includes('"error":')) throw new Error('A row of the book has no price.');
}

/** The latencies of one quote after another, with a pause between, until `done`. */
async function quoteUntil(url: string, done: Promise<unknown>) {
  let running = true;
  const stopped = done.finally(() => (running = false));
  const times: number[] = [];
  while (running) {
    times.push((await post(`${url}/v1/price`, QUOTE)).milliseconds);
    await sleep(2);
  }
  await stopped;
  times.sort((a, b) => a - b);
  return {
    quotes: times.length,
    'median ms': median(times),
    'p99 ms': times[Math.floor(0.99 * times.length)],
    'worst ms': times[times.length - 1],
  };
}

async function batches(rows: number): Promise<void> {
  const body = JSON.stringify(mixedBook(rows));
  const seconds = async (url: string) => {
    const { milliseconds, answer } = await post(`${url}/v1/price/batch`, body);
    checkPriced(answer);
    return milliseconds / 1000;
  };
  const bestOfTwo = async (url: string) => Math.min(await seconds(url), await seconds(url));
  const one = await withService(1, bestOfTwo);
  await withService(2, async (url) => {
    const two = await bestOfTwo(url);
    printTable(`A mixed batch of ${rows} rows`, [
      { 'one worker, s': one, 'two workers, s': two, 'speed-up': one / two, 'target 1.6': verdict(one / two >= 1.6) },
    ]);
    await quoteUntil(url, sleep(500));
    printTable('Single quotes on two workers', [
      { service: 'idle', ...(await quoteUntil(url, sleep(2000))) },
      { service: 'pricing that batch', ...(await quoteUntil(url, seconds(url))) },
    ]);
  });
}

/** The median milliseconds of a warm call. */
async function latency(url: string, request: unknown): Promise<number> {
  const body = JSON.stringify(request);
  const times: number[] = [];
  for (const start = performance.now(); times.length < 10 || performance.now() - start < 1000;) {
    times.push((await post(url, body)).milliseconds);
  }
  return median(times.slice(times.length >> 1));
}

async function ladders(url: string): Promise<void> {
  const cases = [
    ['double', 'analytic'],
    ['double', 'lattice'],
    ['step', 'lattice'],
    ['discrete', 'lattice'],
    ['bermudan', 'lattice'],
  ] as const;
  const rows = [];
  for (const [family, type] of cases) {
    const request = { ...PRICE_EXAMPLES[family].value, method: { type } };
    const spots = Array.from({ length: 100 }, (_, index) => request.market.spot * (0.96 + 0.0025 * index));
    const single = await latency(`${url}/v1/price`, request);
    const ladder = await latency(`${url}/v1/scenarios`, { ...request, spots });
    rows.push({
      contract: PRICE_EXAMPLES[family].summary,
      method: type,
      'one spot, ms': single,
      '100 spots, ms': ladder,
      ratio: ladder / single,
      'target 5': verdict(ladder < 5 * single),
      'ratio in the library': timeOf(() => priceScenarios({ ...request, spots })) / timeOf(() => price(request)),
    });
  }
  printTable('100 spots against one, with Greeks, over HTTP', rows);
}

async function residentMegabytes(url: string): Promise<number> {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  return Number(/^process_resident_memory_bytes (\d+)/m.exec(metrics)?.[1]) / 2 ** 20;
}

/** From the first byte sent to the last byte of the result. */
async function job(url: string, rows: number) {
  const body = JSON.stringify({ type: 'batch', request: mixedBook(rows) });
  const start = performance.now();
  const finish = async () => {
    const { id } = JSON.parse((await post(`${url}/v1/jobs`, body)).answer.toString());
    for (let polls = 0; polls < 20_000; polls++) {
      const answer = Buffer.from(await (await fetch(`${url}/v1/jobs/${id}`)).arrayBuffer());
      checkPriced(answer);
      if (answer.includes('"status":"done"')) return (performance.now() - start) / 1000;
      await sleep(50);
    }
    throw new Error('The job did not finish.');
  };
  const before = await residentMegabytes(url);
  const finished = finish();
  let peak = before;
  for (let seconds; ; seconds = await Promise.race([finished, sleep(100)])) {
    peak = Math.max(peak, await residentMegabytes(url));
    if (seconds) return { rows, seconds, 'peak MB': peak, 'MB added': peak - before };
  }
}

async function jobs(rows: number): Promise<void> {
  const small = await withService(2, (url) => job(url, rows / 10));
  const large = await withService(2, (url) => job(url, rows));
  printTable('A mixed book as a job, on two workers', [small, large]);
  // Pricing time is linear by nature, so its ratio is 10 but for noise, which is given a tenth.
  const ratio = (measure: 'seconds' | 'MB added', most: number) => {
    const times = large[measure] / small[measure];
    return { measure, 'times as much': times, 'at most linear': verdict(times <= most) };
  };
  printTable('Ten times the rows', [ratio('seconds', 11), ratio('MB added', 10)]);
}

export async function run(size = 1): Promise<void> {
  await batches(Math.round(10_000 * size));
  await withService(2, ladders);
  await jobs(10 * Math.round(10_000 * size));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await run(Number(process.argv[2] ?? 1));
