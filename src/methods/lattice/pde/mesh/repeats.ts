// Spares most days of daily fixings the making of a mesh, where one made for a later day plainly suits them.
import type { Timeline } from '../../../../contract/timeline.ts';
import { type Interval, paysDividend } from '../../../../market/interval.ts';
import type { Domain } from './domain.ts';

/** What a mesh was last made or checked for. */
export interface Planned {
  readonly interval: Interval;
  readonly domain: Domain;
}

/** No width may have shrunk to less than this fraction, nor the forward have moved by more than the rest of one. */
const SIMILAR = 0.9;

/** Whether an interval has the rules of the next, which end in a fixing, and no event of its own. */
export function repeatsFixing({ intervals, states }: Timeline, index: number): boolean {
  const repeats = states.every(({ rules }) => {
    const own = rules[index];
    return own === rules[index + 1] && !(own.lower ?? own.upper ?? own.opening ?? own.payments) && !own.exercisable;
  });
  return repeats && !paysDividend(intervals[index]) && states.some(({ rules }) => rules[index].closing);
}

const deviationOver = ({ from, to, volatility }: Interval): number => volatility * Math.sqrt(to - from);

export function suits({ interval: own, domain: made }: Planned, interval: Interval, domain: Domain): boolean {
  return (
    deviationOver(interval) >= SIMILAR * deviationOver(own) &&
    Math.abs(domain.drift) * (interval.to - interval.from) <= deviationOver(interval) / 4 &&
    domain.deviation >= SIMILAR * made.deviation &&
    domain.detail >= SIMILAR * made.detail &&
    Math.abs(domain.likely.low - made.likely.low) <= 3 * (1 - SIMILAR) * made.detail
  );
}
