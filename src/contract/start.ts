// A contract's first day: its tenors count from there, and nothing happens to it before.
import type { Time } from '../input/fields.ts';
import { LIMITS } from '../input/limits.ts';
import { dateOfDay, dayOf, isEarlierOnDay, tenorOf } from '../market/dates/calendar.ts';
import { type TimeKind, TimeReader } from '../market/dates/reader.ts';
import type { Dating } from '../market/dates/schema.ts';
import { spotDayOn } from '../market/dates/spot-day.ts';
import type { Market } from '../market/schema.ts';
import type { Barrier, Contract } from './schema.ts';

export const START = '/contract/startDate';

export const withBarriers = (contract: Contract, change: (barrier: Barrier) => Barrier): Contract => ({
  ...contract,
  barrier: contract.barrier && change(contract.barrier),
  barriers: contract.barriers?.map(change),
});

/** The same contract, with each of its times written anew. */
export function withTimes(contract: Contract, change: (time: Time, kind: TimeKind) => Time): Contract {
  const moved = (time: Time) => change(time, 'expiry');
  const given = (time: Time | undefined, kind: TimeKind = 'expiry') => (time === undefined ? time : change(time, kind));
  const ofRegular = <Regular extends { from?: Time; until?: Time }>(regular: Regular): Regular => ({
    ...regular,
    from: given(regular.from),
    until: given(regular.until),
  });
  const ofBarrier = ({ monitoring, ...barrier }: Barrier): Barrier => ({
    ...barrier,
    ...('periods' in barrier && { periods: barrier.periods.map((each) => ({ ...each, until: moved(each.until) })) }),
    monitoring: monitoring && { ...ofRegular(monitoring), times: monitoring.times?.map(moved) },
  });
  const { observations } = contract;
  return {
    ...withBarriers(contract, ofBarrier),
    maturity: moved(contract.maturity),
    exerciseTimes: contract.exerciseTimes?.map(moved),
    exerciseFrom: given(contract.exerciseFrom),
    deliveryDate: given(contract.deliveryDate, 'delivery'),
    paymentDate: given(contract.paymentDate, 'delivery'),
    observations: Array.isArray(observations)
      ? observations.map((each) => ({
          ...each,
          time: moved(each.time),
          paymentDate: given(each.paymentDate, 'delivery'),
        }))
      : observations && ofRegular(observations),
  };
}

/** A tenor as its date, counted from the reader's day. */
export function asDate(reader: TimeReader, time: Time, kind: TimeKind): Time {
  const moment = typeof time === 'string' && tenorOf(time) ? reader.moment(time, kind) : undefined;
  return moment ? dateOfDay(dayOf(moment)) : time;
}

/** The reader of a contract's tenors, given that of today. */
export function readerAtStart(reader: TimeReader, market: Dating): TimeReader {
  const { today, start } = reader;
  if (!today || !start) return reader;
  // The FX rule needs the spot date, which is rejected by now if it is amiss.
  const spotDate =
    market.tenorsFrom && !reader.hasRejected
      ? dateOfDay(spotDayOn(dayOf(start), market.spotDate, today, reader))
      : undefined;
  return new TimeReader({ ...market, valuationDate: dateOfDay(dayOf(start)), spotDate });
}

/** For a contract with a start date: the same with dates for its tenors, and what fell earlier today falling now. */
export function datedFromStart(reader: TimeReader, contract: Contract, market: Market): Contract {
  const { today, start } = reader;
  const { valuationDate } = market;
  if (!today || !start || valuationDate === undefined) {
    reader.reject('/market/valuationDate', 'contract.startDate needs a valuationDate.');
    return contract;
  }
  if (Math.abs(reader.startYears) > LIMITS.years)
    reader.reject(START, `This is over ${LIMITS.years} years from today.`);
  const then = readerAtStart(reader, market);
  return withTimes(contract, (time, kind) => {
    const moment = typeof time === 'string' && time.includes('T') ? reader.moment(time) : undefined;
    if (!moment || !isEarlierOnDay(moment, today)) return asDate(then, time, kind);
    if (kind === 'expiry') reader.warnOfEarlierToday();
    return valuationDate;
  });
}
