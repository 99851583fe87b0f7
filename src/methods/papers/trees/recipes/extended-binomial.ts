// Costabile's extended binomial tree: the layers move with an exponential barrier, and the step count is one of those,
// after Boyle and Lau, that put a layer on it or just beyond.
import type { BarrierOption } from '../../../../contract/shapes.ts';
import { barriersOf } from '../../../../contract/states.ts';
import type { Valuation } from '../../../method.ts';
import { TreeContract } from '../contract.ts';
import { layerAt, type TreeMesh, SPARE_LAYERS, wholeSteps } from '../mesh.ts';
import { countedValues, countingCost } from './path-counts.ts';
import { onePeriod, parallelBarriers } from '../scope.ts';
import { solvePeriod } from '../period.ts';
import { valuationToday } from '../today.ts';
import { type TreeRun, treeMethod, valueByInduction } from '../tree.ts';
import { inductionCost } from '../work.ts';

/** Counting paths takes 8 bytes a step. */
const MAX_STEPS = 20_000_000;

const nearestTo = (target: number, counts: readonly number[]): number =>
  counts.reduce((best, count) => (Math.abs(count - target) < Math.abs(best - target) ? count : best));

/** The step counts on either side of `steps` at which a whole number of moves just reaches a barrier. */
function alignedAround(steps: number, deviations: number): number[] {
  const moves = Math.floor(deviations * Math.sqrt(steps));
  const countFor = (each: number) => Math.max(wholeSteps(Math.max(each, 1) ** 2, deviations ** 2), 1);
  return [moves - 1, moves, moves + 1, moves + 2].map(countFor);
}

/** With two barriers, each count of the nearer one is paired with the closest of the other, and the smaller is taken. */
function alignedSteps({ spot, maturity, intervals }: BarrierOption, steps: number): number {
  const deviation = intervals[0].volatility * Math.sqrt(maturity);
  const distances = barriersOf(intervals[0]).map(({ start }) => Math.abs(start - Math.log(spot)) / deviation);
  distances.sort((a, b) => a - b);
  if (distances.length === 0) return steps;
  const paired = (count: number) => Math.min(count, nearestTo(count, alignedAround(count, distances[1])));
  const counts = alignedAround(steps, distances[0]);
  return nearestTo(steps, distances.length === 1 ? counts : counts.map(paired));
}

/** Counting paths tells whether a barrier was hit, but not when. */
const isCountable = ({ exercise, rebate }: BarrierOption): boolean =>
  exercise === 'european' && (rebate.amount === 0 || rebate.paid === 'at-expiry');

/** Counts paths from the few nodes around the spot, which are all that the Greeks need. */
function value(run: TreeRun): Valuation {
  const { timeline, meshes, meter } = run;
  if (!isCountable(timeline)) return valueByInduction(run);
  const contract = new TreeContract(timeline);
  const market = timeline.intervals[0];
  const spotLayer = Math.round(layerAt(meshes[0], Math.log(timeline.spot), 0));
  const mesh: TreeMesh = { ...meshes[0], domain: { low: spotLayer - SPARE_LAYERS, high: spotLayer + SPARE_LAYERS } };
  const terminal = countedValues(contract, mesh, market, meter);
  const { alive } = solvePeriod({ contract, mesh, market, terminal, skipped: mesh.steps }, meter);
  return valuationToday(contract, mesh, alive);
}

export const extendedBinomial = treeMethod({
  type: 'extended-binomial',
  covers:
    'European and American contracts with one continuously monitored barrier or two parallel ones, exponential or ' +
    'flat, in a flat market.',
  limits: [onePeriod, parallelBarriers],
  obstacle(timeline, steps) {
    const aligned = alignedSteps(timeline, steps);
    if (aligned <= MAX_STEPS) return undefined;
    return `The spot is so near a barrier that aligning the tree takes ${aligned.toPrecision(2)} steps.`;
  },
  meshSpecs(timeline, steps) {
    const { spot, maturity, intervals } = timeline;
    const [{ lower, upper, volatility }] = intervals;
    const aligned = alignedSteps(timeline, steps);
    const spacing = volatility * Math.sqrt(maturity / aligned);
    const drift = (lower ?? upper)?.slope ?? 0;
    const anchor = Math.log(spot) + drift * maturity + (aligned % 2) * spacing;
    return [{ anchor, spacing, drift, branching: 'textbook' }];
  },
  value,
  cost: (timeline, meshes) =>
    isCountable(timeline)
      ? countingCost(meshes[0], (SPARE_LAYERS + 1) * (timeline.knock === 'in' ? 2 : 1))
      : inductionCost(timeline, meshes),
  details: ([{ steps }]) => ({ steps }),
});
