// Interpolates between factor nodes to today's value of the factor.
import type { LinearPayoff } from '../../../../contract/payoff.ts';
import { locate } from '../../../../numerics/lagrange.ts';
import { factorWeights } from '../../../../numerics/pde/factor-stencil.ts';
import type { PdeSolver } from '../solver.ts';
import type { GridValues } from '../values/grid-values.ts';
import { NO_FACTOR, POINTS, valuationAlongSpot } from '../values/valuation.ts';

function atFactorNode({ spots, values, strikeNode }: GridValues, j: number): GridValues {
  const factorNodes = values.length / spots.length;
  return { spots, values: spots.map((_, i) => values[i * factorNodes + j]), strikeNode };
}

/** `roots` and `root` are the square roots of the factor on its nodes and today. */
export function valuationsAt(roots: Float64Array, root: number, exercise?: LinearPayoff): PdeSolver['valuations'] {
  const cell = locate(roots, root);
  const points = Math.min(POINTS, roots.length);
  const first = Math.min(Math.max(cell + 1 - points / 2, 0), roots.length - points);
  const { value, slope } = factorWeights(roots.subarray(first, first + points), root);
  return (grid, spots) => {
    const sections = Array.from({ length: points }, (_, j) => atFactorNode(grid, first + j));
    return spots.map((spot) => {
      const byNode = sections.map((section) => valuationAlongSpot(section, spot, exercise));
      const sum = (weights: Float64Array, of: 'price' | 'delta' | 'gamma') =>
        byNode.reduce((total, valuation, j) => total + weights[j] * valuation[of], 0);
      const errorIn = (of: 'price' | 'delta' | 'gamma') =>
        Math.abs(byNode.reduce((total, { exerciseErrors }, j) => total + value[j] * exerciseErrors[of], 0));
      const price = sum(value, 'price');
      const exerciseErrors = { price: errorIn('price'), delta: errorIn('delta'), gamma: errorIn('gamma') };
      const [below, above] = byNode.slice(cell - first);
      const { otherSide } = root - roots[cell] < roots[cell + 1] - root ? below : above;
      if (below.exercised && above.exercised) {
        const paid = { price: below.price, delta: below.delta, gamma: 0, perFactor: NO_FACTOR };
        const hidden = exerciseErrors.price + Math.abs(price - below.price);
        return { ...paid, exerciseErrors: { ...exerciseErrors, price: hidden }, otherSide };
      }
      const perFactor = { price: sum(slope, 'price'), delta: sum(slope, 'delta') };
      return { price, delta: sum(value, 'delta'), gamma: sum(value, 'gamma'), perFactor, exerciseErrors, otherSide };
    });
  };
}
