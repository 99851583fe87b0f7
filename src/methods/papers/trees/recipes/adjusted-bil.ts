// Appolloni and Ligori's BIL for digitals, with a barrier on a node and the strike midway between two at maturity, and
// the thesis's correction for the second barrier, which such a mesh cannot hold as well.
import { jumpsAtStrike } from '../../../../contract/payoff.ts';
import type { BarrierOption } from '../../../../contract/shapes.ts';
import type { Valuation } from '../../../method.ts';
import { barrierMesh } from './bil.ts';
import { logStrikeOf } from '../contract.ts';
import { deadLayersAt, layerAt, type MeshSpec, logSpotAt, type TreeMesh, ON_LAYER } from '../mesh.ts';
import { flatBarriers, type ScopeLimit, onePeriod } from '../scope.ts';
import { type TreeRun, treeMethod, valueByInduction } from '../tree.ts';
import { BARRIER_OFF_MESH, meshWarnings } from '../warnings.ts';
import { inductionCost } from '../work.ts';

/** Aligning a strike nearer the barrier than this fraction of a spacing would take over 16 times the steps. */
const NEAREST_STRIKE = 0.75;

const digitalsOnly: ScopeLimit = (timeline) =>
  jumpsAtStrike(timeline) ? undefined : 'It is for digital and asset-or-nothing payoffs, which jump at the strike.';

const europeanOnly: ScopeLimit = ({ exercise }) =>
  exercise === 'european' ? undefined : 'Its correction holds for European exercise only.';

function strikeMesh(timeline: BarrierOption, steps: number): MeshSpec {
  const [interval] = timeline.intervals;
  const { lower, upper, volatility } = interval;
  const barrier = (lower ?? upper)?.start;
  const logStrike = logStrikeOf(timeline);
  const plain = barrierMesh(timeline, interval, steps);
  if (barrier === undefined || logStrike === undefined) return plain;
  const outsideCorridor = lower && upper && (logStrike <= lower.start || logStrike >= upper.start);
  if (outsideCorridor && timeline.knock === 'out') return plain;
  const width = lower && upper ? upper.start - lower.start : Infinity;
  const widest = Math.min(volatility * Math.sqrt(timeline.maturity / steps), width / 3);
  const distance = Math.abs(logStrike - barrier);
  // The strike is then as good as on the barrier, and the two go midway between nodes together.
  if (distance < NEAREST_STRIKE * widest) return { ...plain, anchor: barrier + widest, spacing: widest };
  return { ...plain, anchor: barrier, spacing: distance / (2 * Math.ceil(distance / (2 * widest)) + 1) };
}

const meshSpecs = (timeline: BarrierOption, steps: number): MeshSpec[] => [
  { ...strikeMesh(timeline, steps), branching: 'log-drift' },
];

/** How far the layer that knocks out lies above the upper barrier, in spacings. */
function overshoot(mesh: TreeMesh): number {
  const { upper } = mesh.interval;
  const layers = upper ? deadLayersAt(mesh, 0).high - layerAt(mesh, upper.start, 0) : 0;
  return layers > ON_LAYER ? layers : 0;
}

/**
 * Takes away the overshoot times the price's slope in the upper barrier. The thesis has that slope in closed form for
 * a call whose lower barrier is far away; moving the barrier by one layer gives it for every contract.
 */
function correctedValue(run: TreeRun): Valuation {
  const [mesh] = run.meshes;
  const uncorrected = valueByInduction(run);
  if (overshoot(mesh) === 0) return uncorrected;
  const dead = deadLayersAt(mesh, 0).high;
  // Inwards interpolates, and so errs less, but must leave the spot inside the corridor.
  const move = dead - layerAt(mesh, Math.log(run.timeline.spot), 0) > 1 ? -1 : 1;
  const start = logSpotAt(mesh, dead + move, 0);
  const upper = { start, slope: 0, level: Math.exp(start), outcome: run.timeline.rebate };
  const moved = valueByInduction({
    ...run,
    timeline: { ...run.timeline, intervals: [{ ...run.timeline.intervals[0], upper }] },
    meshes: [{ ...mesh, interval: { ...mesh.interval, upper } }],
  });
  const corrected = (of: keyof Valuation) => uncorrected[of] - overshoot(mesh) * move * (moved[of] - uncorrected[of]);
  return { price: corrected('price'), delta: corrected('delta'), gamma: corrected('gamma'), theta: corrected('theta') };
}

const DIGITALS = 'digital and asset-or-nothing payoffs with a continuously monitored single or double barrier';

export const adjustedBil = treeMethod({
  type: 'adjusted-bil',
  covers: `European and American ${DIGITALS}, in a flat market.`,
  limits: [digitalsOnly, flatBarriers, onePeriod],
  meshSpecs,
});

export const correctedBil = treeMethod({
  type: 'corrected-bil',
  covers: `European ${DIGITALS}, in a flat market.`,
  limits: [digitalsOnly, europeanOnly, flatBarriers, onePeriod],
  meshSpecs,
  value: correctedValue,
  cost: (timeline, meshes) => inductionCost(timeline, meshes) * (overshoot(meshes[0]) > 0 ? 2 : 1),
  warnings: (timeline, meshes) => meshWarnings(timeline, meshes).filter((warning) => warning !== BARRIER_OFF_MESH),
});
