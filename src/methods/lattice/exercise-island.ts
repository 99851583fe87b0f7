// A rebate that beats exercise, which every scheme has to resolve with more care.
import { linearPayoff, payoffAt } from '../../contract/payoff.ts';
import { barriersOf, isRebate, sizeAt } from '../../contract/states.ts';
import { logLevelAt, type Timeline } from '../../contract/timeline.ts';

/**
 * Whether a barrier in the money pays more than exercise there, in a state and an interval. The holder then waits beside
 * it, and the exercise region is an island that starts at the discontinuity and often closes soon after, both on scales
 * far under a standard deviation.
 */
export function rebateBeatsExercise({ payoff, intervals, states }: Timeline, state: number, index: number): boolean {
  const rules = states[state].rules[index];
  if (!rules.american || !(rules.lower ?? rules.upper)) return false;
  return barriersOf(rules).some((barrier) => {
    const spot = Math.exp(logLevelAt(barrier, intervals[index], intervals[index].to));
    const exercised = payoffAt(linearPayoff(payoff), spot);
    return exercised > 0 && isRebate(barrier.outcome) && sizeAt(barrier.outcome, spot) > exercised;
  });
}

export const hasExerciseIsland = (timeline: Timeline): boolean =>
  timeline.states.some(({ rules }, state) => rules.some((_, index) => rebateBeatsExercise(timeline, state, index)));
