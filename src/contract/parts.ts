// Cuts an interval where nothing happens, for a method that needs more dates than the contract has.
import { type Interval, intervalWith, NO_DIVIDEND } from '../market/interval.ts';
import type { ContinuousBarrier, Rules } from './states.ts';
import { logLevelAt, type Timeline, timelineWith } from './timeline.ts';

/** The market in the part of an interval from one time to another. */
const partOf = (interval: Interval, from: number, to: number): Interval =>
  intervalWith(interval, to === interval.to ? { from } : { from, to, ...NO_DIVIDEND });

export function rulesIn({ from, to }: Interval, rules: Rules, whole: Interval): Rules {
  const onward = (barrier: ContinuousBarrier | undefined) =>
    barrier && { ...barrier, start: logLevelAt(barrier, whole, from) };
  const isLast = to === whole.to;
  return {
    opening: from === whole.from ? rules.opening : undefined,
    lower: onward(rules.lower),
    upper: onward(rules.upper),
    american: rules.american,
    closing: isLast ? rules.closing : undefined,
    payments: isLast ? rules.payments : undefined,
    issuerCall: isLast ? rules.issuerCall : undefined,
    exercisable: isLast && rules.exercisable,
  };
}

/** `cuts` rise, and lie inside the interval. */
export const cutAt = (interval: Interval, cuts: readonly number[]): Interval[] =>
  [interval.from, ...cuts].map((from, at) => partOf(interval, from, cuts.at(at) ?? interval.to));

/** The same contract with its intervals cut at those of some rising times that lie well inside them. */
export function withCuts(timeline: Timeline, times: readonly number[]): Timeline {
  const { intervals, states } = timeline;
  const parts = intervals.map((interval) => cutAt(interval, wellInside(interval, times)));
  return timelineWith(timeline, {
    intervals: parts.flat(),
    states: states.map((state) => ({
      ...state,
      rules: state.rules.flatMap((rules, index) =>
        parts[index].length === 1 ? rules : parts[index].map((part) => rulesIn(part, rules, intervals[index])),
      ),
    })),
  });
}

/** Of an interval's length. A cut nearer to its ends is rounding. */
const SLACK = 1e-10;

export const wellInside = ({ from, to }: Interval, times: readonly number[]): number[] =>
  times.filter((time) => time > from + SLACK * (to - from) && time < to - SLACK * (to - from));
