// Two-factor binomial trees for dS/S = (r − q)dt + σ dW with the CIR rate dr = κ(θ − r)dt + σr√r dZ, by backward
// induction. Each matches the local means and covariances to first order in the step. Appolloni's thesis, chapter 4.
import { linearPayoff } from '../../../contract/payoff.ts';
import { asBarrierOption, type BarrierOption, hasBarrierLevels } from '../../../contract/shapes.ts';
import type { RateModel } from '../../../market/models/cir.ts';
import type { BumpedMethod, BumpedTask } from '../../greeks/bumped-method.ts';
import { bivariateTree } from './bivariate.ts';
import { checkBivariate, type ConvergenceCheck, checkRootTree } from './checks.ts';
import { solveWithGreeks, treeCount } from './greeks.ts';
import { hstTree } from './hst.ts';
import { type CirContract, rollBack, type CirInputs, type CirTree } from './tree.ts';
import { weiTree } from './wei.ts';

type CirTreeType = 'bivariate-tree' | 'wei' | 'hst';

interface CirRecipe {
  readonly type: CirTreeType;
  readonly treeOf: (inputs: CirInputs) => CirTree;
  readonly check: ConvergenceCheck;
  /** Whether it works on two independent factors, which a perfect correlation does not leave. Its check costs a tree. */
  readonly decorrelates: boolean;
  /** Microseconds a node. */
  readonly nodeCost: number;
}

/** Two steps of the tree then fill 256 MB. */
const MAX_STEPS = 3990;

/** Beyond this σ√(steps × maturity), the spots of the outer nodes overflow. */
const MAX_WIDTH = 200;

/** Below this, neighbouring nodes have the same rate to rounding. */
const MIN_RATE_VOLATILITY = 1e-6;

/** Microseconds a row, beside those of its nodes. */
const ROW_COST = 0.15;

const nodeCount = (steps: number): number => (steps * (steps + 1) * (2 * steps + 1)) / 6;

function obstacleTo({ decorrelates }: CirRecipe, timeline: BarrierOption, rateModel: RateModel, steps: number) {
  const { intervals, maturity } = timeline;
  if (hasBarrierLevels(timeline) || timeline.knock === 'in') return 'It prices no barriers.';
  if (intervals.length > 1) return 'It needs a constant volatility and dividend yield.';
  if (rateModel.volatility < MIN_RATE_VOLATILITY) {
    return `It needs a rate volatility of at least ${MIN_RATE_VOLATILITY}.`;
  }
  if (decorrelates && Math.abs(rateModel.correlation) === 1) return 'It needs a correlation strictly between -1 and 1.';
  if (steps > MAX_STEPS) return `It takes at most ${MAX_STEPS} steps, since memory grows with their square.`;
  if (intervals[0].volatility * Math.sqrt(steps * maturity) > MAX_WIDTH) {
    return 'With this volatility and maturity its outer nodes overflow; it needs fewer steps.';
  }
  return undefined;
}

function solve(recipe: CirRecipe, task: BumpedTask<CirTreeType, BarrierOption>, model: RateModel, trees: number) {
  const { treeOf, check } = recipe;
  const { spot, maturity, intervals, payoff, exercise } = task.timeline;
  const [{ volatility, dividendYield, rate }, { steps }] = [intervals[0], task.options];
  const inputs: CirInputs = { spot, volatility, dividendYield, rate, model, steps, years: maturity / steps };
  let nodesDone = 0;
  const report = (nodes: number) => {
    task.progress(Math.min(1, (nodesDone += nodes) / (trees * nodeCount(steps + 1))));
  };
  const roll = (at: CirInputs, priced: CirContract) => rollBack(treeOf(at), at, priced, report);
  const contract = { piece: linearPayoff(payoff), american: exercise === 'american' };
  const strike = payoff.type === 'cash' ? undefined : payoff.strike;
  const solution = solveWithGreeks({ inputs, strike, treeOf, priceOf: (at) => roll(at, contract) }, task);
  const warning = check(inputs, contract, roll);
  return { ...solution, warnings: warning ? [warning] : [] };
}

const cirTreeMethod = (recipe: CirRecipe): BumpedMethod<CirTreeType> => ({
  type: recipe.type,
  covers: 'European and American contracts without a barrier, under a CIR rate, with constant volatility and yield.',
  // Wide bumps, which span the oscillation of a tree's price.
  bumping: () => ({ fraction: 0.05 }),
  prepare(task) {
    const [{ model }, { steps }] = [task.timeline, task.options];
    if (model.type !== 'cir') return 'It needs market.rateModel.';
    const timeline = asBarrierOption(task.timeline);
    if (typeof timeline === 'string') return timeline;
    const trees = treeCount(task) + (recipe.decorrelates ? 1 : 0);
    const cost = trees * (20 + recipe.nodeCost * nodeCount(steps) + (ROW_COST * steps ** 2) / 2);
    const obstacle = obstacleTo(recipe, timeline, model, steps);
    return obstacle ?? { cost, solve: () => solve(recipe, { ...task, timeline }, model, trees) };
  },
});

const RECIPES: readonly CirRecipe[] = [
  { type: 'bivariate-tree', treeOf: bivariateTree, check: checkBivariate, decorrelates: false, nodeCost: 0.003 },
  { type: 'wei', treeOf: weiTree, check: checkRootTree, decorrelates: true, nodeCost: 0.002 },
  { type: 'hst', treeOf: hstTree, check: checkRootTree, decorrelates: true, nodeCost: 0.016 },
];

export const cirTreeMethods: readonly BumpedMethod[] = RECIPES.map(cirTreeMethod);
