// What a note costs beside the option in it, and how that grows with its observations.
import { price } from 'corridor-pricer';
import { FIVE_GREEKS, type PriceRequest } from '../library.ts';
import { printTable, printTargets } from '../report.ts';
import { cpuTimeOf } from '../timing.ts';

const BUDGET = 600;
const ROUNDS = 2;
const MOST = { overPut: 3, tenTimesTheDates: 15 };
const YEARS = 3;

const flat = { spot: 100, volatility: 0.25, rate: 0.04, dividendYield: 0.02 };
const slices = [0.25, 0.5, 1, 2, 3].map((expiry) => {
  const root = Math.sqrt(expiry);
  return { expiry, a: 0.04 * expiry, b: 0.07 * root, rho: -0.6, m: 0, sigma: 0.25 * root };
});
const MARKETS = { flat, smile: { ...flat, volatility: { type: 'svi', slices } } };

const knockIn = { type: 'single', knock: 'in', lower: 65 };
const daily = { ...knockIn, monitoring: { count: 252 * YEARS } };
const put = { payoff: { type: 'vanilla', option: 'put', strike: 100 }, maturity: YEARS, barrier: daily };

const timesOf = (count: number) => Array.from({ length: count }, (_, index) => (YEARS * (index + 1)) / count);

/** A coupon of 8 a year with memory, and calls from the sixth month on that step down by 4 a year. */
const note = (count: number, barrier: object) => ({
  payoff: { type: 'note', principal: 100, strike: 100 },
  maturity: YEARS,
  observations: timesOf(count).map((time) => ({
    time,
    coupon: (8 * YEARS) / count,
    couponLevel: 75,
    ...(time >= 0.5 && { callLevel: 102 - 4 * time }),
  })),
  memory: true,
  barrier,
});

const accumulator = (count: number) => ({
  payoff: { type: 'accumulator', option: 'call', strike: 85, leverage: 2 },
  maturity: YEARS,
  observations: timesOf(count).map((time) => ({ time })),
  barrier: { type: 'single', upper: 110, monitoring: { count } },
});

/** Each is a name, a contract, and the one that it is measured against. */
const AGAINST_PUT = [['Quarterly note with a daily knock-in, over its put', note(4 * YEARS, daily), put]] as const;
const GROWTH = [
  ['Note, 120 observations over 12', note(120, knockIn), note(12, knockIn)],
  ['Note, 1,200 observations over 120', note(1200, knockIn), note(120, knockIn)],
  ['Accumulator, 750 observations over 75', accumulator(750), accumulator(75)],
] as const;

function rowsOf(pairs: typeof AGAINST_PUT | typeof GROWTH, greeks: PriceRequest['greeks']) {
  return pairs.flatMap(([name, ...contracts]) =>
    Object.entries(MARKETS).map(([marketName, market]) => {
      const requests = contracts.map((contract) => ({ contract, market, greeks }) as PriceRequest);
      const rounds = Array.from({ length: ROUNDS }, () => requests.map((each) => cpuTimeOf(() => price(each), BUDGET)));
      const [ms, against] = [0, 1].map((at) => Math.min(...rounds.map((round) => round[at])));
      const asked = greeks?.length ? ', five Greeks' : '';
      return { case: `${name}, ${marketName}${asked}`, ms, 'ms, the other': against, ratio: ms / against };
    }),
  );
}

export function run(): void {
  const [overPut, growth] = [[...rowsOf(AGAINST_PUT, []), ...rowsOf(AGAINST_PUT, FIVE_GREEKS)], rowsOf(GROWTH, [])];
  printTable('Three-year notes and accumulators', [...overPut, ...growth]);
  printTargets('Targets on notes', [
    ...overPut.map((row) => ({ name: row.case, measured: row.ratio, most: MOST.overPut })),
    ...growth.map((row) => ({ name: row.case, measured: row.ratio, most: MOST.tenTimesTheDates })),
  ]);
}
