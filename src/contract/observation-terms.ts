// Reads the observations of a note or an accumulator, and checks them against the rest of the contract.
import { LIMITS } from '../input/limits.ts';
import type { TimeReader } from '../market/dates/reader.ts';
import type { Market } from '../market/schema.ts';
import { generateDates, SAME_DATE } from './dates.ts';
import type { WrittenObservation } from './observation-schema.ts';
import { isScheduled } from './payoff.ts';
import type { Contract } from './schema.ts';

export interface ObservationTerms {
  /** Its place in the request's list. */
  readonly index: number;
  /** Exactly 0 for today, and exactly the maturity for one then. */
  readonly time: number;
  readonly paymentDate: number | undefined;
  /** Even a coupon of 0 brings those that were missed. */
  readonly coupon: number | undefined;
  /** 0 where the coupon is certain. */
  readonly couponLevel: number;
  /** Infinity where the spot calls nothing. */
  readonly callLevel: number;
  readonly callAmount: number;
  readonly issuerCall: boolean;
  /** Of an accumulator; 0 in a note. */
  readonly amount: number;
}

export interface ScheduleTerms {
  /** From today on. Until a contract with a start date has been replayed, from that day on. */
  readonly observations: readonly ObservationTerms[];
  readonly memory: boolean;
  /** Before today's observation, if there is one. */
  readonly unpaidCoupons: number;
  /** The sum of an accumulator's amounts, past ones too. */
  readonly totalAmount: number;
}

const AT = '/contract/observations';
const NO_SCHEDULE: ScheduleTerms = { observations: [], memory: false, unpaidCoupons: 0, totalAmount: 0 };
const NOTE_FIELDS = ['coupon', 'couponLevel', 'callLevel', 'callAmount', 'issuerCall'] as const;

function checkContract(reader: TimeReader, contract: Contract): void {
  const { payoff, exercise, barrier, barriers, observations, memory, unpaidCoupons } = contract;
  const isNote = payoff.type === 'note';
  if (!isNote && memory !== undefined) reader.reject('/contract/memory', 'Only a note has coupons to remember.');
  if (unpaidCoupons !== undefined && (!isNote || (unpaidCoupons > 0 && !memory))) {
    reader.reject('/contract/unpaidCoupons', 'Only a note with memory: true pays the coupons that it missed.');
  }
  if (!isScheduled(payoff)) {
    if (observations)
      reader.reject(AT, "Only a note or an accumulator takes these. A barrier's dates go in its monitoring.");
    return;
  }
  const [name, knock] = isNote ? ['A note', 'in'] : ['An accumulator', 'out'];
  if (exercise !== 'european') reader.reject('/contract/exercise', `${name} is european.`);
  if (barriers) reader.reject('/contract/barriers', `${name} takes one barrier, a knock-${knock}, in barrier.`);
  if (barrier && barrier.knock !== knock) {
    const calls = isNote ? " A level that ends the note is an observation's callLevel." : '';
    reader.reject('/contract/barrier/knock', `${name}'s barrier is a knock-${knock}, so send "${knock}".${calls}`);
  }
  if (!isNote && (!observations || (Array.isArray(observations) && observations.length === 0))) {
    reader.reject(AT, 'An accumulator needs the dates on which it pays.');
  }
}

function checkFields(reader: TimeReader, written: WrittenObservation, isNote: boolean, at: string): void {
  if (!isNote) {
    for (const field of NOTE_FIELDS)
      if (written[field] !== undefined) reader.reject(`${at}/${field}`, 'Only a note takes this.');
    return;
  }
  const { amount, coupon, couponLevel, callLevel, callAmount, issuerCall } = written;
  if (amount !== undefined) reader.reject(`${at}/amount`, 'Only an accumulator takes this. A note pays a coupon.');
  if (couponLevel !== undefined && coupon === undefined)
    reader.reject(`${at}/couponLevel`, 'There is no coupon to pay.');
  if (callAmount !== undefined && callLevel === undefined && !issuerCall) {
    reader.reject(`${at}/callAmount`, 'Nothing calls the note here. Add callLevel or issuerCall.');
  }
}

function readPaymentDate(
  reader: TimeReader,
  { paymentDate }: WrittenObservation,
  time: number,
  market: Market,
  at: string,
) {
  if (paymentDate === undefined) return undefined;
  const pointer = `${at}/paymentDate`;
  const years = reader.years(paymentDate, pointer, 'delivery');
  if (years < time - SAME_DATE * Math.abs(time)) reader.reject(pointer, "This is before the observation's time.");
  if (years > time + LIMITS.years) reader.reject(pointer, `This is over ${LIMITS.years} years after the observation.`);
  if (market.rateModel && time >= 0 && years > time * (1 + SAME_DATE)) {
    reader.decline(
      pointer,
      'With a rateModel everything settles on the day. Leave this out, or send a rate curve instead.',
    );
  }
  return years;
}

/** The list as it is written, or as its frequency makes it. */
function listOf(reader: TimeReader, contract: Contract, maturity: number): readonly WrittenObservation[] {
  const { observations = [], payoff } = contract;
  if (Array.isArray(observations)) return observations;
  if (payoff.type === 'note') reader.reject(AT, 'A note takes a list, with the coupon and call of each date.');
  if (payoff.type === 'note' || isNaN(maturity)) return [];
  const { every, from, until = contract.maturity } = observations;
  return generateDates(reader, { every, from, until }, maturity, AT, 'observations').map((time) => ({ time }));
}

function readTimes(reader: TimeReader, list: readonly WrittenObservation[], maturity: number): number[] {
  const slack = SAME_DATE * Math.abs(maturity);
  const pointerAt = (index: number) => `${AT}/${index}/time`;
  const times = reader.risingYears(
    list.map(({ time }) => time),
    pointerAt,
  );
  const late = times.findIndex((time) => time - maturity > slack);
  if (late >= 0) reader.reject(pointerAt(late), 'This is after maturity.');
  const tied = times.findIndex((time, index) => time > times[index - 1] && time <= times[index - 1] + 2 * slack);
  if (tied >= 0) reader.reject(pointerAt(tied), 'This is the time before it, but for rounding.');
  return times.map((time) => (Math.abs(time) <= slack ? 0 : Math.abs(time - maturity) <= slack ? maturity : time));
}

function checkMemory(reader: TimeReader, { observations, memory, unpaidCoupons }: ScheduleTerms): void {
  const coupons = observations.filter(({ coupon }) => coupon !== undefined);
  if (memory && unpaidCoupons > 0 && coupons.length === 0) {
    reader.ignore('/contract/unpaidCoupons', 'no coupon is still to come');
  }
  const missable = coupons.filter(({ couponLevel }) => couponLevel > 0).length;
  if (memory && missable > LIMITS.rememberedCoupons && observations.some(({ issuerCall }) => issuerCall)) {
    const limit = `With an issuer's call, memory is for at most ${LIMITS.rememberedCoupons} coupons that can be missed`;
    reader.decline('/contract/memory', `${limit}, and there are ${missable}.`);
  }
}

export function readSchedule(reader: TimeReader, contract: Contract, market: Market, maturity: number): ScheduleTerms {
  checkContract(reader, contract);
  const { payoff, memory = false, unpaidCoupons = 0 } = contract;
  if (!isScheduled(payoff)) return NO_SCHEDULE;
  const [isNote, principal] = payoff.type === 'note' ? [true, payoff.principal] : [false, 0];
  const list = listOf(reader, contract, maturity);
  const times = readTimes(reader, list, maturity);
  const start = reader.startYears;
  const all = list.map((written, index): ObservationTerms => {
    const [at, time] = [`${AT}/${index}`, times[index]];
    checkFields(reader, written, isNote, at);
    const { coupon, couponLevel = 0, callLevel = Infinity, callAmount = principal, issuerCall = false } = written;
    const paymentDate = readPaymentDate(reader, written, time, market, at);
    if (time < start && paymentDate !== undefined && paymentDate > 0) {
      reader.ignore(`${at}/paymentDate`, 'its observation is past, and what that pays is not in the price');
    }
    const amount = written.amount ?? Number(!isNote);
    return { index, time, paymentDate, coupon, couponLevel, callLevel, callAmount, issuerCall, amount };
  });
  const totalAmount = all.reduce((sum, { amount }) => sum + amount, 0);
  const schedule = { observations: all.filter(({ time }) => time >= start), memory, unpaidCoupons, totalAmount };
  checkMemory(reader, { ...schedule, observations: all.filter(({ time }) => time >= 0) });
  return schedule;
}
