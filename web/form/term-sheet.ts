// A note as its term sheet states it, and the observations that this stands for. The dates are those of a book's row.
import { addMonths, dateOfDay, dayOfDate } from '../../src/market/dates/calendar.ts';
import { tidy } from '../../src/sheets/cells/numbers.ts';
import { RowCalendar } from '../../src/sheets/trade/observation-dates.ts';
import { asJson, type Draft, isObject, type JsonObject } from '../draft.ts';
import { isDate } from './kinds.ts';
import { readerOf, yearsOf } from './scale.ts';

export const OBSERVATIONS = '/contract/observations';
export const PRINCIPAL = '/contract/payoff/principal';

/** By the months between observations. */
export const FREQUENCIES = { 1: 'Monthly', 3: 'Quarterly', 6: 'Semi-annual', 12: 'Annual' };

/** Its figures are as they were typed, and so may be text. */
export interface TermSheet {
  readonly months: number;
  /** The day that the first period starts on, where the maturity is a date. By default today. */
  readonly start?: string | undefined;
  /** A rate a year, of which each observation pays an equal part. */
  readonly coupon?: unknown;
  readonly couponLevel?: unknown;
  readonly call: 'none' | 'auto' | 'issuer';
  /** How many observations pass before the first call. */
  readonly firstCall: number;
  readonly callLevel?: unknown;
  /** What the call level falls by at each later date. */
  readonly stepDown?: unknown;
}

/** A maturity beyond this is a date that is half typed. */
const MAX_YEARS = 50;
const MEMORY = 'term sheet';

const figure = (value: unknown): number | undefined => (typeof value === 'number' ? value : undefined);

function datesOf(draft: Draft, { months, start }: TermSheet): (number | string)[] | undefined {
  const maturity = draft.get('/contract/maturity') as number | string;
  const years = yearsOf(draft, maturity);
  if (!(years > 0 && years <= MAX_YEARS)) return undefined;
  const startDate = [draft.get('/contract/startDate'), start, draft.get('/market/valuationDate')].find(isDate);
  // The form shows the dates, so it needs no warning of what was assumed.
  const terms = { startDate, values: () => ({}), warn: () => undefined };
  const dates = new RowCalendar(terms, readerOf(draft), maturity).every(months, undefined);
  return dates.map(({ time }) => (typeof time === 'number' ? tidy(time) : time));
}

/** Undefined while the maturity cannot be read. */
export function observationsOf(draft: Draft, sheet: TermSheet): JsonObject[] | undefined {
  const { months, call } = sheet;
  const [rate, level, step = 0] = [sheet.coupon, sheet.callLevel, sheet.stepDown].map(figure);
  const coupon = rate === undefined ? undefined : tidy(((figure(draft.get(PRINCIPAL)) ?? 0) * rate * months) / 12, 15);
  return datesOf(draft, sheet)?.map((time, index, { length }) => {
    const rank = index - Math.min(sheet.firstCall, length - 1);
    return asJson({
      time,
      coupon,
      couponLevel: figure(sheet.couponLevel),
      callLevel: call === 'auto' && rank >= 0 && level !== undefined ? tidy(level - rank * step, 14) : undefined,
      issuerCall: (call === 'issuer' && rank >= 0) || undefined,
    });
  });
}

const rounded = (observations: unknown): string =>
  JSON.stringify(
    Array.isArray(observations) && observations.map((each) => isObject(each) && Object.entries(each).sort()),
    (_key, value: unknown) => (typeof value === 'number' ? tidy(value, 9) : value),
  );

/** The sheet that gives exactly the request's observations, if one does. */
function inferredSheet(draft: Draft): TermSheet | undefined {
  const listed = draft.list(OBSERVATIONS).filter(isObject);
  const { time, coupon, couponLevel } = listed.at(0) ?? {};
  const calls = listed.filter((each) => 'callLevel' in each || 'issuerCall' in each);
  const [callLevel, next] = calls.map((each) => figure(each.callLevel));
  const sheets = Object.keys(FREQUENCIES)
    .map(Number)
    .map((months): TermSheet => ({
      months,
      start: isDate(time) ? dateOfDay(addMonths(dayOfDate(time.slice(0, 10)), -months) || 0) : undefined,
      coupon: typeof coupon === 'number' ? tidy((12 * coupon) / months / Number(draft.get(PRINCIPAL))) : undefined,
      couponLevel,
      call: calls.length === 0 ? 'none' : callLevel === undefined ? 'issuer' : 'auto',
      firstCall: calls.length === 0 ? 0 : listed.length - calls.length,
      callLevel,
      stepDown: (callLevel !== undefined && next !== undefined && tidy(callLevel - next, 10)) || undefined,
    }));
  return sheets.find((sheet) => rounded(observationsOf(draft, sheet)) === rounded(draft.get(OBSERVATIONS)));
}

/** Undefined for observations that follow no regular sheet. */
export function sheetOf(draft: Draft): TermSheet | undefined {
  const { sheet, made } = draft.remember(MEMORY);
  return made === rounded(draft.get(OBSERVATIONS)) ? (sheet as TermSheet) : inferredSheet(draft);
}

export function writeSheet(draft: Draft, sheet: TermSheet): void {
  // A later valuation date must not move the first period.
  const start = [sheet.start, draft.get('/market/valuationDate')].find(isDate);
  draft.set(OBSERVATIONS, observationsOf(draft, sheet) ?? draft.list(OBSERVATIONS));
  draft.remember(MEMORY, { sheet: { ...sheet, start }, made: rounded(draft.get(OBSERVATIONS)) });
}
