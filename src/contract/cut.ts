import type { Dividend } from '../market/curves/forwards.ts';
import type { ShiftJacobian } from '../market/interval.ts';
import { sensitivityOf, type CurveSegment, type PiecewiseCurve } from '../market/curves/piecewise.ts';
import type { BarrierTerms } from './barrier-terms.ts';
import { SAME_DATE } from './dates.ts';
import { byTradeTime, waitOf } from './delivery.ts';
import { join } from './join.ts';
import { type BarrierLevel, levelsIn, splitAtCrossings, type MonitoredInterval } from './levels.ts';
import type { ObservationTerms } from './observation-terms.ts';
import { isScheduled } from './payoff.ts';
import { statesOf } from './rules.ts';
import { withObservations } from './scheduled-states.ts';
import { sizeAt } from './states.ts';
import type { Terms } from './terms.ts';
import type { Timeline } from './timeline.ts';

/** Walks a rising list of segments, giving the one that holds just before each of a rising series of times. */
function segmentCursor<Span extends { until: number }>(segments: readonly Span[], slack: number) {
  let index = 0;
  return (time: number): Span | undefined => {
    while (index < segments.length && segments[index].until < time - slack) index++;
    return segments.at(index);
  };
}

/** Walks a rising list of times, saying whether any falls after the last time asked and by this one. */
function dateCursor(times: readonly number[], slack: number) {
  let index = times.findIndex((time) => time > slack);
  return (time: number): boolean => {
    const first = index;
    while (index >= 0 && index < times.length && times[index] <= time + slack) index++;
    return index > first;
  };
}

/** The same for observations, of which no two share a date. */
function observationCursor(observations: readonly ObservationTerms[], slack: number) {
  let index = observations.at(0)?.time === 0 ? 1 : 0;
  return (time: number): ObservationTerms | undefined =>
    index < observations.length && observations[index].time <= time + slack ? observations[index++] : undefined;
}

/** The same for dividends, which it folds into one, in the order given. */
function dividendCursor(dividends: readonly Dividend[], slack: number) {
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

/** The same for a barrier, whose levels it adds to the continuous ones or to the fixing. */
function barrierCursor(barrier: BarrierTerms, slack: number) {
  const periods = barrier.periods.map((period) => ({ until: period.until, levels: levelsIn(barrier, period) }));
  const periodAt = segmentCursor(periods, slack);
  const fixesBy = barrier.fixings && dateCursor(barrier.fixings, slack);
  return (time: number, continuous: BarrierLevel[], fixing: BarrierLevel[]): void => {
    const period = periodAt(time);
    const fixes = fixesBy?.(time);
    if (period && fixes !== false) for (const level of period.levels) (fixes ? fixing : continuous).push(level);
  };
}

function datesOf(terms: Terms, curves: readonly PiecewiseCurve[], slack: number): number[] {
  const { barriers, maturity } = terms;
  const candidates: number[] = [];
  const add = (time: number) => {
    if (time > slack && time < maturity - slack) candidates.push(time);
  };
  add(terms.exerciseFrom);
  for (const time of terms.market.model.dates) add(time);
  for (const time of terms.exerciseTimes) add(time);
  for (const { time } of terms.schedule.observations) add(time);
  for (const { periods, fixings } of barriers) {
    for (const { until } of periods) add(until);
    fixings?.forEach(add);
  }
  for (const segments of curves) for (const { until } of segments) add(until);
  for (const { time } of terms.market.dividends) add(time);
  if (candidates.length === 0) return [maturity];
  const dates: number[] = [];
  for (const time of Float64Array.from(candidates).sort()) {
    if (time > (dates.at(-1) ?? 0) + slack) dates.push(time);
  }
  dates.push(maturity);
  return dates;
}

function jacobianOf(
  volatility: CurveSegment,
  rate: CurveSegment,
  dividendYield: CurveSegment,
): ShiftJacobian | undefined {
  const { rateSensitivity: yieldByRate = 0 } = dividendYield;
  const { varianceWeight = 1 } = volatility;
  if (
    sensitivityOf(volatility) === 1 &&
    sensitivityOf(rate) === 1 &&
    sensitivityOf(dividendYield) === 1 &&
    yieldByRate === 0 &&
    varianceWeight === 1
  )
    return undefined;
  return {
    volatility: sensitivityOf(volatility),
    rate: sensitivityOf(rate),
    dividendYield: sensitivityOf(dividendYield),
    yieldByRate,
    varianceWeight,
  };
}

const NO_SEGMENT: CurveSegment = { until: Infinity, value: NaN };

function cutIntervals(terms: Terms, everyDate: boolean): MonitoredInterval[] {
  const { barriers, maturity, market, delivery } = terms;
  const slack = SAME_DATE * maturity;
  const curves = [market.volatility, byTradeTime(market.rate, delivery), byTradeTime(market.dividendYield, delivery)];
  const volatilityAt = segmentCursor(curves[0], slack);
  const rateAt = segmentCursor(curves[1], slack);
  const yieldAt = segmentCursor(curves[2], slack);
  const cursors = barriers.map((barrier) => barrierCursor(barrier, slack));
  const exercisesBy = dateCursor(terms.exerciseTimes, slack);
  const modelJumpsBy = dateCursor(market.model.dates, slack);
  const dividendBy = dividendCursor(market.dividends, slack);
  const observationBy = observationCursor(terms.schedule.observations, slack);
  const intervals: MonitoredInterval[] = [];
  let keepsDate = everyDate;
  for (const to of datesOf(terms, curves, slack)) {
    const previous = intervals.at(-1);
    const volatility = volatilityAt(to) ?? NO_SEGMENT;
    const rate = rateAt(to) ?? NO_SEGMENT;
    const dividendYield = yieldAt(to) ?? NO_SEGMENT;
    const dividend = dividendBy(to);
    const observation = observationBy(to);
    const continuous: BarrierLevel[] = [];
    const fixing: BarrierLevel[] = [];
    for (const advance of cursors) advance(to, continuous, fixing);
    const monitored: MonitoredInterval = {
      interval: {
        from: previous?.interval.to ?? 0,
        to,
        volatility: volatility.value,
        rate: rate.value,
        dividendYield: dividendYield.value,
        jacobian: jacobianOf(volatility, rate, dividendYield),
        dividend: dividend.amount,
        dividendProportion: dividend.proportion,
        wait: observation && waitOf(observation, market.rate, delivery),
      },
      continuous,
      fixing,
      observation,
      american: terms.exerciseFrom < to - slack,
      exercisable: exercisesBy(to) && to < maturity,
    };
    const joined = previous && join(previous, monitored, terms, keepsDate);
    keepsDate = modelJumpsBy(to) || everyDate;
    if (joined) intervals[intervals.length - 1] = joined;
    else intervals.push(monitored);
  }
  return intervals;
}

export function scaleOf({ payoff, barriers, schedule, market: { spot } }: Terms): number {
  if (payoff.type === 'note') return payoff.principal;
  if (payoff.type === 'accumulator') return spot * schedule.totalAmount;
  if (payoff.type !== 'digital' && payoff.type !== 'cash') return spot;
  const payout = (payoff.type === 'cash' ? payoff.amount : payoff.cash) * (payoff.inUnderlying ? spot : 1);
  return Math.max(payout, ...barriers.map(({ rebate }) => sizeAt(rebate, spot)));
}

/** Cuts the time to maturity at every date where anything changes, or with `everyDate` wherever a quote could. */
export function cutTimeline(terms: Terms, { everyDate = false } = {}): Timeline {
  const whole = cutIntervals(terms, everyDate);
  const intervals = terms.barriers.length > 1 ? whole.flatMap(splitAtCrossings) : whole;
  const startsAtExpiry = terms.exercise === 'american' && !whole.some(({ american }) => american);
  const states = statesOf(terms, intervals);
  return {
    spot: terms.market.spot,
    maturity: terms.maturity,
    payoff: terms.payoff,
    exercise: startsAtExpiry ? 'european' : terms.exercise,
    intervals: intervals.map(({ interval }) => interval),
    states: isScheduled(terms.payoff)
      ? withObservations(
          states,
          intervals.map(({ observation }) => observation),
          terms,
        )
      : states,
    model: terms.market.model,
    scale: scaleOf(terms),
  };
}
