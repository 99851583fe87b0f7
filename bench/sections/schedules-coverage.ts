// The coverage of the lattice's bounds on contracts with many dates, most of which it solves by convolution.
import { sweepCoverage } from '../coverage.ts';
import { randomSchedule } from '../random-schedules.ts';

const seed = Number(process.env.COVERAGE_SEED ?? 2026);
const count = Number(process.env.COVERAGE_CONTRACTS ?? 600);

export function run(): void {
  sweepCoverage({ title: 'Many dates', generator: randomSchedule, seed, count, workLimit: 5e4 });
}
