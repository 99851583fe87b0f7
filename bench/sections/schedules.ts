// Daily fixings and curves of many points, with five Greeks and their bounds, against the release.
import { readFileSync } from 'node:fs';
import { price } from 'corridor-pricer';
import { FIVE_GREEKS, type PriceRequest } from '../library.ts';
import { pathOption } from '../options.ts';
import { NO_RELEASE, releasedPrice } from '../released.ts';
import { printTable, printTargets } from '../report.ts';
import { cpuTimeOf, median } from '../timing.ts';

const BUDGET = 90;
const ROUNDS = 3;
/** Milliseconds of each case before any is timed, for V8 to compile what they run. */
const WARMING = 400;
const LEAST_GAIN = { daily: 15, curves: 3 };

interface Case {
  readonly id: string;
  readonly request: PriceRequest;
}

const dailyPut = {
  payoff: { type: 'vanilla', option: 'put', strike: 100 },
  maturity: 1,
  barrier: { type: 'single', upper: 120, monitoring: { count: 252 } },
} as const;
const market = { spot: 100, volatility: 0.25, rate: 0.05 };
const rateModel = { type: 'cir', meanReversion: 0.5, longRunRate: 0.05, volatility: 0.1, correlation: -0.25 } as const;
const knockIn = { type: 'single', knock: 'in', lower: 70, monitoring: { count: 252 } } as const;
const exerciseTimes = [0.25, 0.5, 0.75];
const dividends = [0.2, 0.45, 0.7, 0.95].map((time) => ({ time, amount: 0.75 }));

const OTHERS: Case[] = [
  { id: 'Bermudan', request: { contract: { ...dailyPut, exercise: 'bermudan', exerciseTimes }, market } },
  { id: 'cash dividends', request: { contract: { ...dailyPut, barrier: knockIn }, market: { ...market, dividends } } },
  { id: 'American', request: { contract: { ...dailyPut, exercise: 'american' }, market } },
  { id: 'CIR rate', request: { contract: dailyPut, market: { ...market, rateModel } } },
];

function runFor(milliseconds: number, work: () => unknown): void {
  const start = process.cpuUsage();
  while (process.cpuUsage(start).user < 1000 * milliseconds) work();
}

/** One pricer at a time, since the compiler's threads count too, and go on working for the one that ran last. */
function timesOf(pricer: typeof price, requests: readonly PriceRequest[], rounds: number): number[] {
  for (const request of requests) runFor(WARMING, () => pricer(request));
  const times = Array.from({ length: rounds }, () =>
    requests.map((request) => cpuTimeOf(() => pricer(request), BUDGET)),
  );
  return requests.map((_, index) => median(times.map((round) => round[index])));
}

function rowsFor(cases: readonly Case[], released: typeof price | undefined, rounds: number) {
  const requests = cases.map(({ request }) => ({ ...request, greeks: FIVE_GREEKS }));
  const before = released && timesOf(released, requests, rounds);
  return timesOf(price, requests, rounds).map((ms, index) => {
    const { method } = price(requests[index]);
    const by = 'scheme' in method ? String(method.scheme) : method.type;
    return {
      case: cases[index].id,
      by,
      ms,
      ...(before && { 'ms, release': before[index], 'times faster': before[index] / ms }),
    };
  });
}

export async function run(): Promise<void> {
  const released = await releasedPrice();
  const file = pathOption('schedules');
  if (file === undefined) console.log('\nNo reference file. Give a JSON list of {id, request} with --schedules FILE.');
  else {
    const cases: Case[] = JSON.parse(readFileSync(file, 'utf8'));
    const targets = Object.entries(LEAST_GAIN).map(([family, least]) => {
      const members = cases.filter(({ id }) => id.startsWith(family));
      if (members.length === 0) throw new Error(`${file} has no case whose id starts with "${family}".`);
      const rows = rowsFor(members, released, ROUNDS);
      printTable(`The ${family} cases, with five Greeks`, rows);
      const measured = median(rows.map((row) => row['times faster'] ?? NaN));
      return { name: `Median times faster than the release, ${family}`, measured, least };
    });
    if (released) printTargets('Targets on many dates', targets);
  }
  printTable('A put with 252 fixings and five Greeks', rowsFor(OTHERS, released, 1));
  if (!released) console.log(`\n${NO_RELEASE}`);
}
