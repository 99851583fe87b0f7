// A note's coupons and calls, from the words of its term sheet.
import { Percentage } from '../cells/kinds.ts';
import { tidy } from '../cells/numbers.ts';
import type { LevelResolver } from './levels.ts';
import { isDate, MONTHS_OF, type RowCalendar, type RowDate } from './observation-dates.ts';
import { type CellLevel, type CellTime, given, type RowTerms } from './row-terms.ts';

export interface NoteCells {
  readonly frequency?: string;
  readonly denomination?: number;
  readonly coupon?: number;
  readonly couponLevel?: CellLevel;
  readonly memory?: boolean;
  readonly missedCoupons?: number;
  readonly callLevel?: CellLevel;
  readonly stepDown?: CellLevel;
  readonly firstCall?: CellTime;
  readonly callFrequency?: string;
  readonly issuerCall?: boolean;
}

export interface NoteContext {
  readonly terms: RowTerms;
  readonly levels: LevelResolver;
  readonly calendar: RowCalendar;
}

/** A price is then a percentage of the principal. */
const USUAL_DENOMINATION = 100;

/** A flag that the row's words or its own column may set. */
function flagOf(terms: RowTerms, name: 'memory' | 'issuerCall'): boolean {
  const cell = terms.values('schedule')[name];
  if (terms.product[name] && cell === false) terms.reject(name, "This contradicts the trade's type.");
  return terms.product[name] ?? cell === true;
}

/** What one observation pays. */
function couponOf(terms: RowTerms, cells: NoteCells, principal: number): number | undefined {
  const { coupon, couponLevel, frequency = '' } = cells;
  if (terms.product.couponLevel && couponLevel === undefined)
    terms.reject('couponLevel', 'A phoenix needs its coupon barrier.');
  if (coupon === undefined) {
    if (couponLevel !== undefined) terms.reject('coupon', 'A coupon barrier needs a coupon.');
    else if (!('coupon' in terms.values('schedule')))
      terms.reject('coupon', 'A value is needed. For a note without a coupon, write 0.');
    return undefined;
  }
  if (coupon < 0 || coupon >= 1)
    terms.reject(
      'coupon',
      `This is a rate a year, so ${coupon} would be ${tidy(100 * coupon)}%. Write it as 8% or 0.08.`,
    );
  const months = MONTHS_OF[frequency];
  if (!months)
    terms.reject('frequency', 'A coupon a year is paid monthly, quarterly, semi-annually or annually. Say which.');
  return tidy((principal * coupon * (months ?? 0)) / 12, 15);
}

/** The dates on which it can be called, each with the number of such dates before it. */
function callDatesOf(
  { terms, calendar }: NoteContext,
  cells: NoteCells,
  dates: readonly RowDate[],
): Map<RowDate, number> {
  const { firstCall, frequency = '', callFrequency = frequency } = cells;
  const stride = callFrequency === frequency ? 1 : (MONTHS_OF[callFrequency] ?? NaN) / (MONTHS_OF[frequency] ?? NaN);
  if (!Number.isInteger(stride))
    terms.reject('callFrequency', 'Calls must fall on observations, so this is a multiple of frequency.');
  const first =
    firstCall === undefined ? (dates.length - 1) % stride : calendar.nearest(dates, calendar.sinceStart(firstCall));
  if (first < 0 && dates.length > 0) terms.reject('firstCall', 'No observation falls on this date, or near it.');
  return new Map(
    dates
      .slice(first)
      .filter((_, index) => index % stride === 0)
      .map((date, rank) => [date, rank]),
  );
}

/** The call level after so many steps down. */
function callLevelsOf({ terms, levels }: NoteContext, { callLevel, stepDown }: NoteCells, steps: number) {
  const [first, step = 0] = [levels.of(callLevel, 'callLevel'), levels.of(stepDown, 'stepDown')];
  if (first === undefined) {
    if (terms.product.autocall || step !== 0) terms.reject('callLevel', 'An autocall needs its level.');
    return () => undefined;
  }
  if (step !== 0 && callLevel instanceof Percentage !== stepDown instanceof Percentage) {
    terms.reject('stepDown', 'Write this as the call level is: both as percentages, or neither.');
  } else if (step < 0)
    terms.reject('stepDown', 'This is what the call level falls by at each call date, without a sign.');
  else if (first - steps * step <= 0) terms.reject('stepDown', 'This takes the call level to 0 or below by maturity.');
  return (rank: number) => tidy(first - rank * step, 14);
}

/** The contract's fields that are a note's own, with those of each date from today on. */
export function noteOf(context: NoteContext, cells: NoteCells, dates: readonly RowDate[]) {
  const { terms, levels, calendar } = context;
  const { denomination: principal = USUAL_DENOMINATION, missedCoupons, firstCall, callFrequency, stepDown } = cells;
  const [memory, issuerCall] = [flagOf(terms, 'memory'), flagOf(terms, 'issuerCall')];
  const coupon = couponOf(terms, cells, principal);
  const couponLevel = levels.of(cells.couponLevel, 'couponLevel');
  if (missedCoupons !== undefined && !(memory && Number.isInteger(missedCoupons) && missedCoupons > 0)) {
    terms.reject('missedCoupons', 'This is a whole number of coupons, and only a note with memory has any.');
  }
  const calls = callDatesOf(context, cells, dates);
  const callLevelAfter = callLevelsOf(context, cells, calls.size - 1);
  const isCallable = issuerCall || cells.callLevel !== undefined;
  if (!isCallable && (firstCall ?? callFrequency) !== undefined) {
    terms.reject(
      firstCall === undefined ? 'callFrequency' : 'firstCall',
      'Nothing calls this note. Give callLevel or issuerCall.',
    );
  }
  if (stepDown !== undefined && calendar.isAgeUnknown && dates.every(({ years }) => years > 0) && !isDate(firstCall)) {
    const message =
      'The steps count from a first call after today. For a live trade, give tradeDate or the date of firstCall.';
    terms.warn('trade-date-assumed', 'stepDown', message);
  } else if (firstCall !== undefined && calendar.isAgeUnknown && !isDate(firstCall)) {
    terms.warn(
      'trade-date-assumed',
      'firstCall',
      'This counts from today. For a live trade, give tradeDate or a date here.',
    );
  }
  const fieldsOn = (date: RowDate) => {
    const rank = isCallable ? calls.get(date) : undefined;
    return given({
      coupon,
      couponLevel,
      ...(rank !== undefined && { callLevel: callLevelAfter(rank), issuerCall: issuerCall || undefined }),
    });
  };
  const unpaidCoupons = missedCoupons && tidy(missedCoupons * (coupon ?? 0), 15);
  return { principal, fieldsOn, fields: given({ memory: memory || undefined, unpaidCoupons }) };
}
