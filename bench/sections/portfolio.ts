// `npx tsx bench/sections/portfolio.ts 0.1` runs this alone, at a tenth of its size.
import { fileURLToPath } from 'node:url';
import { shrinkCache } from '../../src/market/smile/cache.ts';
import { price, pricePortfolio } from '../../src/pricing/index.ts';
import { callLimits } from '../../src/service/books/limits.ts';
import { toBytes } from '../../src/service/books/work.ts';
import { readSettings } from '../../src/service/settings.ts';
import { combineChunks, divide, solveChunk } from '../../workers/books.ts';
import { printTable, printTargets } from '../report.ts';
import { cpuTimeOf, processorTime } from '../timing.ts';

const EXPIRIES = [1 / 52, 2 / 52, 1 / 12, 2 / 12, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2];
const sviAt = (expiry: number) => {
  const root = Math.sqrt(expiry);
  return { expiry, a: 0.03 * expiry, b: 0.05 * root, rho: -0.5, m: 0, sigma: 0.2 * root };
};

function gridAt(expiry: number) {
  const { a, b, rho, sigma } = sviAt(expiry);
  const ks = [-2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2].map((deviations) => deviations * sigma);
  const values = ks.map((k) => Math.sqrt((a + b * (rho * k + Math.hypot(k, sigma))) / expiry));
  return { expiry, strikes: ks.map((k) => 100 * Math.exp(k)), values };
}

const fxAt = (expiry: number) => ({ expiry, atm: 0.1 + 0.01 * expiry, riskReversal25: -0.01, butterfly25: 0.003 });

const MARKETS = Object.fromEntries(
  [
    { type: 'grid', slices: EXPIRIES.map(gridAt) },
    { type: 'fx-quotes', delta: 'spot', strangle: 'market', slices: EXPIRIES.map(fxAt) },
    { type: 'svi', slices: EXPIRIES.map(sviAt) },
    { type: 'implied', points: EXPIRIES.map((expiry) => ({ expiry, value: 0.25 - 0.02 * expiry })) },
  ].map((volatility) => [volatility.type, { spot: 100, volatility, rate: 0.03, dividendYield: 0.01 }]),
);

const vanilla = (option: string) => ({ type: 'vanilla', option, strike: 100 });
const CONTRACTS = [
  { payoff: vanilla('call'), barrier: { type: 'single', upper: 130 } },
  { payoff: vanilla('put'), barrier: { type: 'single', knock: 'in', lower: 85 } },
  { payoff: { type: 'cash', amount: 1 }, barrier: { type: 'double', lower: 80, upper: 120 } },
];

/** Each contract lives through all twelve expiries. */
function buckets(budget: number): void {
  const contracts = CONTRACTS.map((contract) => ({ ...contract, maturity: 1.9 }));
  const rows = Object.entries(MARKETS).map(([name, market]) => {
    const positions = contracts.map((contract) => ({ market: name, contract }));
    const request = { markets: { [name]: market }, positions, greeks: ['vega', 'rho'] };
    const prices = () => contracts.map((contract) => price({ contract, market, greeks: [] }));
    const bucketed = () => pricePortfolio({ ...request, buckets: name === 'implied' || 'quotes' });
    const works = [bucketed, () => pricePortfolio(request), prices];
    // Processor time holds the compiler's, which would otherwise all fall on what is timed first.
    for (const work of works) cpuTimeOf(work, 2 * budget);
    const [all, parallel, alone] = works.map((work) => cpuTimeOf(work, budget));
    const [firstAll, firstAlone] = [bucketed, prices].map((work) => cpuTimeOf(() => [shrinkCache(0), work()], budget));
    return {
      volatility: name,
      'price alone, ms': alone / contracts.length,
      'buckets, in prices': (all - parallel) / alone,
      'with the price, vega and rho': all / alone,
      'the same, with calibrations': firstAll / firstAlone,
    };
  });
  printTable('All the buckets of twelve expiries, and on a surface of every quote, over three barrier contracts', rows);
  const dearest = Math.max(...rows.slice(0, 3).map((row) => row['buckets, in prices']));
  printTargets('Target for buckets', [{ name: 'prices, on the dearest surface', measured: dearest, most: 4 }]);
}

/** The markets take turns, and no two positions are alike. */
export function bookOf(count: number, markets: object = MARKETS): string {
  const names = Object.keys(markets);
  const positions = Array.from({ length: count }, (_, index) => ({
    quantity: 1 - 2 * (index % 2),
    market: names[index % names.length],
    contract: { ...CONTRACTS[index % CONTRACTS.length], maturity: 0.1 + ((index * 0.618) % 1) },
  }));
  return JSON.stringify({ markets, positions, greeks: ['vega'] });
}

/** The steps of a call, one after another in this thread. */
function stepsOf(positions: number, markets: object) {
  const quiet = () => undefined;
  const body = { bytes: toBytes(bookOf(positions, markets)), holds: 'portfolio' } as const;
  const start = processorTime();
  const work = divide(
    { body, limits: { ...callLimits(readSettings({})), workLimit: Infinity, rowLimit: Infinity } },
    quiet,
  );
  const outputs = work.chunks.map(({ input: chunk }) => solveChunk({ ...work, chunk }, quiet));
  combineChunks({ ...work, outputs }, quiet);
  const all = processorTime() - start;
  return {
    positions,
    'processor s': all / 1000,
    chunks: outputs.length,
    'largest chunk with its output, kB':
      Math.max(...outputs.map(({ length }, at) => length + work.chunks[at].input.length)) / 1000,
  };
}

function growth(title: string, positions: number, markets: object) {
  stepsOf(positions / 10, markets);
  const [small, large] = [positions / 10, positions].map((count) => stepsOf(count, markets));
  printTable(title, [small, large]);
  return (key: keyof typeof small) => large[key] / small[key];
}

/** Closed forms make the largest chunks, since each holds as many positions as any can. */
function tenfold(positions: number): void {
  const onCurves = growth('A book on those four markets, with vega', positions, MARKETS);
  const flat = growth('A book of closed forms, with vega', 20_000, {
    flat: { spot: 100, volatility: 0.25, rate: 0.03 },
  });
  printTargets('Ten times the positions', [
    { name: 'times the time, on the four markets', measured: onCurves('processor s'), most: 11 },
    { name: 'times the time, of closed forms', measured: flat('processor s'), most: 11 },
    { name: 'times the largest chunk', measured: flat('largest chunk with its output, kB'), most: 1.1 },
  ]);
}

export function run(size = 1): void {
  buckets(Math.max(1500 * size, 300));
  tenfold(10 * Math.round(500 * size));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) run(Number(process.argv[2] ?? 1));
