import { linearPiece } from '../../../../contract/payoff.ts';
import { levelsOf, linesOf } from '../../../../contract/states.ts';
import { placeAt } from '../../../../contract/timeline.ts';
import { cumDividend, exDividend, type Interval, paysDividend } from '../../../../market/interval.ts';
import type { Range } from '../../../../numerics/range.ts';
import { accrualSpread, meanRate, type RateTimeline } from '../short-rate.ts';

/** Where the log spot may be during one interval. */
export interface Reach {
  /** It all but never leaves the lines that join these two. */
  readonly start: Range;
  readonly end: Range;
  /** Where today's spots have drifted to by the middle of the interval. */
  readonly likely: Range;
  /** The expected drift over the interval, a year. */
  readonly drift: number;
  /** The standard deviation of the log spot at the interval's end. */
  readonly deviation: number;
}

/** Accrued interest beyond this discounts cash to nothing, and the far edge is exact for shares. */
const MOST_ACCRUAL = 14;
/** No grid goes further than this from today's log spot. Prices are linear in the spot long before. */
const FURTHEST = 60;
/** A spot that dividends may wipe out is followed down to this share of today's. */
const WIPED_OUT = 1e-4;

const moved = ({ low, high }: Range, down: number, up: number): Range => ({ low: low + down, high: high + up });

/** The log spot above which the price is linear in the spot whatever the rate does, since a rate only lifts the spot. */
function linearAbove({ payoff, exercise, intervals, states }: RateTimeline, deviations: number): number {
  const { shares, to } = linearPiece(payoff);
  // The higher the rate, the higher the spot at which a call is exercised.
  if (exercise !== 'european' && shares > 0 && to === Infinity) return Infinity;
  let top = payoff.type === 'cash' ? -Infinity : Math.log(payoff.strike);
  let [variance, fall] = [0, 0];
  intervals.forEach((interval, index) => {
    const { from, to, volatility, dividendYield } = interval;
    for (const { rules } of states) {
      const { opening, closing } = rules[index];
      const ends = linesOf(rules[index]).flatMap((line) => [line.start, placeAt(line, interval, to)]);
      top = Math.max(top, ...ends, ...levelsOf(opening), ...levelsOf(closing));
    }
    variance += volatility ** 2 * (to - from);
    fall += Math.max(dividendYield + volatility ** 2 / 2, 0) * (to - from);
  });
  const cum = intervals.reduceRight((spot, interval) => cumDividend(interval, spot), Math.exp(top));
  return Math.log(cum) + fall + deviations * Math.sqrt(variance);
}

/** The reach of each of `intervals`, which may be cut finer than the timeline's, out to so many standard deviations. */
export function reachesOf(
  timeline: RateTimeline,
  intervals: readonly Interval[],
  today: Range,
  deviations: number,
): Reach[] {
  const { model } = timeline;
  const floor = today.low + Math.log(WIPED_OUT);
  const dropped = (logSpot: number, interval: Interval) =>
    paysDividend(interval)
      ? Math.max(Math.log(exDividend(interval, Math.exp(logSpot))), Math.min(logSpot, floor))
      : logSpot;
  const limited = ({ low, high }: Range): Range => ({
    low: Math.min(Math.max(low, today.low - FURTHEST), today.high + FURTHEST / 2),
    high: Math.max(Math.min(high, today.high + FURTHEST), today.low - FURTHEST / 2),
  });
  const ceiling = linearAbove(timeline, deviations);
  let [outer, likely] = [today, today];
  let [variance, accrued, spreadDown, spreadUp] = [0, 0, 0, 0];
  return intervals.map((interval) => {
    const { from, to, volatility, rate, dividendYield } = interval;
    const duration = to - from;
    const rates = [from, (from + to) / 2, to].map((time) => meanRate(model, rate, time));
    const convexity = volatility ** 2 / 2;
    const drift = rates[1] - dividendYield - convexity;
    variance += volatility ** 2 * duration;
    accrued += Math.min(...rates) * duration;
    const { deviation, tail } = accrualSpread(model, rate, to);
    const diffused = deviations * Math.sqrt(variance);
    const down = diffused + Math.min(accrued, deviations * deviation);
    const lifted = Math.min(MOST_ACCRUAL, deviations * deviation + (tail * deviations ** 2) / 2);
    const sinking = Math.max(dividendYield, 0) * duration;
    const headroom = ceiling - (outer.high - spreadUp + diffused - sinking);
    const up = diffused + Math.max(Math.min(lifted, headroom), 0);
    const start = moved(outer, spreadDown - down, up - spreadUp);
    // What is paid in shares sees the spot drift up by its variance.
    const end = moved(
      start,
      (Math.min(...rates) - dividendYield - convexity) * duration,
      (Math.max(...rates) - dividendYield + convexity) * duration,
    );
    const halfway = moved(likely, (drift * duration) / 2, (drift * duration) / 2);
    [spreadDown, spreadUp] = [down, up];
    outer = { low: dropped(end.low, interval), high: Math.max(dropped(end.high, interval), end.high - up) };
    likely = {
      low: dropped(likely.low + drift * duration, interval),
      high: dropped(likely.high + drift * duration, interval),
    };
    const spread = Math.sqrt(variance + Math.min(deviation, accrued) ** 2);
    return { start: limited(start), end: limited(end), likely: halfway, drift, deviation: spread };
  });
}
