// Chooses between the two schemes for numbers that are constant within each interval.
import type { Task } from '../method.ts';
import { trinomialScheme } from './trinomial/scheme.ts';
import { convolutionScheme } from './convolution/scheme.ts';
import type { Scheme } from './scheme.ts';

/** With fewer intervals than this, the trinomial scheme's steps cost little more than planning a convolution. */
const MANY_INTERVALS = 4;
/** Microseconds. The trinomial scheme takes longer than this for one state's interval, and much of that just to plan it. */
const MIN_INTERVAL_COST = 30;
/** The trinomial scheme now and then refines far beyond its estimate, which a convolution seldom does, and its Greeks cost more. */
const TRINOMIAL_RISK = 2;

/** By the price's cost alone, so that the price is the same whatever Greeks are asked for. */
export function cheaperScheme(task: Task<'lattice'>, spots: readonly number[]): Scheme | string {
  const count = task.timeline.intervals.length;
  const convolution = count >= MANY_INTERVALS ? convolutionScheme(task, spots) : undefined;
  if (convolution && convolution.cost <= MIN_INTERVAL_COST * count * task.timeline.states.length) return convolution;
  const trinomial = trinomialScheme(task, spots);
  const trinomialCost = typeof trinomial === 'string' ? Infinity : TRINOMIAL_RISK * trinomial.cost;
  return convolution && convolution.cost < trinomialCost ? convolution : trinomial;
}
