// A market's history as one replay reads it, with a note of what it could not tell.
import type { Time } from '../input/fields.ts';
import {
  businessDayFrom,
  dateOfDay,
  dayOf,
  isBusinessDay,
  MILLISECONDS_A_DAY,
  type Moment,
  onDay,
} from '../market/dates/calendar.ts';
import { yearsBetween } from '../market/dates/day-count.ts';
import type { TimeReader } from '../market/dates/reader.ts';
import { momentAt } from '../market/dates/schedule.ts';
import { spotDayOn } from '../market/dates/spot-day.ts';
import { type History, HISTORY, type TradingDay } from '../market/history.ts';

/** An earlier close stands in for one that is missing over a run of holidays, but no longer. */
const STAND_IN_DAYS = 7;
const DATES_SHOWN = 3;

function listed(days: ReadonlySet<number>): string {
  const first = [...days].sort((a, b) => a - b).slice(0, DATES_SHOWN);
  return first.map(dateOfDay).join(', ') + (days.size > first.length ? ` and ${days.size - first.length} more` : '');
}

export class PastDays {
  readonly today: number;
  private readonly reader: TimeReader;
  private readonly now: Moment;
  private readonly history: History;
  private readonly spotDate: Time | undefined;
  private readonly unwatched = new Set<number>();
  private readonly unfixed = new Set<number>();
  private readonly unordered = new Set<number>();

  constructor(reader: TimeReader, now: Moment, history: History, spotDate: Time | undefined) {
    this.today = dayOf(now);
    this.reader = reader;
    this.now = now;
    this.history = history;
    this.spotDate = spotDate;
  }

  get isEmpty(): boolean {
    return this.history.size === 0;
  }

  /** A time between two closes belongs to the earlier. */
  dayAt(time: number): number {
    const day = dayOf(momentAt(this.reader, this.now, time));
    return time < 0 ? Math.min(day, this.today - 1) : day;
  }

  isWithinDay(time: number): boolean {
    return (momentAt(this.reader, this.now, time).instant - this.now.instant) % MILLISECONDS_A_DAY !== 0;
  }

  timeOf(day: number): number {
    return yearsBetween(this.now, onDay(this.now, day), this.reader.dayCount);
  }

  settlementOf(day: number): number {
    return spotDayOn(day, this.spotDate, this.now, this.reader);
  }

  on(day: number): TradingDay | undefined {
    return this.history.get(day);
  }

  /** The day whose close a fixing sees: its own, or on a closed day the business day before. */
  fixingDayOf(day: number): number {
    const { holidays } = this.reader;
    return this.history.has(day) || isBusinessDay(day, holidays) ? day : businessDayFrom(day, -1, holidays);
  }

  closeBefore(day: number): number | undefined {
    for (let back = 1; back <= STAND_IN_DAYS; back++) {
      const found = this.history.get(day - back);
      if (found) return found.close;
    }
    return undefined;
  }

  /** The close that fixes a payment. */
  closeFor(day: number): number | undefined {
    const own = this.history.get(this.fixingDayOf(day));
    if (!own) this.unfixed.add(this.fixingDayOf(day));
    return own?.close ?? this.closeBefore(day);
  }

  noteUnwatched(day: number): void {
    if (isBusinessDay(day, this.reader.holidays)) this.unwatched.add(day);
  }

  noteUnordered(day: number): void {
    this.unordered.add(day);
  }

  warn(predicate: string): void {
    this.reader.warn('history-incomplete', HISTORY, predicate);
  }

  warnOfGaps(): void {
    const { unwatched, unfixed, unordered } = this;
    if (unwatched.size > 0)
      this.warn(`lacks ${listed(unwatched)}, when a barrier was watched. It is taken as not hit then.`);
    if (unfixed.size > 0) {
      const rule =
        'The last close of the week before stands in, and without one nothing is paid or called that depends on it';
      this.warn(`lacks the close of ${listed(unfixed)}, which fixes a payment. ${rule}.`);
    }
    if (unordered.size > 0) {
      const rule =
        'The spot is taken to have gone first to the nearer of its low and high, or else straight to its close, within the period that was ending';
      this.warn(`cannot tell the order of events on ${listed(unordered)}, and it matters. ${rule}.`);
    }
  }
}
