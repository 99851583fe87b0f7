// Dai and Lyuu's bino-trinomial tree: BIL's mesh, joined to the spot by one longer step with three branches.
import type { Warning } from '../../../../api/answer.ts';
import type { BarrierOption } from '../../../../contract/shapes.ts';
import { type StateInterval, lowerAt, upperAt } from '../../../../contract/timeline.ts';
import { driftOf } from '../../../../market/interval.ts';
import type { Valuation } from '../../../method.ts';
import { barrierMesh } from './bil.ts';
import { TreeContract } from '../contract.ts';
import { deadLayersAt, layerAt, logSpotAt, type TreeMesh, wholeSteps } from '../mesh.ts';
import { flatBarriers, onePeriod } from '../scope.ts';
import { solvePeriod } from '../period.ts';
import { valuationToday } from '../today.ts';
import { type TreeRun, treeMethod } from '../tree.ts';
import { meshWarnings } from '../warnings.ts';

const NEAR_BARRIER: Warning = {
  code: 'near-barrier',
  message:
    'The spot is so near a barrier that the first step jumps over it and misses hits along the way. ' +
    'The price can be many times the true one: use bil, or more steps.',
};

/** The mean log spot after the first step, in layers. */
function meanLayer(spot: number, mesh: TreeMesh, market: StateInterval): number {
  return layerAt(mesh, Math.log(spot) + driftOf(market) * mesh.from, mesh.from);
}

/** The node nearest the unbumped mean. The other two branches go to its neighbours, two layers away. */
function middleLayer(spot: number, mesh: TreeMesh): number {
  const parity = mesh.steps % 2;
  return 2 * Math.round((meanLayer(spot, mesh, mesh.interval) - parity) / 2) + parity;
}

function value({ timeline, meshes: [mesh], meter }: TreeRun): Valuation {
  const contract = new TreeContract(timeline);
  const market = timeline.intervals[0];
  const terminal = contract.atMaturity();
  const slices = solvePeriod({ contract, mesh, market, terminal }, meter);
  const afterFirstStep = contract.before({ ...market, from: mesh.from }, slices, terminal);
  const middle = middleLayer(timeline.spot, mesh);
  const [below, level, above] = [middle - 2, middle, middle + 2].map((layer) => {
    const logSpot = logSpotAt(mesh, layer, mesh.from);
    // An American knock-out is exercised at the barrier, not beyond it.
    const stopped = Math.min(Math.max(logSpot, lowerAt(market, 0)), upperAt(market, 0));
    return afterFirstStep.alive(contract.knocksIn ? logSpot : stopped);
  });
  // The branches match the mean and the variance of the log spot.
  const mean = meanLayer(timeline.spot, mesh, market) - middle;
  const meanSquare = (market.volatility ** 2 * mesh.from) / mesh.spacing ** 2 + mean ** 2;
  const expected = level + (mean * (above - below)) / 4 + (meanSquare * (above - 2 * level + below)) / 8;
  // Three branches are too few for a good gamma, so the slopes are those of the nodes, one step from now.
  return { ...valuationToday(contract, mesh, slices.alive), price: Math.exp(-market.rate * mesh.from) * expected };
}

function warnings(timeline: BarrierOption, meshes: readonly TreeMesh[]): Warning[] {
  const middle = middleLayer(timeline.spot, meshes[0]);
  const dead = deadLayersAt(meshes[0], 0);
  const near = middle - 2 < dead.low || middle + 2 > dead.high;
  return [...(near ? [NEAR_BARRIER] : []), ...meshWarnings(timeline, meshes)];
}

export const binoTrinomial = treeMethod({
  type: 'bino-trinomial',
  covers: 'European and American contracts with a continuously monitored single or double barrier, in a flat market.',
  limits: [flatBarriers, onePeriod],
  meshSpecs(timeline, steps) {
    const [interval] = timeline.intervals;
    const spec = barrierMesh(timeline, interval, steps);
    const timeStep = (spec.spacing / interval.volatility) ** 2;
    return [{ ...spec, from: interval.to - (wholeSteps(interval.to, timeStep) - 1) * timeStep }];
  },
  value,
  warnings,
});
