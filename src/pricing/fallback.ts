// Completes a formula with the lattice: for the Greeks that it lacks, or where its solve turns out not to settle.
import type { Greeks } from '../api/answer.ts';
import type { Greek } from '../api/request.ts';
import { Refusal } from '../input/refusal.ts';
import type { Prepared, Solution, Task } from '../methods/method.ts';

/** A method with its task, ready to run. */
export interface Selection extends Prepared {
  readonly task: Task;
}

/** Each Greek from whichever has the smaller bound. A price that settled stays, even if a Greek did not. */
function merged(wanted: readonly Greek[], own: Solution, lattice: Solution): Solution {
  const [greeks, greekErrors]: Greeks[] = [{}, {}];
  for (const greek of wanted) {
    const [ownError, latticeError] = [own, lattice].map((each) => each.greekErrors?.[greek] ?? Infinity);
    const better = ownError < latticeError ? own : lattice;
    [greeks[greek], greekErrors[greek]] = [better.greeks[greek], better.greekErrors?.[greek]];
  }
  const replaced = own.unsettled === 'price' && (own.errorEstimate ?? 0) > (lattice.errorEstimate ?? 0);
  return { ...(replaced ? lattice : own), greeks, greekErrors };
}

/** `lattice` is for those Greeks alone, and on the same calibration. */
export const withLatticeGreeks = (formula: Selection, lattice: Selection): Selection => ({
  ...formula,
  cost: formula.cost + lattice.cost - (lattice.sharedCost ?? 0),
  solve: () => merged(formula.task.greeks, formula.solve(), lattice.solve()),
  solveSpots: undefined,
});

export interface Standby {
  /** Is called only if the lattice is needed, or likely to be. A string says why there is none. */
  prepare(): Selection | string;
  /** Told the lattice's cost before it starts. It throws to refuse. */
  readonly checkCost?: ((cost: number) => void) | undefined;
}

/** Without a standby, a solution that did not settle is kept if it has bounds, and otherwise refused. */
export function withStandby(formula: Selection, standby?: Standby): Selection {
  const { task, solveSpots } = formula;
  const settled = (spots: readonly number[], solutions: Solution[]): Solution[] => {
    const open = spots.filter((_, at) => solutions[at].unsettled);
    const lattice = open.length > 0 ? standby?.prepare() : undefined;
    if (typeof lattice === 'object') standby?.checkCost?.(lattice.cost);
    const others = typeof lattice === 'object' ? lattice.solveSpots?.(open) : undefined;
    return solutions.map((own, at) => {
      if (!own.unsettled) return own;
      const other = others?.[open.indexOf(spots[at])];
      if (other) return merged(task.greeks, own, { ...other, details: { type: 'lattice', ...other.details } });
      if (own.errorEstimate !== Infinity && task.greeks.every((greek) => greek in own.greeks)) return own;
      const detail = `${task.options.type} cannot price this. Its exercise boundary did not settle. Try lattice.`;
      throw new Refusal('unsupported', [{ pointer: '/method/type', detail }]);
    });
  };
  const likely = formula.fallback === 'likely' ? standby?.prepare() : undefined;
  return {
    task,
    cost: formula.cost + (typeof likely === 'object' ? likely.cost : 0),
    solve: () => settled([task.timeline.spot], [formula.solve()])[0],
    solveSpots: solveSpots && ((spots) => settled(spots, solveSpots(spots))),
  };
}
