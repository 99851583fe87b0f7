// The ADI kernel under a model's coefficients.
import { AdiGrid, implicitnessFor } from '../../../../numerics/pde/adi.ts';
import { HIGH, LOW } from '../../../../numerics/range.ts';
import { timeAfter } from '../mesh/subintervals.ts';
import { HELD_STEPS } from '../one-factor/grid.ts';
import type { GridTerms, KernelGrid } from '../solver.ts';
import { nodeCost } from './cost.ts';
import type { Coefficients } from './dynamics.ts';
import type { FactorMesh } from './factor-mesh.ts';

export function twoFactorGrid(
  coefficients: Coefficients,
  mesh: FactorMesh,
  { subinterval, steps, market, nodes, american, barrierSides: dirichletSides }: GridTerms,
): KernelGrid {
  const [spotNodes, factorNodes] = [nodes.spots.length, mesh.levels.length];
  const adi = AdiGrid.uncleared({ spotNodes, factorNodes, dirichletSides, american });
  const { values, spots, obstacle, lowBoundary, highBoundary, rates, drifts } = adi;
  adi.setStencils(mesh);
  coefficients.fillByFactor(market, mesh.levels, adi);
  for (let i = 0; i < spotNodes; i++) drifts[i] = -market.dividendYield - nodes.speeds[i];
  /** With V_SS = 0 and V_S known, the drift term of the equation is a source. */
  const toSource = (slopes: Float64Array, i: number) => {
    for (let j = 0; j < factorNodes; j++) slopes[j] = slopes[j] * spots[i] * (rates[j] + drifts[i]);
  };
  const implicitness = implicitnessFor(coefficients.factor.correlation);
  const held = nodes.moves ? 1 : coefficients.steady ? Infinity : subinterval.isBrief ? HELD_STEPS : 1;
  let taken = 0;
  const step = (from: number, to: number) => {
    if (taken % held === 0) {
      const until = held === 1 ? to : timeAfter(subinterval, Math.min((taken + held) / steps, 1));
      coefficients.fillBySpot(
        market,
        (from + until) / 2,
        spots,
        adi.volatilities,
        nodes.moves ? undefined : nodes.logSpots,
      );
      adi.prepare(coefficients.peclet);
    }
    taken++;
    if (!(dirichletSides & LOW)) toSource(lowBoundary, 0);
    if (!(dirichletSides & HIGH)) toSource(highBoundary, spotNodes - 1);
    adi.step(from - to, implicitness);
    return nodeCost(factorNodes);
  };
  return { values, spots, obstacle, dirichletSides, lowBoundary, highBoundary, step };
}
