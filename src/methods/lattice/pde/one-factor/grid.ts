// The TR-BDF2 kernel under a local volatility.
import type { Surface } from '../../../../market/smile/surface.ts';
import { trBdf2Arrays } from '../../../../numerics/pde/tr-bdf2.ts';
import { HIGH, LOW } from '../../../../numerics/range.ts';
import type { GridTerms, KernelGrid } from '../solver.ts';

/** Microseconds for one node in one step: to look up its local variance, and for each linear system. From the bench. */
export const nodeCost = (systems: number): number => 0.02 + 0.01 * systems;

// Shared, since only one grid is open at a time.
const [lowBoundary, highBoundary] = [new Float64Array(1), new Float64Array(1)];

export function localVolatilityGrid(surface: Surface, { subinterval, market, nodes, american }: GridTerms): KernelGrid {
  const { exports, values, spots, drifts, variances, obstacle } = trBdf2Arrays(nodes.spots.length);
  for (let i = 0; i < drifts.length; i++) drifts[i] = market.rate - market.dividendYield - nodes.speeds[i];
  const logSpots = nodes.moves ? nodes.logSpots.slice() : nodes.logSpots;
  let prepared = false;
  const step = (from: number, to: number) => {
    const middle = (from + to) / 2;
    if (nodes.moves) {
      const elapsed = middle - (subinterval.from + subinterval.to) / 2;
      for (let i = 0; i < logSpots.length; i++) logSpots[i] = nodes.logSpots[i] + nodes.speeds[i] * elapsed;
    }
    if (nodes.moves || !prepared) exports.prepare();
    prepared = true;
    surface.localVariances(middle, logSpots, variances);
    return nodeCost(exports.step(from - to, market.rate, lowBoundary[0], highBoundary[0], american));
  };
  return { values, spots, obstacle, dirichletSides: LOW | HIGH, lowBoundary, highBoundary, step };
}
