// Reads day weights into a clock for variance.
import { LIMITS } from '../../input/limits.ts';
import { dayOf, dayOfDate, isBusinessDay, onDay } from './calendar.ts';
import { yearsBetween } from './day-count.ts';
import type { TimeReader } from './reader.ts';
import type { DayWeights } from './schema.ts';
import { clockOf, type VarianceClock, varianceTime } from './variance-clock.ts';

export const DAY_WEIGHTS = '/market/dayWeights';

function listedWeights(reader: TimeReader, { days = [] }: DayWeights): Map<number, { weight: number; index: number }> {
  const listed = new Map<number, { weight: number; index: number }>();
  days.forEach(({ date, weight }, index) => {
    if (listed.has(dayOfDate(date))) reader.reject(`${DAY_WEIGHTS}/days/${index}/date`, `${date} is listed twice.`);
    listed.set(dayOfDate(date), { weight, index });
  });
  return listed;
}

/**
 * A clock that reaches `horizon`. A day ends at today's time of day, as a bare date does. Undefined where the weights
 * cannot be read, which is rejected.
 */
export function readClock(reader: TimeReader, written: DayWeights, horizon: number): VarianceClock | undefined {
  const { today, holidays, dayCount } = reader;
  if (!today) {
    reader.reject('/market/valuationDate', 'market.dayWeights needs a valuationDate.');
    return undefined;
  }
  const { weekend = 1, holiday = weekend } = written;
  if (written.holiday !== undefined && !holidays)
    reader.ignore(`${DAY_WEIGHTS}/holiday`, 'there is no market.calendar');
  const listed = listedWeights(reader, written);
  const usualWeight = (day: number) => (!isBusinessDay(day, undefined) ? weekend : holidays?.has(day) ? holiday : 1);
  const spans: { from: number; weight: number }[] = [];
  // The first day is read whatever the horizon, which may be 0 or NaN.
  for (let day = dayOf(today) + 1, from = 0; spans.length === 0 || from < Math.min(horizon, 2 * LIMITS.years); day++) {
    const to = yearsBetween(today, onDay(today, day), dayCount);
    const own = listed.get(day);
    const weight = own?.weight ?? usualWeight(day);
    if (to > from && weight !== spans.at(-1)?.weight) spans.push({ from, weight });
    if (to === from && own) reader.ignore(`${DAY_WEIGHTS}/days/${own.index}`, `${dayCount} gives that day no time`);
    from = to;
  }
  return clockOf(spans);
}

/** Less weight than this fraction of a period's length comes of a time that rounding put just past a day's end. */
const NO_WEIGHT = 1e-9;

/** Whether any variance can accrue from one time to another. */
export const accrues = ({ tieWidth }: TimeReader, clock: VarianceClock, from: number, to: number): boolean => {
  const slack = Math.min(Math.max(tieWidth, NO_WEIGHT * (to - from)), (to - from) / 4);
  return varianceTime(clock, to - slack) !== varianceTime(clock, from + slack);
};
