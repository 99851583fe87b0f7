import { linearPiece } from '../../contract/payoff.ts';
import { hasBarrier, type Timeline } from '../../contract/timeline.ts';
import type { Method, Task } from '../method.ts';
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

function obstacleTo({ decorrelates }: Recipe, timeline: Timeline, steps: number): string | undefined {
  const { rateModel, intervals, maturity } = timeline;
  if (!rateModel) return 'It needs market.rateModel.';
  if (hasBarrier(timeline) || timeline.knock === 'in') return 'It prices no barriers.';
  if (timeline.exercise === 'bermudan') return 'It prices European and American exercise only.';
  if (intervals.some(({ dividend }) => dividend > 0)) return 'It takes no cash dividends.';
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

function settingOf({
  timeline: { spot, maturity, intervals, rateModel },
  options: { steps },
}: Task<TreeType>): Setting {
  if (!rateModel) throw new Error('A CIR tree was given no rate model.');
  const { volatility, dividendYield, rate } = intervals[0];
  return { spot, volatility, dividendYield, rate, model: rateModel, steps, years: maturity / steps };
}

function cirTreeMethod(recipe: Recipe): Method<TreeType> {
  const { type, treeOf, doubts, decorrelates, nodeCost } = recipe;
  const treesFor = (task: Task) => treeCount(task) + (decorrelates ? 1 : 0);
  return {
    type,
    covers: 'European and American contracts without a barrier, under a CIR rate, with constant volatility and yield.',
    relativeBump: 0.05,
    obstacle: (timeline, { steps }) => obstacleTo(recipe, timeline, steps),
    cost(task) {
      const { steps } = task.options;
      return treesFor(task) * (20 + nodeCost * nodeCount(steps) + (ROW_COST * steps ** 2) / 2);
    },
    solve(task) {
      const { payoff, exercise } = task.timeline;
      const setting = settingOf(task);
      const allNodes = treesFor(task) * nodeCount(setting.steps + 1);
      let nodesDone = 0;
      const report = (nodes: number) => {
        task.progress(Math.min(1, (nodesDone += nodes) / allNodes));
      };
      const roll = (at: Setting, claim: Claim) => rollBack(treeOf(at), at, claim, report);
      const contract = { piece: linearPiece(payoff), american: exercise === 'american' };
      const strike = payoff.type === 'cash' ? undefined : payoff.strike;
      const solution = solveWithGreeks({ setting, strike, treeOf, priceOf: (at) => roll(at, contract) }, task);
      const doubt = doubts(setting, contract, roll);
      return { ...solution, warnings: doubt ? [doubt] : [] };
    },
  };
}

export const cirTreeMethods: readonly Method[] = [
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
