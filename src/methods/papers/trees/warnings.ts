import { jumpsAtStrike } from '../../../contract/payoff.ts';
import type { Warning } from '../../../api/answer.ts';
import type { BarrierOption } from '../../../contract/shapes.ts';
import { lowerAt, upperAt } from '../../../contract/timeline.ts';
import { logStrikeOf } from './contract.ts';
import { aliveLayers, branchesUnder, deadLayersAt, layerAt, type TreeMesh, ON_LAYER } from './mesh.ts';

/** A level closer than this fraction of a spacing to where it belongs does less harm than the tree's own 1/n error. */
const ALIGNED = 0.05;

/** Rules of thumb for `coarse-mesh`: steps, spacing in log spot, and the relative error in a step's variance. */
export const FEW_STEPS = 10;
const WIDE_SPACING = 0.1;
const VARIANCE_ERROR = 0.01;

const SLOWLY = 'so the error falls only like 1/√steps, and oscillates.';

export const coarseMesh = (reason: string): Warning => ({
  code: 'coarse-mesh',
  message: `${reason} The price may be far off: ask for more steps.`,
});

function coarseness({ maturity }: BarrierOption, mesh: TreeMesh): string | undefined {
  const { interval, spacing, timeStep, steps } = mesh;
  const { down, up } = branchesUnder(mesh, interval);
  const variance = (up + down - (up - down) ** 2) * spacing ** 2;
  if (Math.abs(variance / (interval.volatility ** 2 * timeStep) - 1) > VARIANCE_ERROR) {
    return 'The drift takes up so much of each step that the tree misses the variance by over 1%.';
  }
  if (spacing > WIDE_SPACING) return 'Neighbouring layers are over 10% apart.';
  if (steps < FEW_STEPS && (interval.lower ?? interval.upper)) return `A barrier period has only ${steps} steps.`;
  return maturity < FEW_STEPS * timeStep ? 'The tree has very few steps.' : undefined;
}

/** Whether a barrier that can be reached ever falls short of the layer that stands for it. */
function missesBarrier(mesh: TreeMesh): boolean {
  const { interval, from, domain } = mesh;
  const dead = deadLayersAt(mesh, from);
  return [lowerAt, upperAt].some((levelAt, side) => {
    const [first, last] = [from, interval.to].map((time) => layerAt(mesh, levelAt(interval, time), time));
    if (Math.max(first, last) <= domain.low || Math.min(first, last) >= domain.high) return false;
    return Math.abs(first - (side === 0 ? dead.low : dead.high)) > ALIGNED || Math.abs(last - first) > ALIGNED;
  });
}

/** A jump belongs midway between two nodes at maturity and, if it can be exercised into, on a layer before. */
function missesJump(timeline: BarrierOption, mesh: TreeMesh): boolean {
  const logStrike = logStrikeOf(timeline);
  const atMaturity = mesh.interval.to === timeline.maturity;
  if (!jumpsAtStrike(timeline) || logStrike === undefined) return false;
  const american = timeline.exercise === 'american';
  if (!atMaturity && !american) return false;
  const layer = layerAt(mesh, logStrike, mesh.interval.to);
  const { low, high } = timeline.knock === 'in' ? mesh.domain : aliveLayers(mesh);
  // However near the barrier it is, a strike that can be exercised into decides the price of a spot beside them.
  const margin = american ? ON_LAYER : ALIGNED;
  const earliest = american ? layerAt(mesh, logStrike, mesh.from) : layer;
  if (Math.max(layer, earliest) <= low + margin || Math.min(layer, earliest) >= high - margin) return false;
  const onDeadLayer = layer <= low + ALIGNED || layer >= high - ALIGNED;
  if (mesh.branching === 'trinomial' || earliest !== layer || onDeadLayer) return true;
  return Math.abs(layer - (atMaturity ? 2 * Math.floor(layer / 2) + 1 : Math.round(layer))) > ALIGNED;
}

export const BARRIER_OFF_MESH: Warning = {
  code: 'barrier-off-mesh',
  message: `A barrier lies between two layers of the tree, ${SLOWLY}`,
};

const STRIKE_OFF_MESH: Warning = {
  code: 'strike-off-mesh',
  message: `The payoff jumps at a strike that the tree is not aligned with, ${SLOWLY}`,
};

export function meshWarnings(timeline: BarrierOption, meshes: readonly TreeMesh[]): Warning[] {
  const reason = meshes.map((mesh) => coarseness(timeline, mesh)).find(Boolean);
  return [
    ...(reason === undefined ? [] : [coarseMesh(reason)]),
    ...(meshes.some(missesBarrier) ? [BARRIER_OFF_MESH] : []),
    ...(meshes.some((mesh) => missesJump(timeline, mesh)) ? [STRIKE_OFF_MESH] : []),
  ];
}
