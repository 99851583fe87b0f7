import type { Time } from '../../input/fields.ts';
import { Findings } from '../../input/findings.ts';
import { LIMITS } from '../../input/limits.ts';
import {
  addMonths,
  businessDayFrom,
  dayOf,
  dayOfDate,
  hasTimeOfDay,
  type Moment,
  momentOf,
  onDay,
  OVERNIGHT,
  rolled,
  tenorOf,
} from './calendar.ts';
import { DAYS_A_YEAR, yearsBetween } from './day-count.ts';
import type { Dating, DayCount } from './schema.ts';
import { SpotDateRule } from './spot-date-rule.ts';
import { type Ties, tiesAmong } from './ties.ts';

/** From here on a number is a year, a spreadsheet's serial date, a date without its hyphens or a Unix time. */
const MIN_MISTYPED_DATE = 1900;

/** What a time is of, which places a tenor under the FX rule: a look at the spot, cash changing hands, or the spot date. */
export type TimeKind = 'expiry' | 'delivery' | 'spot-date';

export interface TimeList {
  readonly kind?: TimeKind;
  /** The last time only stands for "ever after", so a number there may be as far as it likes. */
  readonly openEnded?: boolean;
  /** Whether they are those of a curve or a surface, where two tenors may fall on one day. */
  readonly quoted?: boolean;
}

/** With the first day of the contract that is read. */
type TradeDating = Dating & { readonly startDate?: string };

/** Turns a request's times into years from today. */
export class TimeReader extends Findings {
  /** Absent without a valuation date. */
  readonly today: Moment | undefined;
  /** The contract's first day, if it has one, at today's time of day. */
  readonly start: Moment | undefined;
  /** Absent without a calendar. */
  readonly holidays: ReadonlySet<number> | undefined;
  readonly dayCount: DayCount;
  private readonly timed: boolean;
  private readonly spotDateRule: SpotDateRule | undefined;
  private readonly ties: Ties | undefined;
  /** Each date that was read, with its years, where the day count can give two dates one time. */
  private readonly dated: [instant: number, years: number][] = [];
  private instants: Map<number, number> | undefined;

  constructor({ valuationDate, dayCount, calendar, spotDate, tenorsFrom, startDate }: TradeDating, ties?: Ties) {
    super();
    this.today = valuationDate === undefined ? undefined : momentOf(valuationDate);
    this.start = startDate === undefined ? undefined : this.today && momentOf(startDate, this.today);
    this.holidays = calendar && new Set(calendar.holidays.map(dayOfDate));
    this.dayCount = dayCount;
    this.timed = valuationDate !== undefined && hasTimeOfDay(valuationDate);
    this.ties = ties;
    if (this.timed && dayCount === '30/360') {
      this.warn('field-ignored', '/market/valuationDate', 'has a time of day, but 30/360 counts only whole days.');
    }
    this.spotDateRule = tenorsFrom && this.readSpotDateRule(spotDate);
  }

  /** Times no further apart than this are one time by the day count, and differ only to keep their dates' order. */
  get tieWidth(): number {
    return this.ties?.width ?? 0;
  }

  /** Negative for a contract that has started, and 0 for one without a start date. */
  get startYears(): number {
    return this.start ? this.yearsTo(this.start) : 0;
  }

  /** The date that was read as these years, where the day count alone cannot tell. */
  instantReadAs(years: number): number | undefined {
    return this.instants?.get(years);
  }

  warnOfEarlierToday(): void {
    const predicate = "cannot tell the spot earlier today, when the contract looked at it. Today's spot stands in.";
    this.warn('history-incomplete', '/market/history', predicate);
  }

  /** The ties among the dates read so far, for a second reader to part. `maturity` keeps its exact time. */
  tiesAround(maturity: Time | undefined): Ties | undefined {
    if (!this.today || this.dated.length === 0) return undefined;
    return tiesAmong(this.dated, this.today.instant, typeof maturity === 'string' ? this.moment(maturity) : undefined);
  }

  /** Where a date or a tenor falls; undefined without a valuation date. */
  moment(time: string, kind: TimeKind = 'expiry'): Moment | undefined {
    if (!this.today) return undefined;
    const tenor = tenorOf(time);
    if (!tenor) return momentOf(time, this.today);
    const { today, holidays, spotDateRule: rule } = this;
    if (time === OVERNIGHT) return onDay(today, businessDayFrom(dayOf(today), 1, holidays));
    if (rule && kind !== 'spot-date' && /[MY]$/.test(time)) {
      return onDay(today, kind === 'expiry' ? rule.expiryDay(tenor.months) : rule.deliveryDay(tenor.months));
    }
    return onDay(today, rolled(addMonths(dayOf(today), tenor.months) + tenor.days, holidays));
  }

  yearsTo(moment: Moment): number {
    const years = this.today ? yearsBetween(this.today, moment, this.dayCount) : NaN;
    if (this.dayCount !== '30/360') return years;
    this.dated.push([moment.instant, years]);
    const parted = years + (this.ties?.nudges.get(moment.instant) ?? 0);
    if (this.start) (this.instants ??= new Map()).set(parted, moment.instant);
    return parted;
  }

  /** NaN for a time that cannot be placed, which then trips no later comparison. */
  years(time: Time, pointer: string, kind?: TimeKind): number {
    if (typeof time === 'number' && time < MIN_MISTYPED_DATE) return time;
    const fault = this.faultOf(time);
    if (fault !== undefined) {
      this.reject(pointer, fault);
      return NaN;
    }
    const moment = this.moment(String(time), kind);
    if (moment) return this.yearsTo(moment);
    const { days = NaN, months = NaN } = tenorOf(String(time)) ?? {};
    return days / 365 + months / 12;
  }

  /** The years to a payment by another day count, given those by the market's. */
  accrual(time: Time, years: number, dayCount: DayCount): number {
    if (dayCount === this.dayCount) return years;
    const moment = typeof time === 'string' ? this.moment(time, 'delivery') : undefined;
    if (moment && this.today) return yearsBetween(this.today, moment, dayCount);
    return (years * (typeof time === 'string' ? 365 : DAYS_A_YEAR[this.dayCount])) / DAYS_A_YEAR[dayCount];
  }

  /** Whether a quote gives way to the next, because the two are different tenors that fall on one day. */
  isSuperseded(time: Time | null, next: Time | null | undefined, kind?: TimeKind): boolean {
    if (typeof time !== 'string' || typeof next !== 'string' || time === next) return false;
    const [one, other] = [time, next].map((each) =>
      tenorOf(each) ? (this.moment(each, kind)?.instant ?? this.years(each, '')) : NaN,
    );
    return one === other;
  }

  /** Each is later than the one before, or equal to it where that one `isSuperseded`. */
  risingYears(times: readonly Time[], pointerAt: (index: number) => string, list: TimeList = {}): number[] {
    const { kind, openEnded, quoted } = list;
    const years = times.map((time, index) =>
      typeof time === 'number' && (time < MIN_MISTYPED_DATE || (openEnded && index === times.length - 1))
        ? time
        : this.years(time, pointerAt(index), kind),
    );
    for (let index = 1; index < times.length; index++) {
      if (!(years[index] <= years[index - 1])) continue;
      if (quoted && this.isSuperseded(times[index - 1], times[index], kind)) {
        const quote = pointerAt(index - 1).replace(/\/\w+$/, '');
        this.ignore(quote, `${times[index - 1]} and ${times[index]} fall on one day, and the later in the list counts`);
      } else {
        const rolling = this.holidays && years[index] === years[index - 1] ? ' Both fall on one day.' : '';
        this.reject(pointerAt(index), `Must be later than the time before it, ${times[index - 1]}.${rolling}`);
      }
    }
    return years;
  }

  private readSpotDateRule(spotDate: Time | undefined): SpotDateRule | undefined {
    const { today } = this;
    if (!today) this.reject('/market/valuationDate', 'market.tenorsFrom needs a valuationDate.');
    if (typeof spotDate !== 'string') {
      this.reject('/market/spotDate', 'market.tenorsFrom needs a spotDate, as a date such as "2027-01-19" or a tenor.');
      return undefined;
    }
    const spot = this.moment(spotDate, 'spot-date');
    if (!today || !spot) return undefined;
    const [first, last] = [dayOf(today), dayOf({ instant: spot.instant, zone: today.zone })];
    if (last - first <= LIMITS.spotLagDays) return new SpotDateRule(first, last, this.holidays);
    this.reject('/market/spotDate', `With market.tenorsFrom this must be within ${LIMITS.spotLagDays} days of today.`);
    return undefined;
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
export function readDated<Read>(
  dating: TradeDating,
  maturity: Time | undefined,
  read: (reader: TimeReader) => Read,
): Read {
  let reader = new TimeReader(dating);
  let result = read(reader);
  const ties = reader.tiesAround(maturity);
  if (ties) result = read((reader = new TimeReader(dating, ties)));
  reader.throwIfRejected();
  return result;
}
