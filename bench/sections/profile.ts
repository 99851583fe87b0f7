import { Session } from 'node:inspector/promises';
import { staysWithin } from '../ladders.ts';
import { errorOf, measure, priceAlone, timeToPrice, type Trade } from '../library.ts';
import { BARRIER_RACES } from '../quantlib/races.ts';
import { printTable } from '../report.ts';
import { SIXTEEN_STEP_PUT } from './papers.ts';

/** A sample goes to the first part that matches its file and function. */
const PARTS = Object.entries({
  kernel: /^wasm:|js-to-wasm/,
  'onto and off grids':
    /trinomial\/(grid\/(project|pieces|strike)|values\/(value-function|shapes))|numerics\/(lagrange|gauss)/,
  'rest of the lattice': /methods\/lattice/,
  'request and answer': /src\/(contract|input|market|pricing)|zod/,
  'collector and other': /./,
});

async function sharesOf(work: () => unknown) {
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.setSamplingInterval', { interval: 200 });
  await session.post('Profiler.start');
  work();
  const { nodes } = (await session.post('Profiler.stop')).profile;
  session.disconnect();
  const hits = PARTS.map(() => 0);
  for (const { callFrame, hitCount = 0 } of nodes) {
    hits[PARTS.findIndex(([, pattern]) => pattern.test(`${callFrame.url} ${callFrame.functionName}`))] += hitCount;
  }
  const total = hits.reduce((sum, count) => sum + count);
  return Object.fromEntries(PARTS.map(([part], index) => [part, `${Math.round((100 * hits[index]) / total)}%`]));
}

/** The time if the error only had to be small, and not be shown to be: at the loosest tolerance that stays within. */
function timeWithoutProof(trade: Trade, within: number): number | undefined {
  const methods = [1000, 300, 100, 30, 10, 3, 1].map(
    (times) => ({ type: 'lattice', tolerance: times * within }) as const,
  );
  const rungs = methods.map((method) => ({ method, error: errorOf(trade, method) }));
  const loosest = staysWithin(rungs, within);
  return loosest && measure(trade, loosest.method, 600).ms;
}

export async function run(): Promise<void> {
  const rows = [];
  for (const { trade, within } of [...BARRIER_RACES, { trade: SIXTEEN_STEP_PUT, within: 1e-4 }]) {
    const request = priceAlone(trade, { type: 'lattice', tolerance: within });
    rows.push({
      work: trade.name,
      ms: timeToPrice(request, 2000),
      'ms without the proof': timeWithoutProof(trade, within) ?? '',
      ...(await sharesOf(() => timeToPrice(request, 1000))),
    });
  }
  printTable("Where the lattice's time goes", rows);
}
