// Closed forms and quadrature for V_t + ½σ²V_xx + (r − q − ½σ²)V_x = rV in log spot x, between barriers that are linear
// in x. One period is a series of images or sines (formulas/); several are rolled back by Gauss-Legendre quadrature
// against the surviving density, with spectral convergence (periods/). Each formula cites its source.
import { isScheduled } from '../../contract/payoff.ts';
import { asBarrierOption, type BarrierOption, SCHEDULED } from '../../contract/shapes.ts';
import { hasBarrier } from '../../contract/timeline.ts';
import { isStill } from '../../market/interval.ts';
import { prepareIntegralEquation } from './american/index.ts';
import type { Method, Prepared, Task } from '../method.ts';
import { replicationOf, growsWithSpot } from './replication.ts';
import { costOf } from './cost.ts';
import { prepareHeston } from './heston.ts';
import { domainsOf, TODAY } from './periods/domain.ts';
import { prepareOnSurface } from './smile.ts';
import { analyticTask, solveSpots } from './solve.ts';
import { periodsOf } from './period.ts';

/** exp() of this leaves room in a double for the spot and for a negative yield. */
const MAX_LOG_SPOT = 450;

function overflows(timeline: BarrierOption): boolean {
  if (timeline.intervals.length === 1 || !growsWithSpot(replicationOf(timeline))) return false;
  return domainsOf(periodsOf(timeline), TODAY, true).some(({ high }) => high > MAX_LOG_SPOT);
}

function prepareBlackScholes(asked: Task<'analytic'>): Prepared | string {
  const timeline = asBarrierOption(asked.timeline);
  if (typeof timeline === 'string') return timeline;
  if (overflows(timeline)) return 'With this much variance, the spots that matter overflow double precision.';
  const task = analyticTask(asked, timeline);
  const solveAt = (spots: readonly number[]) => solveSpots(task, spots);
  return { cost: costOf(task), solve: () => solveAt([timeline.spot])[0], solveSpots: solveAt };
}

function prepareAmerican(asked: Task<'analytic'>): Prepared | string {
  const { model, intervals } = asked.timeline;
  const isFlat = model.type === 'black-scholes' && intervals.length === 1;
  if (isFlat) return prepareIntegralEquation(asked);
  return 'With early exercise it needs one constant volatility, rate and yield, and no dates before maturity.';
}

export const analytic: Method<'analytic'> = {
  type: 'analytic',
  covers:
    'European contracts with any payoff and one continuously monitored barrier with one rebate, under curves but ' +
    "without dividend dates or a rate model. Under Heston's model, Europeans without a barrier or cash dividends. " +
    'On a surface, Europeans without a barrier. ' +
    'American calls and puts, plain or with one level that knocks out, under a constant market that gives them one ' +
    'exercise boundary.',
  prepare(asked) {
    const { exercise, model, intervals } = asked.timeline;
    if (isScheduled(asked.timeline.payoff)) return SCHEDULED;
    if (intervals.every(isStill)) return 'It needs some variance before maturity.';
    if (intervals.some(isStill) && hasBarrier(asked.timeline)) return 'With a barrier it takes no day that weighs 0.';
    if (exercise === 'american') return prepareAmerican(asked);
    if (exercise === 'bermudan') return 'It has no formula for early exercise on dates.';
    switch (model.type) {
      case 'black-scholes':
        return prepareBlackScholes(asked);
      case 'local':
        return prepareOnSurface(asked, model);
      case 'heston':
        return prepareHeston(asked, model);
      case 'stochastic-local':
        return 'It has no formula under stochastic-local volatility.';
      case 'cir':
        return 'It has no formula for a random rate.';
    }
  },
};
