import { type BarrierTerms, readBarrier, readDates } from './barrier-terms.ts';
import { LIMITS } from '../input/limits.ts';
import { Reader } from '../market/reader.ts';
import type { Contract, Payoff } from './schemas/contract.ts';
import type { Curve, Market, RateModel } from '../market/schema.ts';

/** A piecewise-constant curve whose last stretch never ends. */
export type Stretches = readonly { readonly until: number; readonly value: number }[];

/** A contract and its market, checked as a whole, with every time in years from today. */
export interface Terms {
  readonly payoff: Payoff;
  readonly maturity: number;
  readonly exercise: Contract['exercise'];
  readonly exerciseTimes: readonly number[];
  readonly barrier: BarrierTerms | undefined;
  readonly spot: number;
  readonly volatility: Stretches;
  readonly rate: Stretches;
  readonly dividendYield: Stretches;
  /** In rising order of time. */
  readonly dividends: readonly { readonly time: number; readonly amount: number }[];
  readonly rateModel: RateModel | undefined;
}

function readCurve(reader: Reader, curve: Curve, name: string): Stretches {
  if (typeof curve === 'number') return [{ until: Infinity, value: curve }];
  const ends = reader.risingYears(
    curve.map(({ until }) => until),
    (index) => `/market/${name}/${index}/until`,
  );
  return curve.map(({ value }, index) => ({ until: index === curve.length - 1 ? Infinity : ends[index], value }));
}

function readMaturity(reader: Reader, contract: Contract): number {
  const pointer = '/contract/maturity';
  const maturity = reader.years(contract.maturity, pointer);
  if (maturity < 0) reader.reject(pointer, 'The maturity is in the past.');
  if (maturity > 0 && maturity < LIMITS.leastYears) {
    reader.reject(pointer, `The maturity must be 0, or at least ${LIMITS.leastYears} years.`);
  }
  if (maturity > LIMITS.years) reader.reject(pointer, `The maturity must be at most ${LIMITS.years} years away.`);
  return maturity;
}

function readExerciseTimes(reader: Reader, { exercise, exerciseTimes }: Contract, maturity: number): number[] {
  const pointer = '/contract/exerciseTimes';
  if (exercise === 'bermudan' && !exerciseTimes) reader.reject(pointer, 'Bermudan exercise needs exerciseTimes.');
  if (exercise !== 'bermudan' && exerciseTimes) reader.reject(pointer, 'Only bermudan exercise takes exerciseTimes.');
  return exerciseTimes ? readDates(reader, exerciseTimes, maturity, pointer) : [];
}

function readDividends(reader: Reader, { dividends = [], valuationDate }: Market): Terms['dividends'] {
  return dividends
    .map(({ time, amount }, index) => {
      const years = reader.years(time, `/market/dividends/${index}/time`);
      // Under 30/360 the 31st is no time after the 30th, but its dividend is still to come.
      const tomorrow = years === 0 && typeof time === 'string' && time !== valuationDate;
      return { time: tomorrow ? 1 / 360 : years, amount };
    })
    .sort((a, b) => a.time - b.time);
}

function checkShortRate(reader: Reader, { rate, rateModel }: Market): void {
  if (!rateModel) return;
  if (typeof rate !== 'number') {
    reader.reject('/market/rate', "With a rateModel, rate is today's short rate: one number, not a curve.");
  } else if (rate < 0) {
    reader.reject('/market/rate', 'A CIR short rate cannot be negative.');
  }
}

/** Checks what the schemas cannot see field by field, and throws a Refusal that names each fault. */
export function readTerms(contract: Contract, market: Market): Terms {
  const reader = new Reader(market);
  const maturity = readMaturity(reader, contract);
  checkShortRate(reader, market);
  const terms: Terms = {
    payoff: contract.payoff,
    maturity,
    exercise: contract.exercise,
    exerciseTimes: readExerciseTimes(reader, contract, maturity),
    barrier: contract.barrier && readBarrier(reader, contract.barrier, maturity),
    spot: market.spot,
    volatility: readCurve(reader, market.volatility, 'volatility'),
    rate: readCurve(reader, market.rate, 'rate'),
    dividendYield: readCurve(reader, market.dividendYield, 'dividendYield'),
    dividends: readDividends(reader, market),
    rateModel: market.rateModel,
  };
  reader.throwIfRejected();
  return terms;
}
