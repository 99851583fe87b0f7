// A short rate moves the price little and smoothly, so one polynomial through a few nodes can stand for all its levels.
import { bisect } from '../../../../numerics/search.ts';
import { dispersionAt, meanAt } from '../../../../numerics/square-root-process.ts';
import type { Dynamics } from './dynamics.ts';

/** The nodes suit the rate's law after this fraction of the life, since the earlier a move, the more it does to the price. */
const TYPICAL_AGE = 1 / 4;

/** The nodes of Gauss's rule for a gamma law: the eigenvalues of its Jacobi matrix, found by counting Sturm's signs. */
function gammaNodes(count: number, mean: number, variance: number): Float64Array {
  const scale = variance / mean;
  const nodesUnder = (level: number) => {
    let under = 0;
    for (let row = 0, pivot = 1; row < count; row++) {
      pivot = mean + 2 * row * scale - level - (row * (variance + (row - 1) * scale ** 2)) / pivot;
      if (pivot < 0) under++;
    }
    return under;
  };
  const max = mean + 4 * count * (scale + Math.sqrt(variance));
  return new Float64Array(count).map((_, j) => bisect((level) => nodesUnder(level) <= j, 0, max, 50).middle);
}

/** In the rate's root. They span the drift of its mean too, and stay apart even if it never moves. */
export function collocationRoots({ maturity, factor, margin }: Dynamics, count: number): Float64Array {
  const mean = meanAt(factor, TYPICAL_AGE * maturity);
  const diffused = dispersionAt(factor, TYPICAL_AGE * maturity) * mean ** 2;
  const variance = diffused + ((mean - factor.today) / 2) ** 2 + (margin / 4) ** 2;
  return gammaNodes(count, (mean + factor.today) / 2 + margin / 10, variance).map(Math.sqrt);
}
