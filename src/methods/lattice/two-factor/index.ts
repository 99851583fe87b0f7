import type { Method, Task } from '../../method.ts';
import { costOf, type RateTask } from './cost.ts';
import { solveSpots } from './solve.ts';

const NO_RATE_MODEL = 'The two-factor lattice needs a rateModel.';

function withRateModel(task: Task<'lattice'>): RateTask {
  const { rateModel } = task.timeline;
  if (!rateModel) throw new Error(NO_RATE_MODEL);
  return { ...task, timeline: { ...task.timeline, rateModel } };
}

/** Finite differences in the spot and a CIR short rate. docs/cir.md describes the scheme and its error bound. */
export const twoFactorLattice: Method<'lattice'> = {
  type: 'lattice',
  covers: 'Every contract under a CIR short rate.',
  relativeBump: 0.002,
  obstacle: ({ rateModel }) => (rateModel ? undefined : NO_RATE_MODEL),
  cost: (task) => costOf(withRateModel(task)),
  solve: (task) => solveSpots(withRateModel(task), [task.timeline.spot])[0],
  solveSpots: (task, spots) => solveSpots(withRateModel(task), spots),
};
