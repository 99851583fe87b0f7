import { type Interval, intervalWith, NO_DIVIDEND } from '../market/interval.ts';
import type { BarrierTerms, Period } from './barrier-terms.ts';
import type { ObservationTerms } from './observation-terms.ts';
import { SIDES } from './rebates.ts';
import { paysTheSame, type Rebate } from './states.ts';

/** One side of a barrier in one period. */
export interface BarrierLevel {
  readonly barrier: BarrierTerms;
  readonly side: 'lower' | 'upper';
  /** At time 0, in the spot's units. */
  readonly level: number;
  readonly logLevel: number;
  readonly growth: number;
  /** What a hit pays. Absent where it knocks in. */
  readonly rebate: Rebate | undefined;
}

/** An interval with what the contract says of it. Of two levels that are hit together, the first counts. */
export interface MonitoredInterval {
  readonly interval: Interval;
  /** Monitored throughout. */
  readonly continuous: readonly BarrierLevel[];
  /** Monitored at the end. */
  readonly fixing: readonly BarrierLevel[];
  /** At the end, after the fixing. */
  readonly observation: ObservationTerms | undefined;
  readonly american: boolean;
  readonly exercisable: boolean;
}

/** In log spot. */
export const logSpotOf = ({ logLevel, growth }: BarrierLevel, time: number): number => logLevel + growth * time;

export function levelsIn(barrier: BarrierTerms, period: Period): BarrierLevel[] {
  const levels: BarrierLevel[] = [];
  for (const side of SIDES) {
    const level = period[side];
    const growth = side === 'lower' ? barrier.lowerGrowth : barrier.upperGrowth;
    const rebate = barrier.knock === 'out' ? period.rebates[side] : undefined;
    if (level !== undefined) levels.push({ barrier, side, level, logLevel: Math.log(level), growth, rebate });
  }
  return levels;
}

const isSame = (one: BarrierLevel, other: BarrierLevel): boolean =>
  one.barrier === other.barrier &&
  one.side === other.side &&
  one.level === other.level &&
  paysTheSame(one.rebate, other.rebate);

export const sameLevels = (some: readonly BarrierLevel[], others: readonly BarrierLevel[]): boolean =>
  some.length === others.length && some.every((level, index) => isSame(level, others[index]));

/** Shorter parts than this fraction of an interval are not worth a grid: two barriers hardly separate in them. */
const MIN_PIECE = 1e-7;

/** Cuts an interval wherever two continuous barriers cross, so that they keep one order in each part. */
export function splitAtCrossings(monitored: MonitoredInterval): MonitoredInterval[] {
  const { interval, continuous } = monitored;
  const min = MIN_PIECE * (interval.to - interval.from);
  const crossings = continuous.flatMap((one) =>
    continuous.map((other) => (one.logLevel - other.logLevel) / (other.growth - one.growth)),
  );
  const pieces: MonitoredInterval[] = [];
  let { from } = interval;
  for (const to of crossings.filter((time) => time < interval.to - min).sort((a, b) => a - b)) {
    if (to <= from + min) continue;
    pieces.push({
      ...monitored,
      interval: intervalWith(interval, { from, to, ...NO_DIVIDEND }),
      fixing: [],
      observation: undefined,
      exercisable: false,
    });
    from = to;
  }
  return [...pieces, { ...monitored, interval: intervalWith(interval, { from }) }];
}
