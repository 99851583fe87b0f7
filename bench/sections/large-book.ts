// A book of 100,000 positions on 50 surfaces against a tenth of it, by the command and through Redis with two runners.
// It needs redis-server. `npx tsx bench/sections/large-book.ts 0.1` runs this alone, at a tenth of its size.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { keysOf } from '../../src/service/jobs/redis/format.ts';
import { COMMAND } from '../../test/built.ts';
import { freePort, startRedis, startRunner, startServer } from '../../test/system/redis.ts';
import { printTable, printTargets } from '../report.ts';
import { checkPriced, post } from './books.ts';

const SURFACES = 50;
const EXPIRIES = [1 / 12, 2 / 12, 0.25, 0.5, 0.75, 1, 1.5, 2];
const STRIKES = 15;
const MEGABYTE = 2 ** 20;

const SETTINGS = {
  NODE_OPTIONS: `--import ${new URL('../report-peak.js', import.meta.url).href}`,
  LOG_LEVEL: 'info',
  JOB_LEASE_SECONDS: '15',
  DEADLINE_SECONDS: '600',
};

/** Listed volatilities with an equity's skew. */
function gridOf(spot: number, variance: number) {
  const slices = EXPIRIES.map((expiry) => {
    const width = 0.2 * Math.sqrt(expiry);
    const ks = Array.from({ length: STRIKES }, (_, at) => width * ((4 * at) / (STRIKES - 1) - 2));
    const volatilityAt = (k: number) => Math.sqrt(variance + (0.25 * width * (Math.hypot(k, width) - k / 2)) / expiry);
    const strikes = ks.map((k) => Number((spot * Math.exp(k)).toFixed(2)));
    return { expiry, strikes, values: ks.map((k) => Number(volatilityAt(k).toFixed(5))) };
  });
  return { type: 'grid', slices };
}

function fxQuotesOf(level: number) {
  const slices = EXPIRIES.map((expiry) => ({
    expiry,
    atm: level + 0.01 * expiry,
    riskReversal25: -0.01,
    butterfly25: 0.003,
  }));
  return { type: 'fx-quotes', delta: 'spot', strangle: 'smile', slices };
}

/** One in five is an equity, and the rest are currency pairs. No two are alike. */
function marketAt(index: number) {
  const spot = 50 + 3 * index;
  const volatility = index % 5 === 0 ? gridOf(spot, 0.02 + 0.001 * index) : fxQuotesOf(0.08 + 0.001 * index);
  return { spot, rate: 0.03, dividendYield: 0.01, volatility };
}

/** The markets take turns. One position in twenty is a knock-out, two are digitals, and the rest are vanillas. */
function bookOf(count: number) {
  const markets = Array.from({ length: SURFACES }, (_, index) => marketAt(index));
  const positions = Array.from({ length: count }, (_, index) => {
    const [{ spot }, turn] = [markets[index % SURFACES], Math.floor(index / SURFACES)];
    const strike = Number((spot * (0.9 + 0.2 * ((index * 0.618034) % 1))).toFixed(2));
    const [option, kind] = [turn % 3 === 0 ? 'put' : 'call', turn % 20];
    const payoff = kind > 17 ? { type: 'digital', option, strike } : { type: 'vanilla', option, strike };
    const barrier = kind === 0 ? { type: 'single', lower: 0.85 * spot } : undefined;
    const contract = { payoff, maturity: EXPIRIES[turn % 7], barrier };
    return { id: `T${index}`, quantity: 100 * ((index % 21) - 10.5), market: `M${index % SURFACES}`, contract };
  });
  const named = Object.fromEntries(markets.map((market, index) => [`M${index}`, market]));
  return { markets: named, positions, greeks: ['delta'] };
}

type Book = ReturnType<typeof bookOf>;

function peakOf(lines: readonly string[]): number {
  const line = lines.findLast((each) => each.startsWith('peak MB '));
  if (!line) throw new Error('A process did not tell its peak memory.');
  return Number(line.split(' ')[2]);
}

function digestOf(answer: Buffer): string {
  checkPriced(answer);
  return createHash('sha256').update(answer.toString().trim()).digest('hex');
}

async function byCommand(book: Book) {
  const folder = mkdtempSync(join(tmpdir(), 'corridor-bench-'));
  try {
    const [input, output] = [join(folder, 'book.json'), join(folder, 'values.json')];
    writeFileSync(input, JSON.stringify(book));
    const env = { ...process.env, ...SETTINGS, WORKERS: '2' };
    const start = performance.now();
    const { stdout } = await promisify(execFile)(process.execPath, [COMMAND, 'price', input, '--output', output], {
      env,
    });
    const seconds = (performance.now() - start) / 1000;
    const answer = readFileSync(output);
    const figures = { seconds, 'peak MB': peakOf(stdout.split('\n')), 'MB written': answer.length / MEGABYTE };
    return { figures, digest: digestOf(answer) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function resultOf(url: string): Promise<Buffer> {
  for (; ; await sleep(100)) {
    const { jobs } = await (await fetch(`${url}/v1/jobs`)).json();
    const [{ id, status, finishedAt, error }] = jobs;
    if (status === 'done') return Buffer.from(await (await fetch(`${url}/v1/jobs/${id}/result`)).arrayBuffer());
    if (finishedAt) throw new Error(`The job failed: ${JSON.stringify(error)}`);
  }
}

/** The runners start once the job is accepted, so that all of its request is in Redis to be measured. */
async function throughRedis(book: Book) {
  const redis = await startRedis();
  const started = [];
  try {
    const environment = { ...SETTINGS, REDIS_URL: redis.url };
    const PORT = String(await freePort());
    const url = `http://127.0.0.1:${PORT}`;
    started.push(await startServer({ ...environment, PORT, WORKERS: '2' }));
    const body = JSON.stringify({ type: 'portfolio', request: book });
    const start = performance.now();
    const { id } = JSON.parse((await post(`${url}/v1/jobs`, body)).answer.toString());
    const stored = async () => {
      const sizes = Object.values(keysOf(id)).map((key) => redis.admin.memory('USAGE', key, 'SAMPLES', 0));
      return (await Promise.all(sizes)).reduce((sum: number, size) => sum + (size ?? 0), 0) / MEGABYTE;
    };
    const request = await stored();
    await Promise.all([1, 2].map(async () => started.push(await startRunner({ ...environment, WORKERS: '1' }))));
    const answer = await resultOf(url);
    const seconds = (performance.now() - start) / 1000;
    await Promise.all(started.map(({ stop }) => stop('SIGTERM')));
    const [service, ...runners] = started.map(({ lines }) => peakOf(lines));
    const figures = {
      seconds,
      'peak MB, service': service,
      'peak MB, a runner': Math.max(...runners),
      'peak MB, Redis': Number(/used_memory_peak:(\d+)/.exec(await redis.admin.info('memory'))?.[1]) / MEGABYTE,
      'MB stored, request': request,
      'MB stored, result': await stored(),
    };
    return { figures, digest: digestOf(answer) };
  } finally {
    await Promise.all(started.map(({ stop }) => stop()));
    await redis.remove();
  }
}

/** What is linear by nature grows 10 times but for noise and longer ids, which are given a tenth. */
const MAX_GROWTH = 11;

export async function run(size = 1): Promise<void> {
  const counts = [1, 10].map((times) => times * Math.round(10_000 * size));
  const digests = new Set<string>();
  for (const [way, price] of Object.entries({ 'By the command': byCommand, 'Through Redis': throughRedis })) {
    const rows: Record<string, number>[] = [];
    for (const positions of counts) {
      const { figures, digest } = await price(bookOf(positions));
      rows.push({ positions, ...figures, 'load average': loadavg()[0] });
      digests.add(digest);
    }
    printTable(`${way}, on ${SURFACES} surfaces, with delta, on two workers in all`, rows);
    const [small, large] = rows;
    const measures = Object.keys(small).slice(1, -1);
    printTargets(
      `${way}: times as much for ten times the positions`,
      measures.map((name) => ({ name, measured: large[name] / small[name], most: MAX_GROWTH })),
    );
  }
  if (digests.size > counts.length) throw new Error('The command and the job give different answers.');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await run(Number(process.argv[2] ?? 1));
