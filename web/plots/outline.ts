import { yearFraction } from '../../src/market/day-count.ts';
import type { Time } from '../../src/input/fields.ts';
import type { PriceRequestInput } from '../../src/contract/schemas/request.ts';

export const SIDES = ['lower', 'upper'] as const;
export type Side = (typeof SIDES)[number];

export interface Period {
  readonly from: number;
  readonly until: number;
  readonly levelAt: (side: Side, time: number) => number | undefined;
}

/** What there is to draw of a request, from today on, with times in years. */
export interface Outline {
  readonly spot: number;
  readonly strike: number | undefined;
  readonly maturity: number;
  /** Roughly the standard deviation of the log spot at maturity, kept to what makes a readable plot. */
  readonly spread: number;
  readonly periods: readonly Period[];
  /** Absent for continuous monitoring. */
  readonly fixings: readonly number[] | undefined;
}

type Barrier = NonNullable<PriceRequestInput['contract']['barrier']>;

function periodsOf(barrier: Barrier, maturity: number, years: (time: Time) => number): Period[] {
  const given = 'periods' in barrier ? barrier.periods : [{ ...barrier, until: maturity }];
  const growth = (side: Side) => (barrier.type === 'curved' ? (barrier[`${side}Growth`] ?? 0) : 0);
  const periods = given.map((period, index): Period => ({
    from: index === 0 ? 0 : Math.max(0, years(given[index - 1].until)),
    until: years(period.until),
    levelAt: (side, time) => period[side] && period[side] * Math.exp(growth(side) * time),
  }));
  return periods.filter(({ until }) => until >= 0);
}

function fixingsOf({ monitoring }: Barrier, maturity: number, years: (time: Time) => number): number[] | undefined {
  if (!monitoring) return undefined;
  const { times, count = 0 } = monitoring;
  const fixings = times?.map(years) ?? Array.from({ length: count }, (_, index) => (maturity * (index + 1)) / count);
  return fixings.filter((time) => time >= 0);
}

export function outlineOf({ contract, market }: PriceRequestInput): Outline {
  const { spot, volatility, valuationDate = '', dayCount = 'ACT/365F' } = market;
  const { payoff, barrier } = contract;
  const years = (time: Time) => (typeof time === 'number' ? time : yearFraction(valuationDate, time, dayCount));
  const maturity = years(contract.maturity);
  const highest = typeof volatility === 'number' ? volatility : Math.max(...volatility.map(({ value }) => value));
  return {
    spot,
    strike: 'strike' in payoff ? payoff.strike : undefined,
    maturity,
    spread: Math.min(Math.max(highest * Math.sqrt(maturity), 0.01), 0.5),
    periods: barrier ? periodsOf(barrier, maturity, years) : [],
    fixings: barrier && fixingsOf(barrier, maturity, years),
  };
}
