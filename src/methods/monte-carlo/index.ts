// Monte Carlo for European contracts: the mean discounted payoff under dS/S = (r − q)dt + σ dW, with r and σ from
// models/. Lognormal steps are exact; the other models' are of weak order 2 where their coefficients are smooth.
// Continuous barriers take the Brownian bridge's survival probability (Baldi, Caramellino and Iovino), so there is no
// monitoring bias. Antithetic pairs and control variates reduce the variance; Greeks use common random numbers.
import { hasIssuerCall } from '../../contract/timeline.ts';
import { isStill, totalVariance } from '../../market/interval.ts';
import type { BumpedMethod } from '../greeks/bumped-method.ts';
import { estimate } from './estimate.ts';
import { withGradedSteps } from './graded-steps.ts';
import { pathModelOf } from './models/index.ts';
import { Simulation } from './simulation.ts';
import { batchCount, sizeOf, stepsOf } from './size.ts';

/** Beyond this variance of log spot, paths leave the range of a double. */
const MAX_VARIANCE = 300;

export const monteCarlo: BumpedMethod<'monte-carlo'> = {
  type: 'monte-carlo',
  covers:
    "Every European contract without an issuer's call, " +
    'with curves, discrete monitoring, dividends, a CIR rate, a surface or a random variance.',
  // Wide bumps, since the noise of a difference grows as its bump shrinks.
  bumping: () => ({ fraction: 0.05 }),
  prepare(given) {
    const { timeline, options, progress } = given;
    if (timeline.exercise !== 'european') return 'It prices European exercise only.';
    if (hasIssuerCall(timeline))
      return "It takes no issuer's call, which like early exercise needs the value of going on.";
    if (timeline.intervals.every(isStill)) return 'It needs some variance before maturity.';
    if (totalVariance(timeline) > MAX_VARIANCE) return `It needs volatility² × maturity of at most ${MAX_VARIANCE}.`;
    const model = pathModelOf(timeline);
    const task = { ...given, timeline: withGradedSteps(timeline, model, stepsOf(given, model)) };
    const { cost, blocks: count } = sizeOf(task);
    const firstBatch = (block: number) => Math.floor((block * batchCount(options)) / count);
    const solve = () => {
      const simulation = new Simulation(task);
      return estimate(task, simulation, simulation.batches(0, batchCount(options), progress));
    };
    return {
      cost,
      solve,
      blocks: {
        count,
        solve: (index) => new Simulation(task).batches(firstBatch(index), firstBatch(index + 1), progress),
        // The count follows the cost model. A job that another release cut differently has missed or repeated batches.
        combine: (blocks) => (blocks.length === count ? estimate(task, new Simulation(task), blocks.flat()) : solve()),
      },
    };
  },
};
