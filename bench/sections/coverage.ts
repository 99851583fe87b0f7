// The coverage of the lattice's bounds under a constant rate. A truth for the Greeks costs far more, so they get fewer.
import { sweepCoverage } from '../coverage.ts';
import { randomRequest } from '../random-contracts.ts';

const seed = Number(process.env.COVERAGE_SEED ?? 2026);
const count = Number(process.env.COVERAGE_CONTRACTS ?? 3600);
const workLimit = Number(process.env.COVERAGE_WORK_LIMIT ?? 1e5);

export function run(): void {
  const sweep = { generator: randomRequest, seed, workLimit };
  sweepCoverage({ ...sweep, title: 'The price alone', count, greeks: [] });
  sweepCoverage({ ...sweep, title: 'All eight Greeks', count: Math.ceil(count / 3) });
}
