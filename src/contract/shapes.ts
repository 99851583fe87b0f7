// The simple shapes that formulas and the papers' trees know. Whatever a shape does not name is refused here.
import { bumpedInterval, paysDividend, type Shift } from '../market/interval.ts';
import { isScheduled } from './payoff.ts';
import { isRebate, isMonitored, NO_REBATE, outcomesOf, type Rebate } from './states.ts';
import { intervalsOf, presentState, type StateInterval, stateIntervalOf, type Timeline } from './timeline.ts';

/**
 * One continuously monitored knock-out or knock-in with one rebate, exercised at expiry or at any time, and with no
 * dividend dates. Without levels, a knock-out is the plain option and a knock-in is worth its rebate.
 */
export interface BarrierOption extends Omit<Timeline, 'exercise' | 'intervals' | 'states'> {
  readonly exercise: 'european' | 'american';
  readonly knock: 'out' | 'in';
  /** The amount is 0 where there is none. */
  readonly rebate: Rebate;
  readonly intervals: readonly StateInterval[];
}

export const SCHEDULED = 'It takes no payments before maturity, so no note or accumulator.';

/** The contract as a BarrierOption, or a sentence on what it has that one does not. */
export function asBarrierOption(timeline: Timeline): BarrierOption | string {
  const { spot, maturity, payoff, states, model, scale } = timeline;
  if (isScheduled(payoff)) return SCHEDULED;
  const [held] = states;
  const present = presentState(timeline);
  const rebates = outcomesOf(present).filter(isRebate);
  if (states.length > 2 || (present !== held && (isMonitored(held) || rebates.length > 0))) {
    return 'It takes a knock-in or a knock-out, but not both.';
  }
  if (payoff.inUnderlying || present.shares || rebates.some(({ shares }) => shares))
    return 'It pays fixed amounts in cash, not in the underlying.';
  if (timeline.exercise === 'bermudan') return 'It covers European and American exercise, not Bermudan.';
  const { american } = held.rules[0];
  if (held.rules.some((rules) => rules.american !== american)) return 'It covers no first exercise date.';
  if (timeline.intervals.some(paysDividend)) return 'It takes a dividend yield, but no cash dividends or other drops.';
  if (present.rules.some(({ closing }) => closing))
    return 'It needs a continuously monitored barrier, not discrete monitoring.';
  const rebate = present === held ? (rebates.at(0) ?? NO_REBATE) : { amount: present.cash, paid: 'at-expiry' as const };
  if (rebates.some(({ amount, paid }) => amount !== rebate.amount || paid !== rebate.paid)) {
    return 'It takes one rebate for all sides and periods.';
  }
  const exercise = american ? 'american' : 'european';
  const knock = present === held ? 'out' : 'in';
  return { spot, maturity, payoff, exercise, knock, rebate, intervals: intervalsOf(timeline, present), model, scale };
}

/** Under a bump that moves every quote of a kind alike. */
export const bumpedOption = <Option extends BarrierOption>(option: Option, shift: Shift): Option => ({
  ...option,
  intervals: option.intervals.map((interval) => stateIntervalOf(bumpedInterval(interval, shift), interval)),
  model: option.model.bumped(shift),
});

export const hasBarrierLevels = ({ intervals }: BarrierOption): boolean =>
  intervals.some(({ lower, upper }) => lower ?? upper);
