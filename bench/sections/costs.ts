// How near the cost estimates that guard the service are to the processor time, on random trades, a third of them hard.
import { price, type PriceRequest } from 'corridor-pricer';
import { priceRequestSchema } from '../../src/api/request.ts';
import { planPrice } from '../../src/pricing/plan.ts';
import { drawTrade } from '../../test/trades/index.ts';
import { FIVE_GREEKS } from '../library.ts';
import { printTable, printTargets } from '../report.ts';

const SEED = Number(process.env.COVERAGE_SEED ?? 2026);
const CONTRACTS = Number(process.env.COST_CONTRACTS ?? 1000);
const FACTOR = 3;
const WARMING_ROUNDS = 8;
const ROUNDS = 3;

// Microseconds.
const LONGEST = 1e6;
const REPEATED_UP_TO = 1000;
const RETIMED_UP_TO = 50_000;
const WARMING_UP_TO = 1500;

/** The least of a few calls, since neither compiling nor other work on the machine is the contract's cost. */
function microseconds(request: PriceRequest): number {
  let least = Infinity;
  for (let call = 0; call < 2 && (call === 0 || least < REPEATED_UP_TO); call++) {
    const [usage, start] = [process.cpuUsage(), performance.now()];
    price(request);
    const elapsed = 1000 * (performance.now() - start);
    const { user, system } = process.cpuUsage(usage);
    least = Math.min(least, elapsed, user + system || Infinity);
  }
  return least;
}

function costed(type: 'auto' | 'lattice', greeks: PriceRequest['greeks']) {
  return Array.from({ length: CONTRACTS }, (_, index) => {
    const request = { ...drawTrade(SEED, index, { hard: 1 / 3 }).request, method: { type }, greeks } as PriceRequest;
    return { request, cost: planPrice(priceRequestSchema.parse(request)).cost };
  }).filter(({ cost }) => cost <= LONGEST);
}

function summary(type: 'auto' | 'lattice', greeks: PriceRequest['greeks']) {
  const all = costed(type, greeks);
  // V8 takes many thousands of these to compile every path.
  const quick = all.filter(({ cost }) => cost < WARMING_UP_TO);
  for (let round = 0; round < WARMING_ROUNDS; round++) for (const { request } of quick) price(request);
  // A pause or a recompiling outlasts calls in a row, so the rounds time each contract at moments far apart.
  let times = all.map(({ request }) => microseconds(request));
  for (let round = 1; round < ROUNDS; round++) {
    times = times.map((time, at) => (time < RETIMED_UP_TO ? Math.min(time, microseconds(all[at].request)) : time));
  }
  const ratios = times.map((time, at) => time / all[at].cost).sort((a, b) => a - b);
  const percent = (test: (ratio: number) => boolean) => (100 * ratios.filter(test).length) / ratios.length;
  const quantile = (share: number) => ratios[Math.floor(share * (ratios.length - 1))];
  return {
    request: `${type}, ${greeks.length > 0 ? 'five Greeks' : 'price alone'}`,
    contracts: ratios.length,
    '% within': percent((ratio) => ratio <= FACTOR && ratio >= 1 / FACTOR),
    '% too low': percent((ratio) => ratio > FACTOR),
    'time / estimate, 1%': quantile(0.01),
    median: quantile(0.5),
    '99%': quantile(0.99),
    most: quantile(1),
  };
}

export function run(): void {
  const rows = [summary('lattice', []), summary('auto', FIVE_GREEKS)];
  printTable(`Cost estimates against processor time, within a factor of ${FACTOR}, seed ${SEED}`, rows);
  printTargets(
    'Cost estimates',
    rows.map((row) => ({ name: `% within, ${row.request}`, measured: row['% within'], least: 99 })),
  );
}
