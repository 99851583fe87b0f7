import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PRICE_EXAMPLES } from '../../openapi/examples.ts';
import { capacityOf, type Load, offer, percentile } from '../http/load.ts';
import { ECHO, SERVICE, withServer } from '../http/servers.ts';
import { printTable, verdict } from '../report.ts';
import { median } from '../timing.ts';
import { pathOption } from '../options.ts';

const TARGET = 0.35;
const RELEASE_TARGET = 0.9;
const ROUNDS = 5;

const { contract, market } = PRICE_EXAMPLES.double.value;
const bodies = Array.from({ length: 100 }, (_, tick) =>
  JSON.stringify({ contract, market: { ...market, spot: 95 + tick / 4 } }),
);

function loadOn(port: number, seconds: number, latencies?: number[]): Load {
  const onAnswer: Load['onAnswer'] = ({ status, text, milliseconds }) => {
    if (status !== 200) throw new Error(`A request got status ${status}: ${text}`);
    latencies?.push(milliseconds);
  };
  return { port, bodies, seconds, onAnswer };
}

async function rowFor(server: string, port: number, capacity: number) {
  const [loaded, alone]: number[][] = [[], []];
  await offer(loadOn(port, 3, loaded), capacity / 2, 128);
  await capacityOf(loadOn(port, 1, alone), 1);
  return {
    server,
    'requests/s': Math.round(capacity),
    'p50 at half of that, ms': percentile(loaded, 0.5),
    'p99, ms': percentile(loaded, 0.99),
    'p50 of a lone request, ms': percentile(alone, 0.5),
  };
}

/** In turns, so that a change in the machine's pace touches both. The first round only warms them. */
async function ratesOf(one: number, other: number): Promise<number[][]> {
  const rates: number[][] = [];
  for (let round = 0; round <= ROUNDS; round++) {
    const seconds = round === 0 ? 3 : 1.5;
    const pair = [await capacityOf(loadOn(one, seconds)), await capacityOf(loadOn(other, seconds))];
    if (round > 0) rates.push(pair);
  }
  return rates;
}

async function compare(echo: number, service: number): Promise<void> {
  const rates = await ratesOf(echo, service);
  printTable('Closed-form quotes with five Greeks over HTTP, 32 connections', [
    await rowFor('bare Fastify echo', echo, median(rates.map(([rate]) => rate))),
    await rowFor('Corridor', service, median(rates.map(([, rate]) => rate))),
  ]);
  const share = median(rates.map(([bare, ours]) => ours / bare));
  console.log(`\n${Math.round(100 * share)}% of the echo's rate; target ${100 * TARGET}%: ${verdict(share >= TARGET)}`);
}

async function compareWithRelease(released: number, service: number): Promise<void> {
  const rates = await ratesOf(released, service);
  const ratio = median(rates.map(([before, now]) => now / before));
  printTable('The same beside the release', [
    {
      'release, requests/s': Math.round(median(rates.map(([rate]) => rate))),
      'now, requests/s': Math.round(median(rates.map(([, rate]) => rate))),
      ratio,
      [`target ${RELEASE_TARGET}`]: verdict(ratio >= RELEASE_TARGET),
    },
  ]);
}

export async function run(): Promise<void> {
  await withServer(ECHO, (echo) => withServer(SERVICE, (service) => compare(echo, service)));
  const folder = pathOption('released');
  if (folder === undefined) return;
  const command = join(folder, JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).bin.corridor);
  await withServer([command, 'serve'], (released) =>
    withServer(SERVICE, (service) => compareWithRelease(released, service)),
  );
}
