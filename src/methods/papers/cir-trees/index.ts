import { linearPayoff } from '../../../contract/payoff.ts';
import { asBarrierOption, type BarrierOption, hasBarrierLevels } from '../../../contract/shapes.ts';
import type { RateModel } from '../../../market/schema.ts';
import type { BumpedMethod, BumpedSolution, BumpedTask } from '../../greeks/bumped-method.ts';
import { bivariateTree } from './bivariate.ts';
import { bivariateDoubts, type Doubts, rootTreeDoubts } from './doubts.ts';
import { solveWithGreeks, treeCount } from './greeks.ts';
import { hstTree } from './hst.ts';
import { type Claim, rollBack, type Setting, type Tree } from './tree.ts';
import { weiTree } from './wei.ts';

type TreeType = 'bivariate-tree' | 'wei' | 'hst';

interface Recipe {
  readonly type: TreeType;
  readonly treeOf: (setting: Setting) => Tree;
  readonly doubts: Doubts;
  /** Whether it works on two independent factors, which a perfect correlation does not leave. Its doubts cost a tree. */
  readonly decorrelates: boolean;
  /** Microseconds a node. */
  readonly nodeCost: number;
}

/** Two steps of the tree then fill 256 MB. */
const MOST_STEPS = 3990;

/** Beyond this σ√(steps × maturity), the spots of the outer nodes overflow. */
const WIDEST_TREE = 200;

/** Below this, neighbouring nodes have the same rate to rounding. */
const SMALLEST_RATE_VOLATILITY = 1e-6;

const ROW_COST = 0.15;

const nodeCount = (steps: number): number => (steps * (steps + 1) * (2 * steps + 1)) / 6;

function obstacleTo(
  { decorrelates }: Recipe,
  timeline: BarrierOption,
  rateModel: RateModel,
  steps: number,
): string | undefined {
  const { intervals, maturity } = timeline;
  if (hasBarrierLevels(timeline) || timeline.knock === 'in') return 'It prices no barriers.';
  if (intervals.length > 1) return 'It needs a constant volatility and dividend yield.';
  if (rateModel.volatility < SMALLEST_RATE_VOLATILITY) {
    return `It needs a rate volatility of at least ${SMALLEST_RATE_VOLATILITY}.`;
  }
  if (decorrelates && Math.abs(rateModel.correlation) === 1) return 'It needs a correlation strictly between -1 and 1.';
  if (steps > MOST_STEPS) return `It takes at most ${MOST_STEPS} steps, since memory grows with their square.`;
  if (intervals[0].volatility * Math.sqrt(steps * maturity) > WIDEST_TREE) {
    return 'With this volatility and maturity its outer nodes overflow; it needs fewer steps.';
  }
  return undefined;
}

function solve(
  { treeOf, doubts }: Recipe,
  task: BumpedTask<TreeType, BarrierOption>,
  model: RateModel,
  trees: number,
): BumpedSolution {
  const { spot, maturity, intervals, payoff, exercise } = task.timeline;
  const [{ volatility, dividendYield, rate }, { steps }] = [intervals[0], task.options];
  const setting: Setting = { spot, volatility, dividendYield, rate, model, steps, years: maturity / steps };
  let nodesDone = 0;
  const report = (nodes: number) => {
    task.progress(Math.min(1, (nodesDone += nodes) / (trees * nodeCount(steps + 1))));
  };
  const roll = (at: Setting, claim: Claim) => rollBack(treeOf(at), at, claim, report);
  const contract = { piece: linearPayoff(payoff), american: exercise === 'american' };
  const strike = payoff.type === 'cash' ? undefined : payoff.strike;
  const solution = solveWithGreeks({ setting, strike, treeOf, priceOf: (at) => roll(at, contract) }, task);
  const doubt = doubts(setting, contract, roll);
  return { ...solution, warnings: doubt ? [doubt] : [] };
}

const cirTreeMethod = (recipe: Recipe): BumpedMethod<TreeType> => ({
  type: recipe.type,
  covers: 'European and American contracts without a barrier, under a CIR rate, with constant volatility and yield.',
  bumping: () => ({ fraction: 0.05 }),
  prepare(task) {
    const [{ model }, { steps }] = [task.timeline, task.options];
    if (model.type !== 'cir') return 'It needs market.rateModel.';
    const timeline = asBarrierOption(task.timeline);
    if (typeof timeline === 'string') return timeline;
    const trees = treeCount(task) + (recipe.decorrelates ? 1 : 0);
    const cost = trees * (20 + recipe.nodeCost * nodeCount(steps) + (ROW_COST * steps ** 2) / 2);
    return (
      obstacleTo(recipe, timeline, model, steps) ?? {
        cost,
        solve: () => solve(recipe, { ...task, timeline }, model, trees),
      }
    );
  },
});

export const cirTreeMethods: readonly BumpedMethod[] = [
  cirTreeMethod({
    type: 'bivariate-tree',
    treeOf: bivariateTree,
    doubts: bivariateDoubts,
    decorrelates: false,
    nodeCost: 0.003,
  }),
  cirTreeMethod({ type: 'wei', treeOf: weiTree, doubts: rootTreeDoubts, decorrelates: true, nodeCost: 0.002 }),
  cirTreeMethod({ type: 'hst', treeOf: hstTree, doubts: rootTreeDoubts, decorrelates: true, nodeCost: 0.016 }),
];
