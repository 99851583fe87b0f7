import { type Interval, NO_DIVIDEND } from '../market/interval.ts';
import type { BarrierTerms, Period } from './barrier-terms.ts';
import { SIDES } from './rebates.ts';
import type { Rebate } from './states.ts';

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
  /** Watched throughout. */
  readonly lines: readonly BarrierLevel[];
  /** Watched at the end. */
  readonly fixing: readonly BarrierLevel[];
  readonly american: boolean;
  readonly exercisable: boolean;
}

/** In log spot. */
export const placeOf = ({ logLevel, growth }: BarrierLevel, time: number): number => logLevel + growth * time;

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
  one.rebate?.amount === other.rebate?.amount;

export const sameLevels = (some: readonly BarrierLevel[], others: readonly BarrierLevel[]): boolean =>
  some.length === others.length && some.every((level, index) => isSame(level, others[index]));

/** Shorter pieces than this share of an interval are not worth a grid: two lines hardly part in them. */
const LEAST_PIECE = 1e-7;

/** Cuts an interval wherever the lines of two barriers cross, so that they keep one order in each piece. */
export function splitAtCrossings(watched: MonitoredInterval): MonitoredInterval[] {
  const { interval, lines } = watched;
  const least = LEAST_PIECE * (interval.to - interval.from);
  const crossings = lines.flatMap((one) =>
    lines.map((other) => (one.logLevel - other.logLevel) / (other.growth - one.growth)),
  );
  const pieces: MonitoredInterval[] = [];
  let { from } = interval;
  for (const to of crossings.filter((time) => time < interval.to - least).sort((a, b) => a - b)) {
    if (to <= from + least) continue;
    pieces.push({ ...watched, interval: { ...interval, ...NO_DIVIDEND, from, to }, fixing: [], exercisable: false });
    from = to;
  }
  return [...pieces, { ...watched, interval: { ...interval, from } }];
}
