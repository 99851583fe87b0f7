import { jumpsAtStrike } from '../../contract/payoff.ts';
import { presentState } from '../../contract/timeline.ts';
import { Refusal } from '../../input/refusal.ts';
import { isStill } from '../../market/interval.ts';
import { boundsSpanning } from '../greeks/bounds.ts';
import type { Method, Solution, Task } from '../method.ts';
import { cheaperScheme } from './cheaper-scheme.ts';
import { solvesForGreeks } from './greeks.ts';
import { localScheme } from './local-scheme.ts';
import { twoFactorPde } from './pde/two-factor/model.ts';
import { refine } from './refinement.ts';
import type { Scheme } from './scheme.ts';
import { acrossStillIntervals } from './still/scheme.ts';
import { cirDynamics } from './pde/two-factor/cir.ts';
import { hestonDynamics } from './pde/two-factor/heston.ts';
import { stochasticLocalScheme } from './pde/two-factor/stochastic-local.ts';
import { pdeScheme } from './pde/scheme.ts';

/** A standard deviation of log spot, which is itself rounded at about 1e-15. */
const MIN_SPREAD = 1e-11;

/** Microseconds to read a request, choose its scheme and judge its grids. */
const READING_COST = { request: 35, interval: 2 };

/** A move of the spot, as a fraction of itself, that is just clear of that rounding. */
const BESIDE = 1e-12;

/** The grids that suit the task, or why there are none. */
export function schemeFor(task: Task<'lattice'>, spots: readonly number[]): Scheme | string {
  const { intervals, model } = task.timeline;
  if (!intervals.some(isStill)) return modelScheme(task, spots);
  const meshToday = model.type === 'black-scholes' ? 'never' : model.type === 'local' ? 'for-events' : 'always';
  return acrossStillIntervals(task, spots, modelScheme, meshToday);
}

function modelScheme(task: Task<'lattice'>, spots: readonly number[]): Scheme | string {
  const { model } = task.timeline;
  switch (model.type) {
    case 'black-scholes':
      return cheaperScheme(task, spots);
    case 'local':
      return localScheme(task, model, spots);
    case 'stochastic-local':
      return stochasticLocalScheme(task, model, spots);
    case 'cir':
      return pdeScheme(task, twoFactorPde(task, cirDynamics(task.timeline, model), spots), spots);
    case 'heston':
      return pdeScheme(task, twoFactorPde(task, hestonDynamics(task.timeline, model), spots), spots);
  }
}

/** One series of grids serves all the spots, unless that costs more than a series for each. */
function solveSpots(task: Task<'lattice'>, spots: readonly number[], costOfOne: number): Solution[] {
  const shared = schemeFor(task, spots);
  if (typeof shared !== 'string' && (spots.length === 1 || shared.cost <= spots.length * costOfOne)) {
    return refine(task, shared, spots).map((solution, at) => acrossStrike(task, spots[at], solution, costOfOne));
  }
  if (spots.length > 1) return spots.flatMap((spot) => solveSpots(task, [spot], costOfOne));
  throw new Refusal('unsupported', [{ pointer: '/spots', detail: `At spot ${spots[0]}: ${shared as string}` }]);
}

/** A payoff that jumps and can be exercised now has a kink at its strike. There the Greeks' bounds span both sides. */
function acrossStrike(task: Task<'lattice'>, spot: number, solution: Solution, cost: number): Solution {
  const { payoff } = task.timeline;
  if (task.greeks.length === 0 || !jumpsAtStrike(task.timeline) || !('strike' in payoff)) return solution;
  const { american, lower, upper } = presentState(task.timeline).rules[0];
  if (!american || Math.abs(spot / payoff.strike - 1) > BESIDE / 10) return solution;
  const sides = [spot * (1 - BESIDE), spot * (1 + BESIDE)].filter(
    (side) => side > (lower?.level ?? 0) && side < (upper?.level ?? Infinity),
  );
  const others = sides.length > 0 ? solveSpots(task, sides, cost) : [];
  return { ...solution, greekErrors: boundsSpanning(solution.greeks, [solution, ...others]) };
}

export const lattice: Method<'lattice'> = {
  type: 'lattice',
  covers: 'Every contract under every market, to a tolerance and with an error bound.',
  prepare(task) {
    const { intervals, spot } = task.timeline;
    if (intervals.some(({ volatility, from, to }) => volatility * Math.sqrt(to - from) < MIN_SPREAD)) {
      return 'Between two of its dates the spot moves too little for a grid in double precision.';
    }
    const scheme = schemeFor(task, [spot]);
    if (typeof scheme === 'string') return scheme;
    const valuation = READING_COST.request + READING_COST.interval * intervals.length;
    const cost = scheme.cost * (1 + solvesForGreeks(task, scheme));
    return {
      cost: valuation + cost,
      sharedCost: cost * (scheme.calibrationFraction ?? 0),
      priceCost: valuation + scheme.cost,
      solve: () => acrossStrike(task, spot, refine(task, scheme, [spot])[0], scheme.cost),
      solveSpots: (spots) => solveSpots(task, spots, scheme.cost),
    };
  },
};
