import type { Timeline } from '../../contract/timeline.ts';
import type { Method } from '../method.ts';
import { claimOf, growsWithSpot } from './claim.ts';
import { costOf } from './cost.ts';
import { seamsOf, TODAY } from './periods/seam.ts';
import { solveSpots } from './solve.ts';
import { stagesOf } from './stage.ts';

/** exp() of this leaves room in a double for the spot and for a negative yield. */
const HIGHEST_POSITION = 450;

function overflows(timeline: Timeline): boolean {
  if (timeline.intervals.length === 1 || !growsWithSpot(claimOf(timeline))) return false;
  return seamsOf(stagesOf(timeline), TODAY, true).some(({ to }) => to > HIGHEST_POSITION);
}

function obstacle(timeline: Timeline): string | undefined {
  if (timeline.exercise !== 'european') return 'It has no formula for early exercise.';
  if (timeline.rateModel) return 'It has no formula for a random rate.';
  for (const { fixing, dividend } of timeline.intervals) {
    if (fixing) return 'It has no formula for discrete monitoring.';
    if (dividend > 0) return 'It has no formula for cash dividends.';
  }
  return overflows(timeline) ? 'With this much variance, the spots that matter overflow double precision.' : undefined;
}

const analytic: Method = {
  type: 'analytic',
  covers:
    'European contracts with any payoff, rebate and continuously monitored barrier, under curves but without cash ' +
    'dividends or a rate model.',
  // Central differences then err by about 1e-8 of a Greek, and rounding by less.
  relativeBump: 1e-4,
  obstacle,
  cost: costOf,
  solve: (task) => solveSpots(task, [task.timeline.spot])[0],
  solveSpots,
};

export const analyticMethods: readonly Method[] = [analytic];
