import type { InputWarning } from '../input/findings.ts';
import { LIMITS } from '../input/limits.ts';
import { tenorOf } from '../market/dates/calendar.ts';
import { spotLag } from '../market/carry.ts';
import { type MarketTerms, readMarket } from '../market/market.ts';
import { readDated, TimeReader } from '../market/dates/reader.ts';
import type { Market } from '../market/schema.ts';
import { type BarrierTerms, readBarriers } from './barrier-terms.ts';
import { readDates, SAME_DATE } from './dates.ts';
import { type DeliveryTerms, readDelivery } from './delivery.ts';
import { readSchedule, type ScheduleTerms } from './observation-terms.ts';
import type { PayoffTerms } from './payoff.ts';
import { readPaysIn } from './pays-in.ts';
import { type Past, replay } from './replay.ts';
import type { Contract } from './schema.ts';
import { datedFromStart, START } from './start.ts';

/** A contract and its market, checked as a whole, with every time in years from today. */
export interface Terms {
  readonly payoff: PayoffTerms;
  readonly maturity: number;
  readonly exercise: Contract['exercise'];
  readonly exerciseTimes: readonly number[];
  /** From when the holder may exercise at any time; Infinity for never. */
  readonly exerciseFrom: number;
  /** At most a knock-out and then a knock-in. */
  readonly barriers: readonly BarrierTerms[];
  readonly schedule: ScheduleTerms;
  readonly delivery: DeliveryTerms;
  readonly market: MarketTerms;
  /** Times no further apart than this differ only to keep the order of their dates. Nearly always 0. */
  readonly tieWidth: number;
  readonly warnings: readonly InputWarning[];
  /** Of a contract with a start date. The other terms are then what is left of it today. */
  readonly past?: Past;
}

function readMaturity(reader: TimeReader, contract: Contract): number {
  const pointer = '/contract/maturity';
  const maturity = reader.years(contract.maturity, pointer);
  if (!reader.start && maturity < 0) reader.reject(pointer, 'The maturity is in the past.');
  if (reader.start && maturity < reader.startYears) reader.reject(START, 'This is after maturity.');
  if (maturity > 0 && maturity < LIMITS.minYears) {
    reader.reject(pointer, `The maturity must be 0, or at least ${LIMITS.minYears} years.`);
  }
  if (maturity === 0 && tenorOf(String(contract.maturity))?.days) {
    reader.warn('expires-today', pointer, "is no time away by the market's calendar and day count.");
  }
  if (maturity > LIMITS.years) {
    const detail = `The maturity must be at most ${LIMITS.years} years away. For days, send a tenor such as "180D".`;
    reader.reject(pointer, detail);
  }
  return maturity;
}

function readExerciseTimes(reader: TimeReader, { exercise, exerciseTimes }: Contract, maturity: number): number[] {
  const pointer = '/contract/exerciseTimes';
  if (exercise === 'bermudan' && !exerciseTimes) reader.reject(pointer, 'Bermudan exercise needs exerciseTimes.');
  if (exercise !== 'bermudan' && exerciseTimes) reader.reject(pointer, 'Only bermudan exercise takes exerciseTimes.');
  if (!exerciseTimes) return [];
  const [times, start] = [readDates(reader, exerciseTimes, maturity, pointer), reader.startYears];
  return start > 0 ? times.filter((time) => time >= start) : times;
}

function readExerciseFrom(reader: TimeReader, { exercise, exerciseFrom }: Contract, maturity: number): number {
  const first = Math.max(reader.startYears, 0);
  if (exerciseFrom === undefined) return exercise === 'american' ? first : Infinity;
  const pointer = '/contract/exerciseFrom';
  if (exercise !== 'american') reader.reject(pointer, 'Only american exercise takes exerciseFrom.');
  const from = reader.years(exerciseFrom, pointer);
  if (from - maturity > SAME_DATE * Math.abs(maturity)) reader.reject(pointer, 'This is after maturity.');
  return first > 0 ? Math.max(from, first) : from;
}

function readWholeLife(reader: TimeReader, contract: Contract, market: Market): Terms {
  const maturity = readMaturity(reader, contract);
  const delivery = readDelivery(reader, contract, market, maturity);
  const terms = {
    payoff: contract.payoff,
    maturity,
    exercise: contract.exercise,
    exerciseTimes: readExerciseTimes(reader, contract, maturity),
    exerciseFrom: readExerciseFrom(reader, contract, maturity),
    barriers: readBarriers(reader, contract, maturity),
    schedule: readSchedule(reader, contract, market, maturity),
    delivery,
    market: readMarket(reader, market, maturity < 0 ? spotLag(delivery.spotDate) : delivery),
    tieWidth: reader.tieWidth,
    warnings: reader.warnings,
  };
  return contract.paysIn ? { ...terms, payoff: readPaysIn(reader, terms) } : terms;
}

/** A contract that has ended is left with no time, no barrier and no choice: only with its receivables. */
function readStarted(reader: TimeReader, contract: Contract, market: Market): Terms {
  const life = readWholeLife(reader, contract, market);
  const terms = { ...life, ...replay(reader, life, contract, market) };
  if (!terms.past?.ending) return terms;
  const { spotDate } = life.delivery;
  const paymentDate = terms.past.receivables.reduce((last, { time }) => Math.max(last, time), spotDate);
  const delivery = { ...spotLag(spotDate), paymentDate };
  return {
    ...terms,
    maturity: 0,
    exercise: 'european',
    exerciseTimes: [],
    exerciseFrom: Infinity,
    barriers: [],
    delivery,
  };
}

/** Checks what the schemas cannot see field by field, and throws a Refusal that names each fault. */
export function readTerms(contract: Contract, market: Market): Terms {
  const { startDate } = contract;
  if (startDate === undefined)
    return readDated(market, contract.maturity, (reader) => readWholeLife(reader, contract, market));
  const dating = { ...market, startDate };
  const { maturity } = datedFromStart(new TimeReader(dating), contract, market);
  return readDated(dating, maturity, (reader) => readStarted(reader, datedFromStart(reader, contract, market), market));
}

export const knockInOf = ({ barriers }: Terms): BarrierTerms | undefined =>
  barriers.find(({ knock }) => knock === 'in');

export const termsAtSpot = (terms: Terms, spot: number): Terms => ({ ...terms, market: { ...terms.market, spot } });
