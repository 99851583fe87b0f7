import { jumpsAtStrike } from '../../../contract/payoff.ts';
import type { Warning } from '../../../api/answer.ts';
import type { BarrierOption } from '../../../contract/shapes.ts';
import type { BumpedMethod, BumpedSolution } from '../../greeks/bumped-method.ts';
import type { Valuation } from '../../method.ts';
import { TreeContract } from './contract.ts';
import { aliveLayers, branchesUnder, type MeshSpec, buildMeshes, logSpotAt, type TreeMesh } from './mesh.ts';
import { rangeObstacle } from './domain.ts';
import { type ScopeLimit, withinScope } from './scope.ts';
import { BUMPING, solutionOf } from './solution.ts';
import { solvePeriod } from './period.ts';
import { valuationToday } from './today.ts';
import { meshWarnings } from './warnings.ts';
import { inductionCost, Meter, nodeCount, setupCost } from './work.ts';

type TreeType = 'bil' | 'adjusted-bil' | 'corrected-bil' | 'bino-trinomial' | 'crr' | 'extended-binomial' | 'trinomial';

/** One valuation on given meshes. */
export interface TreeRun {
  /** Perhaps bumped. */
  readonly timeline: BarrierOption;
  readonly meshes: readonly TreeMesh[];
  readonly meter: Meter;
  readonly smoothed: boolean;
}

/** What sets one tree apart from the others. */
export interface TreeRecipe {
  readonly type: TreeType;
  readonly covers: string;
  readonly limits: readonly ScopeLimit[];
  /** One for each interval. */
  meshSpecs(timeline: BarrierOption, steps: number): MeshSpec[];
  /** What rules out a timeline within the limits, before its meshes are built. */
  obstacle?(timeline: BarrierOption, steps: number): string | undefined;
  /** By default, backward induction and BIL's interpolation. */
  readonly value?: (run: TreeRun) => Valuation;
  /** The microseconds of one call of `value`. */
  readonly cost?: (timeline: BarrierOption, meshes: readonly TreeMesh[]) => number;
  readonly warnings?: (timeline: BarrierOption, meshes: readonly TreeMesh[]) => Warning[];
  details?(meshes: readonly TreeMesh[]): BumpedSolution['details'];
}

/** Caps the memory: a node takes about 150 bytes, between the kernel and its slices. */
const MAX_NODES = 1_000_000;

/** A margin on the up and down probabilities, so that a bump cannot make one negative. */
const MIN_BRANCH_PROBABILITY = 0.03;

export function valueByInduction({ timeline, meshes, meter, smoothed }: TreeRun): Valuation {
  const contract = new TreeContract(timeline);
  const { alive } = contract.rollBack((index, terminal) => {
    meter.spend(setupCost(timeline, meshes[index]));
    return solvePeriod({ contract, mesh: meshes[index], market: timeline.intervals[index], terminal, smoothed }, meter);
  });
  return valuationToday(contract, meshes[0], alive);
}

function meshObstacle(timeline: BarrierOption, mesh: TreeMesh): string | undefined {
  const { from, to } = mesh.interval;
  const layers = timeline.knock === 'in' ? mesh.domain : aliveLayers(mesh);
  const low = Math.min(logSpotAt(mesh, layers.low, from), logSpotAt(mesh, layers.low, to));
  const high = Math.max(logSpotAt(mesh, layers.high, from), logSpotAt(mesh, layers.high, to));
  const unrepresentable = rangeObstacle({ low, high }, mesh.spacing);
  if (unrepresentable !== undefined) return unrepresentable;
  const { down, middle, up } = branchesUnder(mesh, mesh.interval);
  if (!(Math.min(down, up) > MIN_BRANCH_PROBABILITY * Math.abs(down + up) && middle > -1e-9)) {
    return 'The drift over one step outruns its branches, which leaves no valid probabilities: ask for more steps.';
  }
  if (-mesh.interval.rate * mesh.timeStep > 10) return 'Values would overflow over such long steps: ask for more.';
  if (nodeCount(timeline, mesh) > MAX_NODES) return 'A period this short or this narrow needs too many nodes.';
  return undefined;
}

/** Whether a barrier, or a jump that can be exercised into, slopes across the layers. */
const crossesLayers = (timeline: BarrierOption, { interval: { lower, upper }, drift }: TreeMesh): boolean =>
  (drift !== 0 && timeline.exercise === 'american' && jumpsAtStrike(timeline)) ||
  (lower?.slope ?? drift) !== drift ||
  (upper?.slope ?? drift) !== drift;

export function treeMethod(recipe: TreeRecipe): BumpedMethod<TreeType> {
  const { type, covers, limits, value = valueByInduction, cost = inductionCost, warnings = meshWarnings } = recipe;
  return {
    type,
    covers,
    bumping: () => BUMPING,
    prepare({ timeline: whole, options: { steps }, bumps, progress }) {
      const timeline = withinScope(whole, limits);
      if (typeof timeline === 'string') return timeline;
      const ruledOut = recipe.obstacle?.(timeline, steps);
      if (ruledOut !== undefined) return ruledOut;
      const meshes = buildMeshes(timeline, recipe.meshSpecs(timeline, steps));
      const obstacle = meshes.map((mesh) => meshObstacle(timeline, mesh)).find(Boolean);
      if (obstacle !== undefined) return obstacle;
      const smoothed = bumps.length > 0 && meshes.some((mesh) => crossesLayers(timeline, mesh));
      const total = cost(timeline, meshes) * (1 + bumps.length + Number(smoothed));
      const solve = () => {
        const meter = new Meter(progress, total);
        const base = value({ timeline, meshes, meter, smoothed: false });
        const smoothly = (bumped: BarrierOption) => value({ timeline: bumped, meshes, meter, smoothed });
        return {
          ...solutionOf({ timeline, bumps }, base, smoothly, smoothed ? smoothly(timeline) : base),
          details: recipe.details?.(meshes),
          warnings: warnings(timeline, meshes),
        };
      };
      return { cost: total, solve };
    },
  };
}
