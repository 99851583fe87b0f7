// Runs of brief intervals that end in the same fixing and have no other event, with every state on one mesh. A solver may
// take a whole run at once, which spares each day the bookkeeping of the induction.
import { type Rules, isRebate } from '../../../contract/states.ts';
import type { Timeline } from '../../../contract/timeline.ts';
import { isStill, paysDividend } from '../../../market/interval.ts';
import type { MeshNodes } from './mesh/spot-nodes.ts';
import type { PdeSubinterval } from './mesh/subintervals.ts';

export interface FixingRun {
  /** The indices of its intervals. */
  readonly first: number;
  readonly last: number;
  readonly subintervals: readonly (readonly PdeSubinterval[])[];
  readonly refinement: number;
  readonly nodes: MeshNodes;
  /** By state, to be rolled back in place. */
  readonly values: readonly Float64Array[];
  /** Applies the fixing at the end of an interval to those values. */
  observe(index: number): void;
  /** Well above the shares that any value holds far from its kinks. */
  readonly maxShares: number;
}

const onlyFixes = (rules: Rules): boolean =>
  !(rules.lower ?? rules.upper ?? rules.opening ?? rules.payments ?? rules.issuerCall) &&
  !rules.american &&
  !rules.exercisable &&
  !rules.closing?.triggers.some(({ outcome }) => isRebate(outcome) && outcome.shares);

/** For each interval, the first of the run that it can end, or −1. */
export function runStarts({ intervals, states }: Timeline, subintervals: FixingRun['subintervals']): number[] {
  const starts: number[] = [];
  intervals.forEach((interval, index) => {
    const [{ isBrief, meshes }] = subintervals[index];
    const { segments } = meshes[0];
    const continues =
      index > 0 &&
      starts[index - 1] >= 0 &&
      subintervals[index - 1][0].meshes[0].segments === segments &&
      states.every(({ rules }) => rules[index].closing === rules[index - 1].closing);
    const isPlain =
      isBrief &&
      subintervals[index].length === 1 &&
      !isStill(interval) &&
      !paysDividend(interval) &&
      segments[0].lowSpeed === 0 &&
      meshes.every((mesh) => mesh.segments === segments) &&
      states.every(({ rules }) => (continues && rules[index] === rules[index - 1]) || onlyFixes(rules[index]));
    starts.push(!isPlain ? -1 : continues ? starts[index - 1] : index);
  });
  return starts;
}
