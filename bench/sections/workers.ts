// What a second worker adds, beside the most that the machine gives: two separate services with one worker each.
// `npx tsx bench/sections/workers.ts 0.1` runs this alone, with a tenth of its warming.
import { fileURLToPath } from 'node:url';
import { SERVICE, withServer } from '../http/servers.ts';
import { printTable, verdict } from '../report.ts';
import { median } from '../timing.ts';
import { checkPriced, post } from './books.ts';
import { bookOf } from './portfolio.ts';

const TARGET = 1.7;
const ROUNDS = 5;
/** V8 compiles each thread's code anew, for half a minute, on a core that one worker leaves idle and two do not. */
const WARMING_MILLISECONDS = 32_000;

function workloads() {
  const flat = { spot: 100, volatility: 0.25, rate: 0.03 };
  const closedForms = { ...JSON.parse(bookOf(10_000, { A: flat, B: { ...flat, spot: 101 } })), greeks: undefined };
  const requests = closedForms.positions.map(({ contract }: { contract: object }) => ({ contract, market: flat }));
  return [
    { book: '1,000 barriers on surfaces', route: 'portfolio', body: bookOf(1000) },
    { book: '10,000 closed forms, as a portfolio', route: 'portfolio', body: JSON.stringify(closedForms) },
    { book: '10,000 closed forms, as a batch', route: 'price/batch', body: JSON.stringify({ requests }) },
  ];
}

async function compare([one, other, two]: number[], size: number): Promise<void> {
  const rows = [];
  for (const { book, route, body } of workloads()) {
    const call = (port: number) => post(`http://127.0.0.1:${port}/v1/${route}`, body);
    const timeOn = async (...ports: number[]) =>
      Math.max(...(await Promise.all(ports.map(call))).map(({ milliseconds }) => milliseconds));
    const first = [await call(one), await call(two)];
    checkPriced(first[0].answer);
    if (!first[0].answer.equals(first[1].answer)) throw new Error('The answer depends on the number of workers.');
    for (const ports of [[one, other], [two]]) {
      for (let spent = 0; spent < size * WARMING_MILLISECONDS;) spent += await timeOn(...ports);
    }
    // In turns, so that a change in the machine's pace touches all three.
    const rounds: number[][] = [];
    while (rounds.length < ROUNDS) rounds.push([await timeOn(one), await timeOn(two), await timeOn(one, other)]);
    const [alone, together, apart] = [0, 1, 2].map((at) => median(rounds.map((times) => times[at])));
    rows.push({
      book,
      'one worker, ms': alone,
      'two workers, ms': together,
      'speed-up': alone / together,
      [`target ${TARGET}`]: verdict(alone / together >= TARGET),
      'of two processes': (2 * alone) / apart,
      'on the first call': first[0].milliseconds / first[1].milliseconds,
    });
  }
  printTable('Two workers against one, over HTTP', rows);
}

export function run(size = 1): Promise<void> {
  const serving = (workers: number, use: (port: number) => Promise<void>) =>
    withServer(SERVICE, use, { WORKERS: String(workers), WORK_LIMIT_SECONDS: '100', LOG_LEVEL: 'error' });
  return serving(1, (one) => serving(1, (other) => serving(2, (two) => compare([one, other, two], size))));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await run(Number(process.argv[2] ?? 1));
