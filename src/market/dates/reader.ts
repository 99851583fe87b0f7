import type { Time } from '../../input/fields.ts';
import { Findings } from '../../input/findings.ts';
import {
  addMonths,
  dayOf,
  dayOfDate,
  hasTimeOfDay,
  type Moment,
  momentOf,
  onDay,
  rolled,
  tenorOf,
} from './calendar.ts';
import { DAYS_A_YEAR, yearsBetween } from './day-count.ts';
import type { Dating, DayCount } from './schema.ts';
import { type Ties, tiesAmong } from './ties.ts';

/** From here on a number is a year, a spreadsheet's serial date, a date without its hyphens or a Unix time. */
const MIN_MISTYPED_DATE = 1900;

/** Turns a request's times into years from today. */
export class TimeReader extends Findings {
  /** Absent without a valuation date. */
  readonly today: Moment | undefined;
  /** Absent without a calendar. */
  readonly holidays: ReadonlySet<number> | undefined;
  readonly dayCount: DayCount;
  private readonly timed: boolean;
  private readonly ties: Ties | undefined;
  /** Each date that was read, with its years, where the day count can give two dates one time. */
  private readonly dated: [instant: number, years: number][] = [];

  constructor({ valuationDate, dayCount, calendar }: Dating, ties?: Ties) {
    super();
    this.today = valuationDate === undefined ? undefined : momentOf(valuationDate);
    this.holidays = calendar && new Set(calendar.holidays.map(dayOfDate));
    this.dayCount = dayCount;
    this.timed = valuationDate !== undefined && hasTimeOfDay(valuationDate);
    this.ties = ties;
    if (this.timed && dayCount === '30/360') {
      this.warn('field-ignored', '/market/valuationDate', 'has a time of day, but 30/360 counts only whole days.');
    }
  }

  /** Times no further apart than this are one time by the day count, and differ only to keep their dates' order. */
  get tieWidth(): number {
    return this.ties?.width ?? 0;
  }

  /** The ties among the dates read so far, for a second reader to part. `maturity` keeps its exact time. */
  tiesAround(maturity: Time | undefined): Ties | undefined {
    if (!this.today || this.dated.length === 0) return undefined;
    return tiesAmong(this.dated, this.today.instant, typeof maturity === 'string' ? this.moment(maturity) : undefined);
  }

  /** Where a date or a tenor falls; undefined without a valuation date. */
  moment(time: string): Moment | undefined {
    if (!this.today) return undefined;
    const tenor = tenorOf(time);
    if (!tenor) return momentOf(time, this.today);
    return onDay(this.today, rolled(addMonths(dayOf(this.today), tenor.months) + tenor.days, this.holidays));
  }

  yearsTo(moment: Moment): number {
    const years = this.today ? yearsBetween(this.today, moment, this.dayCount) : NaN;
    if (this.dayCount !== '30/360') return years;
    this.dated.push([moment.instant, years]);
    return years + (this.ties?.nudges.get(moment.instant) ?? 0);
  }

  /** NaN for a time that cannot be placed, which then trips no later comparison. */
  years(time: Time, pointer: string): number {
    if (typeof time === 'number' && time < MIN_MISTYPED_DATE) return time;
    const fault = this.faultOf(time);
    if (fault !== undefined) {
      this.reject(pointer, fault);
      return NaN;
    }
    const moment = this.moment(String(time));
    if (moment) return this.yearsTo(moment);
    const { days = NaN, months = NaN } = tenorOf(String(time)) ?? {};
    return days / 365 + months / 12;
  }

  /** The years to a time by another day count, given those by the market's. */
  accrual(time: Time, years: number, dayCount: DayCount): number {
    if (dayCount === this.dayCount) return years;
    const moment = typeof time === 'string' ? this.moment(time) : undefined;
    if (moment && this.today) return yearsBetween(this.today, moment, dayCount);
    return (years * (typeof time === 'string' ? 365 : DAYS_A_YEAR[this.dayCount])) / DAYS_A_YEAR[dayCount];
  }

  /** With `openEnded` the last time only stands for "ever after", so a number there may be as far as it likes. */
  risingYears(times: readonly Time[], pointerAt: (index: number) => string, openEnded = false): number[] {
    const years = times.map((time, index) =>
      typeof time === 'number' && (time < MIN_MISTYPED_DATE || (openEnded && index === times.length - 1))
        ? time
        : this.years(time, pointerAt(index)),
    );
    for (let index = 1; index < times.length; index++) {
      if (years[index] <= years[index - 1]) {
        const rolling = this.holidays && years[index] === years[index - 1] ? ' Both fall on one day.' : '';
        this.reject(pointerAt(index), `Must be later than the time before it, ${times[index - 1]}.${rolling}`);
      }
    }
    return years;
  }

  private faultOf(time: Time): string | undefined {
    if (typeof time === 'number') {
      return `${time} would be that many years from today. Send a date as text, such as "2027-01-15", with market.valuationDate.`;
    }
    if (!this.today) return tenorOf(time) ? undefined : 'A date needs market.valuationDate.';
    return hasTimeOfDay(time) && !this.timed
      ? 'A time of day needs one on market.valuationDate too, such as "2027-01-15T09:30:00-05:00".'
      : undefined;
  }
}

/** Runs `read`, once more if dates must be parted to keep their order, and throws a Refusal for what it rejects. */
export function readDated<Read>(dating: Dating, maturity: Time | undefined, read: (reader: TimeReader) => Read): Read {
  let reader = new TimeReader(dating);
  let result = read(reader);
  const ties = reader.tiesAround(maturity);
  if (ties) result = read((reader = new TimeReader(dating, ties)));
  reader.throwIfRejected();
  return result;
}
