// The observation dates of a row, from a frequency. They count back from the maturity, and are written as it is.
import {
  addMonths,
  businessDayFrom,
  dayOf,
  dayOfDate,
  MILLISECONDS_A_DAY,
  rolled,
  tenorOf,
} from '../../market/dates/calendar.ts';
import type { TimeReader } from '../../market/dates/reader.ts';
import { LIMITS } from '../../input/limits.ts';
import type { CellTime, RowTerms } from './row-terms.ts';

export interface RowDate {
  readonly time: CellTime;
  /** From today. */
  readonly years: number;
}

export const MONTHS_OF: Readonly<Record<string, number | undefined>> = {
  month: 1,
  quarter: 3,
  'half-year': 6,
  year: 12,
};

/** In years. Times this close differ by rounding, or by the few digits that they were typed with. */
const ROUNDING = 1e-6;
/** In years: further than a roll to a business day or a settlement lag moves a date. */
const NEARBY = 12 / 365;

export const isDate = (time: CellTime | undefined): time is string => typeof time === 'string' && !tenorOf(time);
const dateOf = (day: number): string => new Date(day * MILLISECONDS_A_DAY).toISOString().slice(0, 10);

/** A row's times by its market's clock. Any that cannot be read is NaN, and is refused with the request. */
export class RowCalendar {
  /** The years from today to the trade date, if the row has one and its maturity does not count from today. */
  readonly start: number | undefined;

  constructor(
    private readonly terms: Pick<RowTerms, 'startDate' | 'values' | 'warn'>,
    private readonly reader: TimeReader,
    private readonly maturity: CellTime,
  ) {
    const tradeDate = terms.startDate ?? terms.values('position').tradeDate;
    const isKnown =
      typeof tradeDate === 'string' && reader.today && !(typeof maturity === 'string' && tenorOf(maturity));
    this.start = isKnown ? reader.years(tradeDate.slice(0, 10), '') : undefined;
  }

  /** Whether the trade may have begun before today, for all that the row says. */
  get isAgeUnknown(): boolean {
    return this.start === undefined && isDate(this.maturity);
  }

  dated = (time: CellTime): RowDate => ({ time, years: this.reader.years(time, '') });

  /** A tenor counts from the trade date. */
  sinceStart(time: CellTime): number {
    return this.dated(time).years + (typeof time === 'string' && tenorOf(time) ? (this.start ?? 0) : 0);
  }

  /** Rising. Of a live trade they go back to its trade date, or else to the time `known` to have been one. */
  every(months: number, known: number | undefined): RowDate[] {
    const period = months / 12;
    // A first period is never under half of the others.
    const first = this.start === undefined ? Math.min(ROUNDING, (known ?? Infinity) - NEARBY) : this.start + period / 2;
    const dates: RowDate[] = [];
    for (let back = 0; back <= 24 * LIMITS.years; back += months) {
      const date = this.before(back);
      if (back > 0 && !(date.years >= first)) {
        if (this.start === undefined && !(known !== undefined && known < 0)) this.checkNext(date, dates[0], period);
        break;
      }
      dates.unshift(date);
    }
    return dates;
  }

  /** The index of the date that a time stands for; -1 if it is near none. */
  nearest(dates: readonly RowDate[], years: number): number {
    const gaps = dates.map((date) => Math.abs(date.years - years));
    const min = gaps.reduce((least, gap) => Math.min(least, gap), NEARBY);
    return gaps.indexOf(min);
  }

  /** Undefined where the time has no date. */
  businessDaysAfter(time: CellTime, days: number): string | undefined {
    const moment = typeof time === 'string' ? this.reader.moment(time) : undefined;
    const timeOfDay = isDate(time) ? time.slice(10) : '';
    return moment && dateOf(businessDayFrom(dayOf(moment), days, this.reader.holidays)) + timeOfDay;
  }

  private before(months: number): RowDate {
    const { maturity, reader } = this;
    if (months === 0) return this.dated(maturity);
    const whole = typeof maturity === 'string' ? tenorOf(maturity)?.months : undefined;
    if (whole) return whole > months ? this.dated(`${whole - months}M`) : this.dated((whole - months) / 12);
    if (!isDate(maturity)) return this.dated(this.dated(maturity).years - months / 12);
    const day = rolled(addMonths(dayOfDate(maturity.slice(0, 10)), -months), reader.holidays);
    return this.dated(Number.isNaN(day) ? NaN : dateOf(day) + maturity.slice(10));
  }

  /** Without a trade date, a new trade's odd first period cannot be told from a live trade's next observation. */
  private checkNext(dropped: RowDate, next: RowDate, period: number): void {
    if (next.years < period / 2) {
      const message = `The next observation is at ${next.time}, and counts in full. For a new trade, give tradeDate.`;
      this.terms.warn('trade-date-assumed', 'frequency', message);
    } else if (dropped.years === 0 && isDate(this.maturity)) {
      const message = 'Today is taken as the trade date, and so is no observation. For a live trade, give tradeDate.';
      this.terms.warn('trade-date-assumed', 'frequency', message);
    }
  }
}
