// Where the spot has been, day by day.
import { z } from 'zod';
import { isoDate, level } from '../input/fields.ts';
import { LIMITS } from '../input/limits.ts';
import type { FieldError } from '../input/refusal.ts';
import { dayOf, dayOfDate } from './dates/calendar.ts';
import type { TimeReader } from './dates/reader.ts';

export const historySchema = z
  .array(
    z
      .strictObject({
        date: isoDate.describe('A day before today.'),
        close: level('What fixings, observations and an expiry on that day see.'),
        low: level("The day's lowest, for a continuous barrier. By default the close.").optional(),
        high: level("The day's highest. By default the close.").optional(),
      })
      .meta({ id: 'HistoryDay', description: 'The spot on one past day.' }),
  )
  .max(LIMITS.historyDays)
  .describe('Past days, in any order. A contract with a startDate is replayed on them. Needs valuationDate.');

export type WrittenHistory = z.output<typeof historySchema>;

export interface TradingDay {
  readonly close: number;
  readonly low: number;
  readonly high: number;
}

export type History = ReadonlyMap<number, TradingDay>;

export const HISTORY = '/market/history';
const NO_HISTORY: History = new Map();
const MAX_FAULTS = 10;

function indexed(written: WrittenHistory) {
  const days = new Map<number, TradingDay>();
  const faults: FieldError[] = [];
  let last = { day: -Infinity, index: 0 };
  for (const [index, { date, close, low = close, high = close }] of written.entries()) {
    const reject = (field: string, detail: string) => faults.push({ pointer: `${HISTORY}/${index}/${field}`, detail });
    const day = dayOfDate(date);
    if (days.has(day)) reject('date', `${date} is listed twice.`);
    if (low > close) reject('low', `The low of ${date} is over its close, ${close}.`);
    if (high < close) reject('high', `The high of ${date} is under its close, ${close}.`);
    days.set(day, { close, low, high });
    if (day > last.day) last = { day, index };
  }
  return { days, last, faults: faults.slice(0, MAX_FAULTS) };
}

/** Every position on a market reads the same list. */
const INDEXED = new WeakMap<WrittenHistory, ReturnType<typeof indexed>>();

export function readHistory(reader: TimeReader, written: WrittenHistory | undefined): History {
  if (!written) return NO_HISTORY;
  const found = INDEXED.get(written) ?? indexed(written);
  INDEXED.set(written, found);
  for (const { pointer, detail } of found.faults) reader.reject(pointer, detail);
  if (!reader.today) reader.reject('/market/valuationDate', 'market.history needs a valuationDate.');
  else if (found.last.day >= dayOf(reader.today)) {
    reader.reject(`${HISTORY}/${found.last.index}/date`, 'A history ends before today, whose price is market.spot.');
  }
  return found.days;
}
