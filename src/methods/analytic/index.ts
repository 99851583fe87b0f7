import { asBarrierOption, type BarrierOption } from '../../contract/shapes.ts';
import { prepareAmerican } from './american/index.ts';
import type { Method } from '../method.ts';
import { claimOf, growsWithSpot } from './claim.ts';
import { costOf } from './cost.ts';
import { prepareHeston } from './heston.ts';
import { seamsOf, TODAY } from './periods/seam.ts';
import { prepareOnSurface } from './smile.ts';
import { analyticTask, solveSpots } from './solve.ts';
import { stagesOf } from './stage.ts';

/** exp() of this leaves room in a double for the spot and for a negative yield. */
const HIGHEST_POSITION = 450;

function overflows(timeline: BarrierOption): boolean {
  if (timeline.intervals.length === 1 || !growsWithSpot(claimOf(timeline))) return false;
  return seamsOf(stagesOf(timeline), TODAY, true).some(({ high }) => high > HIGHEST_POSITION);
}

const analytic: Method<'analytic'> = {
  type: 'analytic',
  covers:
    'European contracts with any payoff and one continuously monitored barrier with one rebate, under curves but ' +
    "without dividend dates or a rate model. Under Heston's model, Europeans without a barrier or cash dividends. " +
    'On a surface, Europeans without a barrier. ' +
    'American calls and puts, plain or with one level that knocks out, under a constant market that gives them one ' +
    'exercise boundary.',
  prepare(asked) {
    if (asked.timeline.exercise === 'american') return prepareAmerican(asked);
    if (asked.timeline.exercise === 'bermudan') return 'It has no formula for early exercise on dates.';
    if (asked.timeline.model.type === 'local') return prepareOnSurface(asked, asked.timeline.model.surface);
    if (asked.timeline.model.type === 'heston') return prepareHeston(asked, asked.timeline.model);
    if (asked.timeline.model.type === 'stochastic-local') return 'It has no formula under stochastic-local volatility.';
    if (asked.timeline.model.type !== 'black-scholes') return 'It has no formula for a random rate.';
    const timeline = asBarrierOption(asked.timeline);
    if (typeof timeline === 'string') return timeline;
    if (overflows(timeline)) return 'With this much variance, the spots that matter overflow double precision.';
    const task = analyticTask(asked, timeline);
    return {
      cost: costOf(task),
      solve: () => solveSpots(task, [timeline.spot])[0],
      solveSpots: (spots) => solveSpots(task, spots),
    };
  },
};

export const analyticMethods: readonly Method[] = [analytic];
