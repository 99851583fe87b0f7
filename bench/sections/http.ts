import { PRICE_EXAMPLES } from '../../openapi/examples.ts';
import { capacityOf, type Load, offer, percentile } from '../http/load.ts';
import { ECHO, SERVICE, withServer } from '../http/servers.ts';
import { printTable, verdict } from '../report.ts';
import { median } from '../timing.ts';

const TARGET = 0.35;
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

async function compare(echo: number, service: number): Promise<void> {
  const rates: number[][] = [];
  // In turns, so that a change in the machine's pace touches both. The first round only warms them.
  for (let round = 0; round <= ROUNDS; round++) {
    const seconds = round === 0 ? 3 : 1.5;
    const pair = [await capacityOf(loadOn(echo, seconds)), await capacityOf(loadOn(service, seconds))];
    if (round > 0) rates.push(pair);
  }
  printTable('Closed-form quotes with five Greeks over HTTP, 32 connections', [
    await rowFor('bare Fastify echo', echo, median(rates.map(([rate]) => rate))),
    await rowFor('Corridor', service, median(rates.map(([, rate]) => rate))),
  ]);
  const share = median(rates.map(([bare, ours]) => ours / bare));
  console.log(`\n${Math.round(100 * share)}% of the echo's rate; target ${100 * TARGET}%: ${verdict(share >= TARGET)}`);
}

export const run = (): Promise<void> =>
  withServer(ECHO, (echo) => withServer(SERVICE, (service) => compare(echo, service)));
