import { type BarrierTerms, readBarriers } from '../../src/contract/barrier-terms.ts';
import type { SIDES } from '../../src/contract/rebates.ts';
import type { Contract } from '../../src/contract/schema.ts';
import { datedFromStart } from '../../src/contract/start.ts';
import type { Market } from '../../src/market/schema.ts';
import type { PriceRequestInput } from '../../src/api/request.ts';
import { TimeReader } from '../../src/market/dates/reader.ts';
import { Draft } from '../draft.ts';
import { spreadOf } from '../form/scale.ts';

export type Side = (typeof SIDES)[number];

export interface Period {
  readonly from: number;
  readonly until: number;
  readonly levelAt: (side: Side, time: number) => number | undefined;
}

export interface BarrierOutline extends Pick<BarrierTerms, 'knock' | 'watched' | 'touched' | 'strict' | 'fixings'> {
  readonly periods: readonly Period[];
}

/** What there is to draw of a request, from today on, with times in years. */
export interface Outline {
  readonly spot: number;
  readonly strike: number | undefined;
  readonly maturity: number;
  readonly exerciseFrom: number;
  readonly spread: number;
  readonly barriers: readonly BarrierOutline[];
  /** Those of a note that are still to come. */
  readonly observations: readonly { time: number; callLevel?: number | undefined; couponLevel?: number | undefined }[];
}

function outlineBarrier(barrier: BarrierTerms): BarrierOutline {
  const growth = { lower: barrier.lowerGrowth, upper: barrier.upperGrowth };
  const periods = barrier.periods.map((period, index): Period => ({
    from: index === 0 ? 0 : Math.max(0, barrier.periods[index - 1].until),
    until: period.until,
    levelAt: (side, time) => period[side] && period[side] * Math.exp(growth[side] * time),
  }));
  return {
    ...barrier,
    periods: periods.filter(({ until }) => until >= 0),
    fixings: barrier.fixings?.filter((time) => time >= 0),
  };
}

/** The schemas fill these in, but would bring their validator into the page. */
const withDefaults = (barrier: object) => ({
  knock: 'out',
  touched: false,
  lowerGrowth: 0,
  upperGrowth: 0,
  ...barrier,
});

export function outlineOf(request: PriceRequestInput): Outline {
  const market = { dayCount: 'ACT/365F', ...request.market } as Market;
  const reader = new TimeReader({ ...market, startDate: request.contract.startDate });
  const written = request.contract as Contract;
  const contract = written.startDate === undefined ? written : datedFromStart(reader, written, market);
  const maturity = reader.years(contract.maturity, '');
  const barrier = contract.barrier && withDefaults(contract.barrier);
  const filled = { ...contract, barrier, barriers: contract.barriers?.map(withDefaults) } as Contract;
  return {
    spot: market.spot,
    strike: 'strike' in contract.payoff ? contract.payoff.strike : undefined,
    maturity,
    exerciseFrom: reader.years(contract.exerciseFrom ?? 0, ''),
    spread: spreadOf(new Draft(request)),
    observations: (Array.isArray(contract.observations) ? contract.observations : [])
      .map((each) => ({ ...each, time: Math.min(maturity, reader.years(each.time, '')) }))
      .filter(({ time }) => time >= 0),
    barriers: readBarriers(reader, filled, maturity).map(outlineBarrier),
  };
}
