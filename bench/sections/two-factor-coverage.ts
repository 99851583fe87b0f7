// The coverage of the two-factor lattice's bounds under each of its models.
import { sweepCoverage } from '../coverage.ts';
import { randomRequestUnder, TWO_FACTOR_MODELS } from '../random-models.ts';

const seed = Number(process.env.COVERAGE_SEED ?? 2026);
const count = Number(process.env.COVERAGE_CONTRACTS ?? 1000);
const withGreeks = Number(process.env.COVERAGE_WITH_GREEKS ?? 100);
const tighter = Number(process.env.COVERAGE_TIGHTER ?? 10);
const workLimit = Number(process.env.COVERAGE_WORK_LIMIT ?? Infinity);
const models = process.env.COVERAGE_MODELS?.split(',') ?? TWO_FACTOR_MODELS;

export function run(): void {
  for (const model of models) {
    const sweep = { generator: randomRequestUnder(model), seed, tighter, workLimit };
    if (count > 0) sweepCoverage({ ...sweep, title: `The price under ${model}`, count, greeks: [] });
    const greeks = ['delta', 'gamma', 'theta'] as const;
    if (withGreeks > 0) sweepCoverage({ ...sweep, title: `Greeks under ${model}`, count: withGreeks, greeks });
  }
}
