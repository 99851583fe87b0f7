import type { Dividend } from '../market/forwards.ts';
import { gainOf, type Stretch, type Stretches } from '../market/stretches.ts';
import { type BarrierTerms, type Period, SAME_DATE } from './barrier-terms.ts';
import { byTradeTime } from './delivery.ts';
import { join } from './join.ts';
import type { Terms } from './terms.ts';
import { type Fixing, type Gains, type Interval, type Line, NO_REBATE, type Timeline } from './timeline.ts';

/** Walks a rising list of stretches, giving the one that holds just before each of a rising series of times. */
function walker<Span extends { until: number }>(stretches: readonly Span[], slack: number) {
  let index = 0;
  return (time: number): Span | undefined => {
    while (index < stretches.length && stretches[index].until < time - slack) index++;
    return stretches.at(index);
  };
}

/** Walks a rising list of times, saying whether any falls after the last time asked and by this one. */
function spotter(times: readonly number[], slack: number) {
  let index = times.findIndex((time) => time > slack);
  return (time: number): boolean => {
    const first = index;
    while (index >= 0 && index < times.length && times[index] <= time + slack) index++;
    return index > first;
  };
}

/** The same for dividends, which it folds into one, in the order given. */
function collector(dividends: readonly Dividend[], slack: number) {
  let index = dividends.findIndex(({ time }) => time > slack);
  return (time: number): Omit<Dividend, 'time'> => {
    let [amount, proportion] = [0, 0];
    for (; index >= 0 && index < dividends.length && dividends[index].time <= time + slack; index++) {
      const next = dividends[index];
      amount = amount * (1 - next.proportion) + next.amount;
      proportion += (1 - proportion) * next.proportion;
    }
    return { amount, proportion };
  };
}

function datesOf(terms: Terms, curves: readonly Stretches[], slack: number): number[] {
  const { barrier, maturity } = terms;
  const candidates = [...terms.exerciseTimes, ...(barrier?.fixings ?? [])];
  for (const stretches of [...curves, barrier?.periods ?? []]) {
    for (const { until } of stretches) if (until < maturity) candidates.push(until);
  }
  for (const { time } of terms.market.dividends) candidates.push(time);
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

function gainsOf(volatility: Stretch, rate: Stretch, dividendYield: Stretch): Gains | undefined {
  const { rateGain: yieldByRate = 0 } = dividendYield;
  if (gainOf(volatility) === 1 && gainOf(rate) === 1 && gainOf(dividendYield) === 1 && yieldByRate === 0)
    return undefined;
  return { volatility: gainOf(volatility), rate: gainOf(rate), dividendYield: gainOf(dividendYield), yieldByRate };
}

const NO_STRETCH: Stretch = { until: Infinity, value: NaN };

function cutIntervals(terms: Terms): Interval[] {
  const { barrier, maturity, market, delivery } = terms;
  const slack = SAME_DATE * maturity;
  const curves = [market.volatility, byTradeTime(market.rate, delivery), byTradeTime(market.dividendYield, delivery)];
  const volatilityAt = walker(curves[0], slack);
  const rateAt = walker(curves[1], slack);
  const yieldAt = walker(curves[2], slack);
  const periodAt = walker(barrier?.periods ?? [], slack);
  const fixesBy = spotter(barrier?.fixings ?? [], slack);
  const exercisesBy = spotter(terms.exerciseTimes, slack);
  const dividendBy = collector(market.dividends, slack);
  const intervals: Interval[] = [];
  for (const to of datesOf(terms, curves, slack)) {
    const previous = intervals.at(-1);
    const from = previous?.to ?? 0;
    const period = periodAt(to);
    const watched = barrier?.fixings ? undefined : period;
    const volatility = volatilityAt(to) ?? NO_STRETCH;
    const rate = rateAt(to) ?? NO_STRETCH;
    const dividendYield = yieldAt(to) ?? NO_STRETCH;
    const dividend = dividendBy(to);
    const interval: Interval = {
      from,
      to,
      volatility: volatility.value,
      rate: rate.value,
      dividendYield: dividendYield.value,
      lower: lineOf(watched?.lower, barrier?.lowerGrowth ?? 0, from),
      upper: lineOf(watched?.upper, barrier?.upperGrowth ?? 0, from),
      gains: gainsOf(volatility, rate, dividendYield),
      dividend: dividend.amount,
      dividendProportion: dividend.proportion,
      fixing: fixesBy(to) && barrier && period ? fixingOf(barrier, period, to) : undefined,
      exercisable: exercisesBy(to) && to < maturity,
    };
    const joined = previous && join(previous, interval, terms);
    if (joined) intervals[intervals.length - 1] = joined;
    else intervals.push(interval);
  }
  return intervals;
}

export function scaleOf({ payoff, barrier, market }: Terms): number {
  if (payoff.type !== 'digital' && payoff.type !== 'cash') return market.spot;
  return Math.max(payoff.type === 'cash' ? payoff.amount : payoff.cash, barrier?.rebate.amount ?? 0);
}

/** Cuts the time to maturity at every date where anything changes. */
export function cutTimeline(terms: Terms): Timeline {
  return {
    spot: terms.market.spot,
    maturity: terms.maturity,
    payoff: terms.payoff,
    exercise: terms.exercise,
    knock: terms.barrier?.knock ?? 'out',
    rebate: terms.barrier?.rebate ?? NO_REBATE,
    intervals: cutIntervals(terms),
    rateModel: terms.market.rateModel,
    scale: scaleOf(terms),
  };
}
