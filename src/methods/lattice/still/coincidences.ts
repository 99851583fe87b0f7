// An observation leaves the density a jump at its level. If the spot neither diffuses nor drifts before the value jumps
// at that level again, any variance in between changes the price in proportion to its root, and so by far more.
import { jumpsAtStrike } from '../../../contract/payoff.ts';
import { barriersOf, logLevelsOf, paymentLevelsOf, type Rules, type State } from '../../../contract/states.ts';
import { largestRebate, type Timeline } from '../../../contract/timeline.ts';
import { exDividend, isStill, paysDividend } from '../../../market/interval.ts';
import { ONE_OVER_ROOT_TWO_PI } from '../../../numerics/normal.ts';
import type { Range } from '../../../numerics/range.ts';

/** Log levels this close differ by rounding. */
const SAME_LEVEL = 1e-12;
/** Of a long run of still intervals, only the latest levels are followed. */
const MAX_LEVELS = 32;

/** The log spots at which an observation or the payoff jumps as an interval ends. */
export function jumpsAtEnd(timeline: Timeline, index: number): number[] {
  const { states, payoff } = timeline;
  const pays = index === timeline.intervals.length - 1 || states[0].rules[index].exercisable;
  return [
    ...states.flatMap(({ rules }) => [rules[index].closing, rules.at(index + 1)?.opening].flatMap(logLevelsOf)),
    ...states.flatMap(({ rules }) => (rules[index].payments?.jumps ? paymentLevelsOf(rules[index].payments) : [])),
    ...(pays && 'strike' in payoff && jumpsAtStrike(timeline) ? [Math.log(payoff.strike)] : []),
  ];
}

const passes = (survivors: Range | undefined, { closing }: Rules): boolean =>
  !closing || (!!survivors && closing.low <= survivors.low + SAME_LEVEL && closing.high >= survivors.high - SAME_LEVEL);

/** The states without the observations that only repeat an earlier one, since the spot has not moved at all. */
export function withoutRepeats({ intervals, states }: Timeline): State[] {
  const kept = states.map(({ rules }) => [...rules]);
  let survivors: (Range | undefined)[] = [];
  intervals.forEach((interval, index) => {
    const { from, to, rate, dividendYield } = interval;
    const own = states.map(({ rules }) => rules[index]);
    if (own.some(({ opening }) => opening)) survivors = own.map(({ opening }) => opening);
    const rests =
      isStill(interval) && !paysDividend(interval) && Math.abs(rate - dividendYield) * (to - from) < SAME_LEVEL;
    // The values beyond a barrier that follows come from the observation.
    const isLast = states.every(
      ({ rules }) => barriersOf(rules.at(index + 1) ?? { lower: undefined, upper: undefined }).length === 0,
    );
    if (rests && isLast && own.every((rules, state) => passes(survivors[state], rules))) {
      own.forEach((rules, state) => (kept[state][index] = { ...rules, closing: undefined }));
    } else survivors = own.map(({ closing }) => closing);
  });
  return states.map((state, at) => ({ ...state, rules: kept[at] }));
}

/** Bounds the worth of the paths that the still intervals' variance carries across levels that do meet. */
export function coincidenceError(timeline: Timeline): number {
  const { intervals, states } = timeline;
  let [chance, variance] = [0, 0];
  let levels: number[] = [];
  intervals.forEach((interval, index) => {
    const { from, to, volatility, rate, dividendYield } = interval;
    const [jumps, deviation] = [jumpsAtEnd(timeline, index), volatility * Math.sqrt(to - from)];
    if (!isStill(interval)) {
      variance += deviation ** 2;
      levels = jumps;
      return;
    }
    const moved = levels.map((x) => Math.log(exDividend(interval, Math.exp(x + (rate - dividendYield) * (to - from)))));
    // The value is continuous where a continuous barrier follows.
    const continued = states.flatMap(({ rules }) => rules.slice(index + 1, index + 2).flatMap(barriersOf));
    for (const jump of variance > 0 ? new Set(jumps) : []) {
      if (continued.some(({ start }) => Math.abs(start - jump) < SAME_LEVEL)) continue;
      const distance = Math.min(...moved.map((x) => Math.abs(x - jump))) / deviation;
      // The peak of the spot's density, times the mean overshoot of a normal.
      chance += (ONE_OVER_ROOT_TWO_PI ** 2 * deviation * Math.exp(-0.5 * distance ** 2)) / Math.sqrt(variance);
    }
    levels = [...moved, ...jumps].slice(-MAX_LEVELS);
  });
  return chance * Math.max(timeline.scale, largestRebate(timeline));
}
