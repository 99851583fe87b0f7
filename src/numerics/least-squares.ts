// Levenberg and Marquardt's method for a few unknowns of about unit size, with derivatives by differences.
import { Skyline } from './skyline.ts';

const DIFFERENCE = 1e-6;
const LONGEST_STEP = 1;
/** Far shorter than a fit needs, so that the result moves smoothly with its data and can be bumped. */
const SHORTEST_STEP = 1e-7;
const MAX_ROUNDS = 80;

const dot = (one: Float64Array, other: Float64Array): number =>
  one.reduce((sum, value, at) => sum + value * other[at], 0);

/** The Gauss-Newton step, shortened and turned towards the gradient by `damping`. */
function stepOf(columns: readonly Float64Array[], residuals: Float64Array, damping: number): Float64Array {
  const normal = new Skyline(columns.map(() => 0));
  const size = columns.reduce((sum, column) => sum + dot(column, column), 0);
  columns.forEach((column, row) => {
    for (let other = 0; other <= row; other++) {
      normal.entries[normal.origins[row] + other] = dot(column, columns[other]) + (other === row ? damping * size : 0);
    }
  });
  const step = Float64Array.from(columns, (column) => -dot(column, residuals));
  normal.solve(step);
  const longest = Math.max(...step.map(Math.abs), LONGEST_STEP);
  return step.map((move) => (move * LONGEST_STEP) / longest);
}

/** The unknowns, reached from `start`, at which the sum of the squared residuals is least. */
export function leastSquares(residualsAt: (unknowns: Float64Array) => Float64Array, start: Float64Array): Float64Array {
  let [unknowns, residuals, damping] = [start, residualsAt(start), 1e-3];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const columns = Array.from(unknowns, (value, at) =>
      residualsAt(unknowns.with(at, value + DIFFERENCE)).map((moved, row) => (moved - residuals[row]) / DIFFERENCE),
    );
    for (; ; damping *= 10) {
      const step = stepOf(columns, residuals, damping);
      if (!step.some((move) => Math.abs(move) > SHORTEST_STEP)) return unknowns;
      const tried = unknowns.map((value, at) => value + step[at]);
      const left = residualsAt(tried);
      if (!(dot(left, left) < dot(residuals, residuals))) continue;
      [unknowns, residuals, damping] = [tried, left, Math.max(damping / 10, 1e-12)];
      break;
    }
  }
  return unknowns;
}
