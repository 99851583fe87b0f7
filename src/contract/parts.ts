// Cuts an interval where nothing happens, for a method that needs more dates than the contract has.
import { type Interval, intervalWith, NO_DIVIDEND } from '../market/interval.ts';
import type { ContinuousBarrier, Rules } from './states.ts';
import { logLevelAt, type Timeline, timelineWith } from './timeline.ts';

/** Of an interval's length. A cut nearer to its ends is rounding. */
const SLACK = 1e-10;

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

/** At those of the times that lie inside it. */
export function cutAt(interval: Interval, times: readonly number[]): Interval[] {
  const { from, to } = interval;
  const slack = SLACK * (to - from);
  const cuts = [...new Set(times.filter((time) => time > from + slack && time < to - slack))].sort((a, b) => a - b);
  return [from, ...cuts].map((start, at) => partOf(interval, start, cuts.at(at) ?? to));
}

/** The same contract with its intervals cut at some times. */
export function withCuts(timeline: Timeline, times: readonly number[]): Timeline {
  const { intervals, states } = timeline;
  const parts = intervals.map((interval) => cutAt(interval, times));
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
