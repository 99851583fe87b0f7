import type { Timeline } from '../../contract/timeline.ts';
import type { Method } from '../method.ts';
import { oneFactorLattice } from './constant/index.ts';
import { twoFactorLattice } from './two-factor/index.ts';

/** A standard deviation of log spot, which is itself rounded at about 1e-15. */
const LEAST_SPREAD = 1e-11;

const engineFor = ({ rateModel }: Timeline) => (rateModel ? twoFactorLattice : oneFactorLattice);

const lattice: Method<'lattice'> = {
  type: 'lattice',
  covers: 'Every contract under every market, to a tolerance and with an error bound.',
  relativeBump: 0.002,
  volgaBump: ({ exercise }) => (exercise === 'american' ? 0.02 : undefined),
  obstacle(timeline, options) {
    if (timeline.intervals.some(({ volatility, from, to }) => volatility * Math.sqrt(to - from) < LEAST_SPREAD)) {
      return 'Between two of its dates the spot moves too little for a grid in double precision.';
    }
    return engineFor(timeline).obstacle?.(timeline, options);
  },
  cost: (task) => engineFor(task.timeline).cost(task),
  solve: (task) => engineFor(task.timeline).solveSpots(task, [task.timeline.spot])[0],
  solveSpots: (task, spots) => engineFor(task.timeline).solveSpots(task, spots),
};

export const latticeMethods: readonly Method[] = [lattice];
