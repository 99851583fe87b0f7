import type { Timeline } from '../../contract/timeline.ts';
import type { Method } from '../method.ts';
import { oneFactorLattice } from './one-factor/index.ts';
import { twoFactorLattice } from './two-factor/index.ts';

const engineFor = ({ rateModel }: Timeline) => (rateModel ? twoFactorLattice : oneFactorLattice);

const lattice: Method<'lattice'> = {
  type: 'lattice',
  covers: 'Every contract under every market, to a tolerance and with an error bound.',
  relativeBump: 0.002,
  volgaBump: 0.02,
  obstacle: (timeline, options) => engineFor(timeline).obstacle(timeline, options),
  cost: (task) => engineFor(task.timeline).cost(task),
  solve: (task) => engineFor(task.timeline).solve(task),
  solveSpots: (task, spots) => engineFor(task.timeline).solveSpots?.(task, spots) ?? [],
};

export const latticeMethods: readonly Method[] = [lattice];
