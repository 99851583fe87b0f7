import { jumpsAtStrike } from '../../../contract/payoff.ts';
import type { Warning } from '../../../api/answer.ts';
import type { BarrierOption } from '../../../contract/shapes.ts';
import type { BumpedMethod, BumpedSolution } from '../../greeks/bumped-method.ts';
import type { Valuation } from '../../method.ts';
import { Claim } from './claim.ts';
import { aliveLayers, branchesUnder, type Layout, layMeshes, logSpotAt, type Mesh } from './mesh.ts';
import { rangeObstacle } from './reach.ts';
import { type Limit, withinScope } from './scope.ts';
import { BUMPING, solutionOf } from './solution.ts';
import { solveStage } from './stage.ts';
import { valuationToday } from './today.ts';
import { meshWarnings } from './warnings.ts';
import { inductionCost, Meter, nodeCount, setupCost } from './work.ts';

type TreeType = 'bil' | 'adjusted-bil' | 'corrected-bil' | 'bino-trinomial' | 'crr' | 'extended-binomial' | 'trinomial';

/** One valuation on meshes that are already laid. */
export interface Run {
  /** Perhaps bumped. */
  readonly timeline: BarrierOption;
  readonly meshes: readonly Mesh[];
  readonly meter: Meter;
  readonly feathered: boolean;
}

/** What sets one tree apart from the others. */
export interface Recipe {
  readonly type: TreeType;
  readonly covers: string;
  readonly limits: readonly Limit[];
  /** One for each interval. */
  layouts(timeline: BarrierOption, steps: number): Layout[];
  /** What rules out a timeline within the limits, before its meshes are laid. */
  obstacle?(timeline: BarrierOption, steps: number): string | undefined;
  /** By default, backward induction and BIL's interpolation. */
  readonly value?: (run: Run) => Valuation;
  /** The microseconds of one call of `value`. */
  readonly cost?: (timeline: BarrierOption, meshes: readonly Mesh[]) => number;
  readonly warnings?: (timeline: BarrierOption, meshes: readonly Mesh[]) => Warning[];
  details?(meshes: readonly Mesh[]): BumpedSolution['details'];
}

/** A node takes about 150 bytes, between its rows and its slices. */
const MOST_NODES = 1_000_000;

/** Short of 0, so that a bump cannot make a probability negative. */
const LEAST_BRANCH_SHARE = 0.03;

export function valueByInduction({ timeline, meshes, meter, feathered }: Run): Valuation {
  const claim = new Claim(timeline);
  const { alive } = claim.rollBack((index, ending) => {
    meter.spend(setupCost(timeline, meshes[index]));
    return solveStage({ claim, mesh: meshes[index], market: timeline.intervals[index], ending, feathered }, meter);
  });
  return valuationToday(claim, meshes[0], alive);
}

function meshObstacle(timeline: BarrierOption, mesh: Mesh): string | undefined {
  const { from, to } = mesh.interval;
  const layers = timeline.knock === 'in' ? mesh.reach : aliveLayers(mesh);
  const low = Math.min(logSpotAt(mesh, layers.low, from), logSpotAt(mesh, layers.low, to));
  const high = Math.max(logSpotAt(mesh, layers.high, from), logSpotAt(mesh, layers.high, to));
  const unrepresentable = rangeObstacle({ low, high }, mesh.spacing);
  if (unrepresentable !== undefined) return unrepresentable;
  const { down, middle, up } = branchesUnder(mesh, mesh.interval);
  if (!(Math.min(down, up) > LEAST_BRANCH_SHARE * Math.abs(down + up) && middle > -1e-9)) {
    return 'The drift over one step outruns its branches, which leaves no valid probabilities: ask for more steps.';
  }
  if (-mesh.interval.rate * mesh.timeStep > 10) return 'Values would overflow over such long steps: ask for more.';
  if (nodeCount(timeline, mesh) > MOST_NODES) return 'A period this short or this narrow needs too many nodes.';
  return undefined;
}

/** Whether a barrier, or a jump that can be exercised into, slopes across the layers. */
const crossesLayers = (timeline: BarrierOption, { interval: { lower, upper }, drift }: Mesh): boolean =>
  (drift !== 0 && timeline.exercise === 'american' && jumpsAtStrike(timeline)) ||
  (lower?.slope ?? drift) !== drift ||
  (upper?.slope ?? drift) !== drift;

export function treeMethod(recipe: Recipe): BumpedMethod<TreeType> {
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
      const meshes = layMeshes(timeline, recipe.layouts(timeline, steps));
      const obstacle = meshes.map((mesh) => meshObstacle(timeline, mesh)).find(Boolean);
      if (obstacle !== undefined) return obstacle;
      const feathered = bumps.length > 0 && meshes.some((mesh) => crossesLayers(timeline, mesh));
      const total = cost(timeline, meshes) * (1 + bumps.length + Number(feathered));
      const solve = () => {
        const meter = new Meter(progress, total);
        const base = value({ timeline, meshes, meter, feathered: false });
        const smoothly = (bumped: BarrierOption) => value({ timeline: bumped, meshes, meter, feathered });
        return {
          ...solutionOf({ timeline, bumps }, base, smoothly, feathered ? smoothly(timeline) : base),
          details: recipe.details?.(meshes),
          warnings: warnings(timeline, meshes),
        };
      };
      return { cost: total, solve };
    },
  };
}
