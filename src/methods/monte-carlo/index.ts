import { totalVariance } from '../../contract/timeline.ts';
import type { Method } from '../method.ts';
import { estimate } from './estimate.ts';
import { Simulation } from './simulation.ts';
import { batchCount, blockCount, costOf } from './size.ts';

/** Beyond this variance of log spot, paths leave the range of a double. */
const MOST_VARIANCE = 300;

const monteCarlo: Method<'monte-carlo'> = {
  type: 'monte-carlo',
  covers: 'Every European contract, with curves, discrete monitoring, cash dividends or a CIR rate.',
  relativeBump: 0.05,
  obstacle(timeline) {
    if (timeline.exercise !== 'european') return 'It prices European exercise only.';
    if (totalVariance(timeline) > MOST_VARIANCE) return `It needs volatility² × maturity of at most ${MOST_VARIANCE}.`;
    return undefined;
  },
  cost: costOf,
  solve(task) {
    const simulation = new Simulation(task);
    return estimate(task, simulation, simulation.batches(0, batchCount(task.options), task.progress));
  },
  blocks: {
    count: blockCount,
    solve(task, index) {
      const firstBatch = (block: number) => Math.floor((block * batchCount(task.options)) / blockCount(task));
      return new Simulation(task).batches(firstBatch(index), firstBatch(index + 1), task.progress);
    },
    combine: (task, blocks) => estimate(task, new Simulation(task), blocks.flat()),
  },
};

export const monteCarloMethods: readonly Method[] = [monteCarlo];
