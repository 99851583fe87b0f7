// How often the lattice's errorEstimate covers its true error, and by how much, on seeded random contracts.
import { price, Refusal } from '../../src/pricing/index.ts';
import { randomRequest } from '../random-contracts.ts';
import { printTable, verdict } from '../report.ts';
import { median } from '../timing.ts';

const SEED = Number(process.env.COVERAGE_SEED ?? 2026);
const CONTRACTS = Number(process.env.COVERAGE_CONTRACTS ?? 6000);
const TIGHTER = 100;
const TARGET = 0.999;

/** The series where there is one; otherwise the lattice at a far tighter tolerance. */
function truthOf(request, tolerance) {
  try {
    return price({ ...request, method: { type: 'analytic' } });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return price({ ...request, method: { type: 'lattice', tolerance: tolerance / TIGHTER } });
  }
}

function trial(index) {
  const { kind, request: terms } = randomRequest(SEED, index);
  const request = { ...terms, greeks: [] };
  const start = performance.now();
  const answer = price({ ...request, method: { type: 'lattice' } });
  const milliseconds = performance.now() - start;
  const { tolerance } = answer.method;
  const error = Math.abs(answer.price - truthOf(request, tolerance).price);
  return {
    index,
    kind,
    exercise: terms.contract.exercise,
    milliseconds,
    error,
    bound: answer.errorEstimate,
    tolerance,
  };
}

function summary(contracts, trials) {
  const covered = trials.filter(({ error, bound }) => error <= bound).length;
  return {
    contracts,
    count: trials.length,
    'bound holds': `${((100 * covered) / trials.length).toFixed(2)}%`,
    'median bound / error': median(trials.map(({ error, bound }) => bound / error)),
    'worst error / tolerance': Math.max(...trials.map(({ error, tolerance }) => error / tolerance)),
    'tolerance not met': trials.filter(({ bound, tolerance }) => bound > tolerance).length,
    'median ms': median(trials.map(({ milliseconds }) => milliseconds)),
    'slowest ms': Math.max(...trials.map(({ milliseconds }) => milliseconds)),
  };
}

export function run(): void {
  const trials = Array.from({ length: CONTRACTS }, (_, index) => trial(index));
  printTable(`The lattice's error bound at the default tolerance, seed ${SEED}`, [
    ...['european', 'bermudan', 'american'].map((style) =>
      summary(
        style,
        trials.filter(({ exercise }) => exercise === style),
      ),
    ),
    summary(
      'hard inputs among these',
      trials.filter(({ kind }) => kind !== 'ordinary'),
    ),
    summary('all', trials),
  ]);
  const missed = trials.filter(({ error, bound }) => error > bound);
  for (const { index, error, bound } of missed)
    console.log(`Contract ${index} errs by ${error / bound} times its bound.`);
  console.log(`\nCoverage of ${100 * TARGET}%: ${verdict(missed.length <= (1 - TARGET) * CONTRACTS)}`);
}
