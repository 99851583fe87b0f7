// Making markets of listed chains: the time against its estimate, and what a price costs on the result.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { calibrate, price, Refusal } from 'corridor-pricer';
import { shrinkCache } from '../../dist/src/market/smile/cache.js';
import { planCalibration } from '../../dist/src/pricing/calibrate.js';
import { pathOption } from '../options.ts';
import { printTable, printTargets } from '../report.ts';
import { cpuTimeOf } from '../timing.ts';

const BUDGET = 1500;
const TEN_EXPIRIES = ['1W', '2W', '1M', '2M', '3M', '6M', '9M', '1Y', '18M', '2Y'];

function timed(request) {
  let answer;
  const ms = cpuTimeOf(() => {
    shrinkCache(0);
    try {
      answer = calibrate(request);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }, BUDGET);
  return { answer, ms, ratio: (1000 * ms) / planCalibration(request).cost };
}

/** Every other quote's volatility is a third off, which no surface is near. */
function spoilt({ volatility, ...market }) {
  const slices = volatility.slices.map((slice) => ({
    ...slice,
    values: slice.values.map((value, at) => value * (at % 2 === 0 ? 1 : 0.67)),
  }));
  return { ...market, volatility: { ...volatility, slices } };
}

/** The same market with at most ten of its expiries, evenly picked. */
function tenSlices({ volatility, ...market }) {
  const stride = Math.max((volatility.slices.length - 1) / 9, 1);
  const picked = new Set(TEN_EXPIRIES.map((_, at) => Math.round(at * stride)));
  return { ...market, volatility: { ...volatility, slices: volatility.slices.filter((_, at) => picked.has(at)) } };
}

/** A mild smile that moves with the spot, so that delta and gamma take no fit. */
function tenTenors({ spot, valuationDate, rate }) {
  const slices = TEN_EXPIRIES.map((expiry) => ({ expiry, atm: 0.2, riskReversal25: -0.03, butterfly25: 0.005 }));
  return { spot, valuationDate, rate, volatility: { type: 'fx-quotes', delta: 'forward', strangle: 'smile', slices } };
}

/** A year's down-and-out put with the usual Greeks, on a surface that is already fitted. */
function priceTime(market): number {
  const barrier = { type: 'single', lower: 0.8 * market.spot } as const;
  const contract = { payoff: { type: 'vanilla', option: 'put', strike: market.spot }, maturity: 1, barrier } as const;
  return cpuTimeOf(() => price({ contract, market }), BUDGET / 2);
}

function rowOf(name: string, { market: quoted, chain }) {
  const { spot, valuationDate, rate } = quoted;
  const { answer, ms, ratio } = timed({ market: { spot, valuationDate, rate }, chain });
  const refusal = timed({ market: spoilt(quoted) });
  const priced = priceTime(answer.market);
  return {
    chain: name,
    quotes: chain.quotes.length,
    fitted: answer.quotes.length,
    'inside, %': (100 * answer.quotes.filter(({ inside }) => inside).length) / answer.quotes.length,
    kB: JSON.stringify(answer.market).length / 1000,
    ms,
    'over estimate': ratio,
    'its mid grid': timed({ market: quoted }).ratio,
    'that grid spoilt': refusal.ratio,
    'price over ten slices': priced / priceTime(tenSlices(answer.market)),
    'over ten FX tenors': priced / priceTime(tenTenors(quoted)),
  };
}

export function run(): void {
  const folder = pathOption('markets');
  if (folder === undefined) return console.log('\nLeft out: it needs --markets DIR.');
  const rows = readdirSync(folder)
    .filter((file) => file.endsWith('.json'))
    .map((file) => [file.replace('.json', ''), JSON.parse(readFileSync(join(folder, file), 'utf8'))])
    .filter(([, { chain }]) => chain)
    .map(([name, set]) => rowOf(name, set));
  printTable('Chains, in processor time', rows);
  const ratios = rows.flatMap((row) => [row['over estimate'], row['its mid grid'], row['that grid spoilt']]);
  printTargets('Targets', [
    ...rows
      .filter(({ chain }) => chain.startsWith('spx'))
      .flatMap((row) => [
        { name: `${row.chain}: ms to calibrate`, measured: row.ms, most: 1000 },
        { name: `${row.chain}: a price, over one on ten slices`, measured: row['price over ten slices'], most: 3 },
      ]),
    { name: 'the largest time over its estimate, refusals too', measured: Math.max(...ratios), most: 3 },
  ]);
}
