import type { Task } from '../../method.ts';
import type { Engine } from '../engine.ts';
import { costOf, type RateTask } from './cost.ts';
import { solveSpots } from './solve.ts';

function withRateModel(task: Task<'lattice'>): RateTask {
  const { rateModel } = task.timeline;
  if (!rateModel) throw new Error('The two-factor lattice needs a rateModel.');
  return { ...task, timeline: { ...task.timeline, rateModel } };
}

/** Finite differences in the spot and a CIR short rate. docs/cir.md describes the scheme and its error bound. */
export const twoFactorLattice: Engine = {
  cost: (task) => costOf(withRateModel(task)),
  solveSpots: (task, spots) => solveSpots(withRateModel(task), spots),
};
