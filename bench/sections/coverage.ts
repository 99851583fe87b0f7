// How often the bounds on a price and its Greeks hold, by the judge of the long tests, on as many trades as one likes.
import { FIGURES } from '../../test/bounds/figures.ts';
import type { Verdict } from '../../test/bounds/judge.ts';
import { runSweep, tally } from '../../test/bounds/sweep.ts';
import { SWEEPS } from '../../test/bounds/sweeps.ts';
import { printTable, printTargets } from '../report.ts';
import { median } from '../timing.ts';

const seed = Number(process.env.COVERAGE_SEED ?? 2026);
/** Times as many trades as the long tests draw. */
const size = Number(process.env.COVERAGE_SIZE ?? 10);
const names = process.env.COVERAGE_SWEEPS?.split(',') ?? Object.keys(SWEEPS);

const TARGETS = { price: 99.9, greek: 99.5 };

function summary(verdicts: readonly Verdict[], figure) {
  const sharp = verdicts.filter(
    (each) => each.figure === figure && each.error > 0 && each.truth.uncertainty < each.bound / 3,
  );
  const { judged, missed, loose } = tally(verdicts, figure);
  const slack = median(sharp.map(({ bound, error }) => bound / error)) ?? '';
  return { figure, judged, missed, 'warned or wide': loose, 'median bound / error': slack };
}

function printSweep(name: string) {
  if (!(name in SWEEPS)) throw new Error(`COVERAGE_SWEEPS takes ${Object.keys(SWEEPS).join(', ')}, not ${name}.`);
  const count = Math.ceil(size * SWEEPS[name].count);
  const { verdicts, refused } = runSweep({ ...SWEEPS[name], seed, count });
  const rows = FIGURES.map((figure) => summary(verdicts, figure));
  printTable(`${name}: ${count} trades of seed ${seed}, ${refused.length} refused`, rows);
  for (const { id, message } of refused) console.log(`Refused ${id}: ${message}`);
  for (const miss of verdicts.filter(({ missed }) => missed)) console.log(`Missed: ${JSON.stringify(miss)}`);
  return rows;
}

export function run(): void {
  const rows = names.flatMap(printSweep);
  const total = (figure, column) => rows.reduce((sum, row) => sum + (row.figure === figure ? row[column] : 0), 0);
  printTargets(
    'Bounds that hold, in % of those judged',
    FIGURES.map((figure) => ({
      name: figure,
      measured: Math.floor(1000 * (1 - total(figure, 'missed') / total(figure, 'judged'))) / 10,
      least: figure === 'price' ? TARGETS.price : TARGETS.greek,
    })),
  );
}
