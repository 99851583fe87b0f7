import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { price } from 'corridor-pricer';
import { FIVE_GREEKS, type PriceRequest, timeToPrice } from '../library.ts';
import { pathOption } from '../options.ts';
import { NO_RELEASE, releasedPrice } from '../released.ts';
import { printTable, printTargets } from '../report.ts';
import { median } from '../timing.ts';

const BUDGET = 20;
const ROUNDS = 15;
/** Milliseconds. */
const SLOW = 5;

interface Case {
  readonly id: string;
  readonly request: PriceRequest;
}

interface Timing {
  readonly id: string;
  readonly alone: number;
  readonly withGreeks: number;
}

function readCases(file: string): Case[] {
  const cases = JSON.parse(readFileSync(file, 'utf8'));
  const valid = Array.isArray(cases) && cases.length > 0 && cases.every((row) => row?.id && row.request);
  if (!valid) throw new Error(`${file} must hold a list of {id, request}.`);
  return cases.map(({ id, request }) => ({ id: String(id), request: { ...request, method: { type: 'lattice' } } }));
}

const timingOf = ({ id, request }: Case): Timing => ({
  id,
  alone: timeToPrice({ ...request, greeks: [] }, BUDGET),
  withGreeks: timeToPrice({ ...request, greeks: FIVE_GREEKS }, BUDGET),
});

function summary(family: string, timings: readonly Timing[]) {
  const slowest = timings.reduce((worst, timing) => (timing.withGreeks > worst.withGreeks ? timing : worst));
  return {
    family,
    cases: timings.length,
    'median ms, price': median(timings.map(({ alone }) => alone)),
    'median ms, five Greeks': median(timings.map(({ withGreeks }) => withGreeks)),
    'median ratio': median(timings.map(({ alone, withGreeks }) => withGreeks / alone)),
    'largest ratio': Math.max(...timings.map(({ alone, withGreeks }) => withGreeks / alone)),
    'slowest ms': Math.max(...timings.flatMap(({ alone, withGreeks }) => [alone, withGreeks])),
    'slowest case': slowest.id,
  };
}

/** The median milliseconds over the cases, today and in the release. They take turns, so that both meet one machine. */
function againstRelease(cases: readonly Case[], released: typeof price, terms: Partial<PriceRequest>) {
  const times = cases.map(() => [Infinity, Infinity]);
  for (let round = 0; round < ROUNDS; round++) {
    cases.forEach(({ request }, index) => {
      const asked = { ...request, ...terms };
      // A slow case is far from the median.
      if (round > 0 && Math.min(...times[index]) > SLOW) return;
      [price, released].forEach((pricer, which) => {
        for (let call = 0; call < (round === 0 ? 1 : 2); call++) {
          const start = performance.now();
          pricer(asked);
          times[index][which] = Math.min(times[index][which], performance.now() - start);
        }
      });
    });
  }
  const [today, before] = [0, 1].map((which) => median(times.map((each) => each[which])));
  return { 'median ms': today, 'in the release': before, ratio: today / before };
}

async function printReleaseRatios(cases: readonly Case[]): Promise<void> {
  const released = await releasedPrice();
  if (!released) return console.log(`\n${NO_RELEASE}`);
  const rows = (['auto', 'lattice'] as const).flatMap((type) =>
    [[], FIVE_GREEKS].map((greeks) => ({
      request: `${type}, ${greeks.length > 0 ? 'five Greeks' : 'price alone'}`,
      ...againstRelease(cases, released, { method: { type }, greeks }),
    })),
  );
  printTable('Against the release, which has no bounds on its Greeks; the best of many calls', rows);
  printTargets(
    'Targets against the release',
    rows.map(({ request, ratio }) => ({
      name: request,
      measured: ratio,
      most: request.endsWith('Greeks') ? 1.2 : 1.1,
    })),
  );
}

export async function run(): Promise<void> {
  const file = pathOption('contracts');
  if (file === undefined) {
    console.log('\nSkipped: no reference file. Give a JSON list of {id, request} with --contracts FILE.');
    return;
  }
  const cases = readCases(file);
  // The first round only lets V8 compile the code.
  cases.forEach(timingOf);
  const timings = cases.map(timingOf);
  const familyOf = ({ id }: Timing) => id.split('-')[0];
  const families = [...new Set(timings.map(familyOf))].map((family) => {
    const members = timings.filter((timing) => familyOf(timing) === family);
    return summary(family, members);
  });
  const all = summary('all', timings);
  printTable(`lattice at the default tolerance over ${basename(file)}`, [...families, all]);
  printTargets('Targets on the reference contracts', [
    { name: 'Median ms, price alone', measured: all['median ms, price'], most: 1 },
    { name: 'Median ms, five Greeks', measured: all['median ms, five Greeks'], most: 3 },
    { name: 'Slowest case, ms', measured: all['slowest ms'], most: 250 },
    { name: 'Five Greeks over the price alone, median', measured: all['median ratio'], most: 4 },
  ]);
  await printReleaseRatios(cases);
}
