// The ADI kernel under a model's coefficients.
import { isMonitored } from '../../../../contract/states.ts';
import type { Timeline } from '../../../../contract/timeline.ts';
import { paysDividend } from '../../../../market/interval.ts';
import { AdiGrid } from '../../../../numerics/pde/adi.ts';
import { HIGH, LOW } from '../../../../numerics/range.ts';
import type { GridTerms, KernelGrid } from '../solver.ts';
import { nodeCost } from './cost.ts';
import type { Coefficients } from './dynamics.ts';
import type { FactorMesh } from './factor-mesh.ts';

/** The sides from which to sweep for exercise. Only a plain vanilla's region is sure to be one piece that reaches one. */
export function exerciseSidesOf({ payoff, intervals, states: [holding] }: Timeline): number {
  const plain =
    !isMonitored(holding) &&
    intervals.every((each) => !paysDividend(each) && Math.min(each.rate, each.dividendYield) >= 0);
  if (payoff.type !== 'vanilla' || !plain) return LOW | HIGH;
  return payoff.option === 'put' ? LOW : HIGH;
}

export function twoFactorGrid(
  coefficients: Coefficients,
  mesh: FactorMesh,
  exerciseSides: number,
  { market, nodes, barrierSides: dirichletSides }: GridTerms,
): KernelGrid {
  const [spotNodes, factorNodes] = [nodes.spots.length, mesh.levels.length];
  const adi = new AdiGrid({ spotNodes, factorNodes, dirichletSides, exerciseSides });
  const { values, spots, obstacle, lowBoundary, highBoundary, rates, drifts } = adi;
  adi.setStencils(mesh);
  coefficients.fillByFactor(market, mesh.levels, adi);
  nodes.speeds.forEach((speed, i) => (drifts[i] = -market.dividendYield - speed));
  /** With V_SS = 0 and V_S known, the drift term of the equation is a source. */
  const toSource = (slopes: Float64Array, i: number) => {
    for (let j = 0; j < factorNodes; j++) slopes[j] = slopes[j] * spots[i] * (rates[j] + drifts[i]);
  };
  let prepared = false;
  const step = (from: number, to: number) => {
    if (nodes.moves || !coefficients.steady || !prepared) {
      coefficients.fillBySpot(market, (from + to) / 2, spots, adi.volatilities);
      adi.prepare(coefficients.peclet);
    }
    prepared = true;
    if (!(dirichletSides & LOW)) toSource(lowBoundary, 0);
    if (!(dirichletSides & HIGH)) toSource(highBoundary, spotNodes - 1);
    adi.step(from - to);
    return nodeCost(factorNodes);
  };
  return { values, spots, obstacle, dirichletSides, lowBoundary, highBoundary, step };
}
