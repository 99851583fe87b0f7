// The part of a contract that makes it a note or an accumulator.
import type { TimeReader } from '../../market/dates/reader.ts';
import { Percentage } from '../cells/kinds.ts';
import { hasSchedule } from '../cells/product-words.ts';
import type { BarrierSource } from './barrier.ts';
import type { LevelResolver } from './levels.ts';
import { type NoteCells, noteOf } from './note.ts';
import { MONTHS_OF, RowCalendar, type RowDate } from './observation-dates.ts';
import { type CellTime, given, type RowTerms } from './row-terms.ts';

interface ScheduleCells extends NoteCells {
  readonly observationTimes?: readonly CellTime[];
  readonly paymentLag?: number;
  readonly leverage?: number;
}

export interface ScheduleTimes {
  readonly maturity: CellTime | undefined;
  readonly clock: () => TimeReader | undefined;
}

interface RowSchedule {
  readonly payoff?: object;
  readonly fields?: object;
}

const REGULAR = ['business-day', 'week', 'month'];
const OF_BOTH = ['frequency', 'observationTimes', 'paymentLag'];
/** In business days. */
const MAX_LAG = 60;

/** A column that is filled down a whole book holds 0 or false in the rows that it does not apply to. */
function cellsOf(terms: RowTerms): ScheduleCells {
  const { payoff } = terms.product;
  const isBlank = (value: unknown) =>
    value === 0 || value === false || (value instanceof Percentage && value.fraction === 0);
  const filled = Object.entries(terms.values('schedule')).filter(
    ([name, value]) => !isBlank(value) || (name === 'leverage' && payoff === 'accumulator'),
  );
  for (const [name, value] of filled) {
    const [owner, words] = name === 'leverage' ? ['accumulator', 'an accumulator'] : ['note', 'a note'];
    const applies = OF_BOTH.includes(name) ? hasSchedule(terms.product) : payoff === owner;
    if (applies) continue;
    if (name === 'leverage' && value === 1) terms.unused(name, 'the trade is no accumulator');
    else terms.reject(name, `This is for ${words}. If the trade is one, say so in a column product.`);
  }
  return Object.fromEntries(filled);
}

/** The trade date of a trade that began before today, so that today's fixing and observation count. */
function earlierStart(terms: RowTerms): string | undefined {
  // A start date says so itself.
  if (terms.startDate !== undefined) return undefined;
  const [traded, today] = [terms.values('position').tradeDate, terms.values('market').valuationDate].map((date) =>
    typeof date === 'string' ? date.slice(0, 10) : undefined,
  );
  return traded && today && traded < today ? traded : undefined;
}

/** A note's barrier knocks in and an accumulator's out. A lone level lies where the note loses, or the accumulator gains. */
export function asScheduledBarrier(terms: RowTerms, written: BarrierSource): BarrierSource {
  const { payoff, option } = terms.product;
  const isRegular = REGULAR.includes(String(written.cells.monitoring));
  const source = isRegular
    ? { ...written, cells: given({ monitoringFrom: earlierStart(terms), ...written.cells }) }
    : written;
  if (payoff === 'accumulator') return { ...source, usualSide: option === 'put' ? 'lower' : 'upper' };
  if (source.knock === 'out') {
    const name = source.nameOf(Object.keys(written.cells)[0]);
    const advice = `If this calls it on its observations, use the option map=${terms.headingOf(name)}:callLevel.`;
    terms.reject(name, `A note's barrier is a knock-in. ${advice}`);
  }
  return { ...source, knock: 'in', usualSide: 'lower' };
}

function datesOf(calendar: RowCalendar, { frequency, observationTimes, firstCall }: ScheduleCells): RowDate[] {
  if (observationTimes) return observationTimes.map(calendar.dated);
  const months = MONTHS_OF[frequency ?? ''];
  if (months) return calendar.every(months, firstCall === undefined ? undefined : calendar.sinceStart(firstCall));
  return [];
}

/** When an observation at a time pays, if the row says. */
function paymentDates(terms: RowTerms, calendar: RowCalendar, lag: number | undefined, times: readonly CellTime[]) {
  if (lag === undefined) return () => undefined;
  if (!Number.isInteger(lag) || lag < 0 || lag > MAX_LAG) {
    terms.reject('paymentLag', `This is a whole number of business days, up to ${MAX_LAG}.`);
    return () => undefined;
  }
  const dateFor = (time: CellTime) => calendar.businessDaysAfter(time, lag);
  if (!times.every(dateFor))
    terms.reject('paymentLag', 'Business days need a valuationDate, and times as dates or tenors.');
  return dateFor;
}

/** An accumulator's dates are left to the request where they can be, so that they are those of its barrier's fixings. */
function regularDates(terms: RowTerms, { frequency, paymentLag }: ScheduleCells) {
  if (frequency === undefined) terms.reject('frequency', 'Say how often it is observed, or give observationTimes.');
  if (paymentLag !== undefined)
    terms.reject('paymentLag', 'With daily or weekly observations, list them in observationTimes.');
  return given({ every: frequency, from: earlierStart(terms) });
}

export function scheduleOf(terms: RowTerms, levels: LevelResolver, { maturity, clock }: ScheduleTimes): RowSchedule {
  const cells = cellsOf(terms);
  if (!hasSchedule(terms.product)) return {};
  const reader = clock();
  if (!reader || maturity === undefined || isNaN(reader.years(maturity, ''))) {
    // The request is refused for its market or its maturity, and should have no other fault to tell of.
    return terms.product.payoff === 'note' ? { payoff: { principal: 1 } } : { fields: { observations: [{ time: 0 }] } };
  }
  const calendar = new RowCalendar(terms, reader, maturity);
  const { frequency, observationTimes, paymentLag } = cells;
  const isMonthly = terms.product.payoff === 'accumulator' && frequency === 'month' && reader.today;
  const dates = isMonthly && (observationTimes ?? paymentLag) === undefined ? [] : datesOf(calendar, cells);
  const note = terms.product.payoff === 'note' ? noteOf({ terms, levels, calendar }, cells, dates) : undefined;
  const payoff = given({ principal: note?.principal, leverage: cells.leverage });
  if (dates.length === 0 && !note) return { payoff, fields: { observations: regularDates(terms, cells) } };
  if (
    dates.length === 0 &&
    (cells.callLevel !== undefined || cells.issuerCall || terms.product.issuerCall) &&
    cells.coupon === undefined
  ) {
    terms.reject(
      'frequency',
      'A note is observed monthly, quarterly, semi-annually or annually, or on its observationTimes.',
    );
  }
  const paidOn = paymentDates(terms, calendar, cells.paymentLag, [maturity, ...(cells.observationTimes ?? [])]);
  const ownDate = terms.values('contract').paymentDate;
  const observations = dates
    // One that is past but not yet paid stays, for the request to warn of. With a start date, all are replayed.
    .filter(
      ({ time, years }) =>
        !(years < 0) ||
        terms.startDate !== undefined ||
        (cells.paymentLag !== undefined && calendar.dated(paidOn(time) ?? -1).years > 0),
    )
    .map((date) => ({
      ...given({ time: date.time, paymentDate: date.time === maturity && ownDate ? undefined : paidOn(date.time) }),
      ...note?.fieldsOn(date),
    }))
    .filter(
      (observation) => !note || 'coupon' in observation || 'callLevel' in observation || 'issuerCall' in observation,
    );
  const paymentDate = note && !ownDate ? paidOn(maturity) : undefined;
  return { payoff, fields: { observations, ...note?.fields, ...given({ paymentDate }) } };
}
