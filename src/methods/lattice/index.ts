import { Refusal } from '../../input/refusal.ts';
import type { Method, Solution, Task } from '../method.ts';
import { constantScheme } from './constant/scheme.ts';
import { solvesForGreeks } from './greeks.ts';
import { refine } from './refinement.ts';
import type { Scheme } from './scheme.ts';
import { cirDynamics } from './two-factor/models/cir.ts';
import { hestonDynamics } from './two-factor/models/heston.ts';
import { twoFactorScheme } from './two-factor/scheme.ts';

/** A standard deviation of log spot, which is itself rounded at about 1e-15. */
const LEAST_SPREAD = 1e-11;

/** The grids that suit the task's model, or why there are none. */
function schemeFor(task: Task<'lattice'>, spots: readonly number[]): Scheme | string {
  const { model } = task.timeline;
  switch (model.type) {
    case 'black-scholes':
      return constantScheme(task, spots);
    case 'cir':
      return twoFactorScheme(task, cirDynamics(task.timeline, model), spots);
    case 'heston':
      return twoFactorScheme(task, hestonDynamics(task.timeline, model), spots);
  }
}

/** One series of grids serves all the spots, unless that costs more than a series for each. */
function solveSpots(task: Task<'lattice'>, spots: readonly number[], costOfOne: number): Solution[] {
  const shared = schemeFor(task, spots);
  if (typeof shared !== 'string' && (spots.length === 1 || shared.cost <= spots.length * costOfOne)) {
    return refine(task, shared, spots);
  }
  if (spots.length > 1) return spots.flatMap((spot) => solveSpots(task, [spot], costOfOne));
  throw new Refusal('unsupported', [{ pointer: '/spots', detail: `At spot ${spots[0]}: ${shared as string}` }]);
}

const lattice: Method<'lattice'> = {
  type: 'lattice',
  covers: 'Every contract under every market, to a tolerance and with an error bound.',
  prepare(task) {
    const { intervals, spot } = task.timeline;
    if (intervals.some(({ volatility, from, to }) => volatility * Math.sqrt(to - from) < LEAST_SPREAD)) {
      return 'Between two of its dates the spot moves too little for a grid in double precision.';
    }
    const scheme = schemeFor(task, [spot]);
    if (typeof scheme === 'string') return scheme;
    return {
      cost: scheme.cost * (1 + solvesForGreeks(task, scheme)),
      solve: () => refine(task, scheme, [spot])[0],
      solveSpots: (spots) => solveSpots(task, spots, scheme.cost),
    };
  },
};

export const latticeMethods: readonly Method[] = [lattice];
