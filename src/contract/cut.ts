import { type BarrierTerms, type Period, SAME_DATE } from './barrier-terms.ts';
import type { Terms } from './terms.ts';
import { type Fixing, type Interval, type Line, NO_REBATE, type Timeline } from './timeline.ts';

/** Walks a rising list of stretches, giving the one that holds just before each of a rising series of times. */
function walker<Stretch extends { until: number }>(stretches: readonly Stretch[], slack: number) {
  let index = 0;
  return (time: number): Stretch | undefined => {
    while (index < stretches.length && stretches[index].until < time - slack) index++;
    return stretches.at(index);
  };
}

/** Walks a rising list of events, summing the weights of those that fall after the last time asked and by this one. */
function collector(times: readonly number[], slack: number, weights?: readonly number[]) {
  let index = times.findIndex((time) => time > slack);
  return (time: number): number => {
    let sum = 0;
    for (; index >= 0 && index < times.length && times[index] <= time + slack; index++) sum += weights?.[index] ?? 1;
    return sum;
  };
}

function datesOf(terms: Terms, slack: number): number[] {
  const { barrier, maturity } = terms;
  const candidates = [...terms.exerciseTimes, ...(barrier?.fixings ?? [])];
  for (const stretches of [terms.volatility, terms.rate, terms.dividendYield, barrier?.periods ?? []]) {
    for (const { until } of stretches) if (until < maturity) candidates.push(until);
  }
  for (const { time } of terms.dividends) candidates.push(time);
  const dates: number[] = [];
  for (const time of candidates.sort((a, b) => a - b)) {
    if (time > (dates.at(-1) ?? 0) + slack && time < maturity - slack) dates.push(time);
  }
  dates.push(maturity);
  return dates;
}

const lineOf = (level: number | undefined, slope: number, from: number): Line | undefined =>
  level === undefined ? undefined : { start: Math.log(level) + slope * from, slope, level };

function fixingOf({ lowerGrowth, upperGrowth }: BarrierTerms, period: Period, time: number): Fixing | undefined {
  if (period.lower === undefined && period.upper === undefined) return undefined;
  return {
    lower: lineOf(period.lower, lowerGrowth, time)?.start ?? -Infinity,
    upper: lineOf(period.upper, upperGrowth, time)?.start ?? Infinity,
  };
}

const continues = (earlier: Line | undefined, later: Line | undefined): boolean =>
  earlier && later ? earlier.slope !== 0 || earlier.start === later.start : earlier === later;

/** Whether nothing at all happens between two intervals. A sloping line never jumps. */
const isSeamless = (earlier: Interval, later: Interval): boolean =>
  earlier.dividend === 0 &&
  !earlier.fixing &&
  !earlier.exercisable &&
  earlier.volatility === later.volatility &&
  earlier.rate === later.rate &&
  earlier.dividendYield === later.dividendYield &&
  continues(earlier.lower, later.lower) &&
  continues(earlier.upper, later.upper);

function cutIntervals(terms: Terms): Interval[] {
  const { barrier, maturity, dividends } = terms;
  const slack = SAME_DATE * maturity;
  const volatilityAt = walker(terms.volatility, slack);
  const rateAt = walker(terms.rate, slack);
  const yieldAt = walker(terms.dividendYield, slack);
  const periodAt = walker(barrier?.periods ?? [], slack);
  const fixingsBy = collector(barrier?.fixings ?? [], slack);
  const exercisesBy = collector(terms.exerciseTimes, slack);
  const dividendsBy = collector(
    dividends.map(({ time }) => time),
    slack,
    dividends.map(({ amount }) => amount),
  );
  const intervals: Interval[] = [];
  for (const to of datesOf(terms, slack)) {
    const previous = intervals.at(-1);
    const from = previous?.to ?? 0;
    const period = periodAt(to);
    const watched = barrier?.fixings ? undefined : period;
    const interval: Interval = {
      from,
      to,
      volatility: volatilityAt(to)?.value ?? NaN,
      rate: rateAt(to)?.value ?? NaN,
      dividendYield: yieldAt(to)?.value ?? NaN,
      lower: lineOf(watched?.lower, barrier?.lowerGrowth ?? 0, from),
      upper: lineOf(watched?.upper, barrier?.upperGrowth ?? 0, from),
      dividend: dividendsBy(to),
      fixing: fixingsBy(to) > 0 && barrier && period ? fixingOf(barrier, period, to) : undefined,
      exercisable: exercisesBy(to) > 0 && to < maturity,
    };
    if (previous && isSeamless(previous, interval)) {
      const { from: start, lower, upper } = previous;
      intervals[intervals.length - 1] = { ...interval, from: start, lower, upper };
    } else {
      intervals.push(interval);
    }
  }
  return intervals;
}

export function scaleOf({ payoff, barrier, spot }: Terms): number {
  if (payoff.type !== 'digital' && payoff.type !== 'cash') return spot;
  return Math.max(payoff.type === 'cash' ? payoff.amount : payoff.cash, barrier?.rebate.amount ?? 0);
}

/** Cuts the time to maturity at every date where anything changes. */
export function cutTimeline(terms: Terms): Timeline {
  return {
    spot: terms.spot,
    maturity: terms.maturity,
    payoff: terms.payoff,
    exercise: terms.exercise,
    knock: terms.barrier?.knock ?? 'out',
    rebate: terms.barrier?.rebate ?? NO_REBATE,
    intervals: cutIntervals(terms),
    rateModel: terms.rateModel,
    scale: scaleOf(terms),
  };
}
