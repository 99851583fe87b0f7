import { readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { FIVE_GREEKS, type PriceRequest, timeToPrice } from '../library.ts';
import { commandLine } from '../options.ts';
import { printTable, printTargets } from '../report.ts';
import { median } from '../timing.ts';

const BUDGET = 20;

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

export function run(): void {
  const given = commandLine().values.contracts;
  if (given === undefined) {
    console.log('\nSkipped: no reference file. Give a JSON list of {id, request} with --contracts FILE.');
    return;
  }
  // npm runs scripts from the package's folder, and notes where it was called.
  const file = resolve(process.env.INIT_CWD ?? '', given);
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
}
