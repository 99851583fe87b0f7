import { fileURLToPath } from 'node:url';
import { FIVE_GREEKS, type Method, type PriceRequest, timeToPrice } from '../library.ts';
import { outputOf } from '../native/compile.ts';
import { printTable, verdict } from '../report.ts';
import { median } from '../timing.ts';

const PEAK_MEMORY = fileURLToPath(new URL('../peak-memory.js', import.meta.url));
/** A ratio of times that is exact by nature is given a tenth for noise. */
const NOISE = 1.1;
const ROUNDS = 5;
const BUDGET = 150;
const LINEAR = 10;
/** Grids must resolve the spot's move between two dates, so they may grow a little with the dates. */
const NEARLY_LINEAR = 15;
/** Resident memory moves by this many MB with the timing of compilation and garbage collection. */
const MEMORY_NOISE = 4;

type Contract = PriceRequest['contract'];

const put = { payoff: { type: 'vanilla', option: 'put', strike: 105 }, maturity: 1 } as const;
const corridor = { type: 'double', lower: 70, upper: 130 } as const;

/** A corridor that widens by 15 on each side over the year, so that no two periods can be merged. */
function stepped(count: number): Contract {
  const periods = Array.from({ length: count }, (_, index) => {
    const until = (index + 1) / count;
    return { until, lower: corridor.lower - 15 * until, upper: corridor.upper + 15 * until };
  });
  return { ...put, barrier: { type: 'step', periods } };
}

function requestFor(contract: Contract, method: Method): PriceRequest {
  return { contract, method, market: { spot: 100, volatility: 0.3, rate: 0.03 }, greeks: [] };
}

const periods = (type: 'lattice' | 'analytic' | 'monte-carlo', exercise: 'european' | 'american' = 'european') => ({
  grows: 'periods',
  method: exercise === 'american' ? `${type}, American` : type,
  usual: 100,
  needs: { time: type === 'monte-carlo' ? NOISE * LINEAR : NEARLY_LINEAR, memory: LINEAR },
  request: (count: number) => requestFor({ ...stepped(count), exercise }, methodOf(type)),
});

const fixings = (type: 'lattice' | 'monte-carlo') => ({
  ...periods(type),
  grows: 'fixings',
  usual: 252,
  request: (count: number) => requestFor({ ...put, barrier: { ...corridor, monitoring: { count } } }, methodOf(type)),
});

const methodOf = (type: 'lattice' | 'analytic' | 'monte-carlo'): Method =>
  type === 'monte-carlo' ? { type, paths: 10_000 } : { type };

const CASES = [
  periods('lattice'),
  periods('lattice', 'american'),
  periods('analytic'),
  periods('monte-carlo'),
  fixings('lattice'),
  {
    ...fixings('lattice'),
    method: 'lattice, one side, five Greeks',
    request: (count: number) => ({
      ...requestFor({ ...put, barrier: { type: 'single', upper: 130, monitoring: { count } } }, { type: 'lattice' }),
      greeks: FIVE_GREEKS,
    }),
  },
  fixings('monte-carlo'),
  {
    grows: 'paths',
    method: 'monte-carlo',
    usual: 100_000,
    needs: { time: NOISE * LINEAR, memory: 1 },
    request: (paths: number) => requestFor({ ...put, barrier: corridor }, { type: 'monte-carlo', paths }),
  },
];

/** In a fresh process with a small young generation, where short-lived garbage cannot pass for memory in use. */
const megabytesFor = (request: PriceRequest) =>
  Number(outputOf([process.execPath, '--max-semi-space-size=1', PEAK_MEMORY], JSON.stringify(request)));

function rowFor({ grows, method, usual, needs, request }: (typeof CASES)[number]) {
  const requests = [request(usual), request(10 * usual)];
  // In turns, so that a change in the machine's pace touches both sizes of a round. The first also pays for compiling.
  const rounds = Array.from({ length: ROUNDS }, () => requests.map((sized) => timeToPrice(sized, BUDGET)));
  const [time, tenfoldTime] = requests.map((_, size) => median(rounds.map((round) => round[size])));
  const ratio = median(rounds.map(([small, large]) => large / small));
  const [memory, tenfoldMemory] = requests.map(megabytesFor);
  return {
    usual: `${usual.toLocaleString('en-US')} ${grows}`,
    method,
    ms: time,
    'ms, tenfold': tenfoldTime,
    ratio,
    'at most': needs.time,
    time: verdict(ratio <= needs.time),
    MB: memory,
    'MB, tenfold': tenfoldMemory,
    memory: verdict(tenfoldMemory <= needs.memory * memory + MEMORY_NOISE),
  };
}

export function run(): void {
  printTable('Ten times the periods, fixings and paths', CASES.map(rowFor));
}
