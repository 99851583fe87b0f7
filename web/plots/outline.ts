import { type BarrierTerms, readBarrier } from '../../src/contract/barrier-terms.ts';
import type { PriceRequestInput } from '../../src/contract/schemas/request.ts';
import { readVolatility } from '../../src/market/curves.ts';
import { Reader } from '../../src/market/reader.ts';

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

function periodsOf({ periods, lowerGrowth, upperGrowth }: BarrierTerms): Period[] {
  const growth = { lower: lowerGrowth, upper: upperGrowth };
  return periods
    .map((period, index): Period => ({
      from: index === 0 ? 0 : Math.max(0, periods[index - 1].until),
      until: period.until,
      levelAt: (side, time) => period[side] && period[side] * Math.exp(growth[side] * time),
    }))
    .filter(({ until }) => until >= 0);
}

/** The schemas fill these in, but would bring their validator into the page. */
const BARRIER_DEFAULTS = { knock: 'out', touched: false, lowerGrowth: 0, upperGrowth: 0 } as const;

export function outlineOf({ contract, market }: PriceRequestInput): Outline {
  const reader = new Reader({ dayCount: 'ACT/365F', ...market });
  const maturity = reader.years(contract.maturity, '');
  const barrier =
    contract.barrier && readBarrier(reader, { ...BARRIER_DEFAULTS, ...contract.barrier }, maturity, contract.maturity);
  const volatility = readVolatility({ reader, pointer: '', horizon: maturity }, market.volatility);
  const highest = Math.max(...volatility.map(({ value }) => value));
  return {
    spot: market.spot,
    strike: 'strike' in contract.payoff ? contract.payoff.strike : undefined,
    maturity,
    spread: Math.min(Math.max(highest * Math.sqrt(maturity), 0.01), 0.5),
    periods: barrier ? periodsOf(barrier) : [],
    fixings: barrier?.fixings?.filter((time) => time >= 0),
  };
}
