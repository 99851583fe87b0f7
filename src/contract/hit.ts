import { type Period, SAME_DATE } from './barrier-terms.ts';
import type { Terms } from './terms.ts';

/** Whether the barrier was hit before today, or is hit by a spot that is now exactly on it or beyond it. */
export type Hit = 'none' | 'earlier' | 'on' | 'beyond';

/** The periods that watch the spot at this instant: one that ends now, and the one that runs from now. */
function periodsWatchingNow({ barrier, maturity }: Terms): Period[] {
  if (!barrier) return [];
  const slack = SAME_DATE * maturity;
  const current = barrier.periods.findIndex(({ until }) => until >= -slack);
  if (current < 0) return [];
  if (barrier.fixings) {
    return barrier.fixings.some((time) => Math.abs(time) <= slack) ? [barrier.periods[current]] : [];
  }
  return barrier.periods.slice(current, barrier.periods.findIndex(({ until }) => until > slack) + 1 || undefined);
}

/** A spot on a level that stays watched crosses it at once, so even a strict barrier is as good as hit. */
const watchesOn = ({ barrier, maturity }: Terms, { until }: Period): boolean =>
  !barrier?.fixings && until > SAME_DATE * maturity;

export function hitOf(terms: Terms): Hit {
  if (terms.barrier?.touched) return 'earlier';
  // In logarithms, as the methods see it, so that a spot they cannot tell from the barrier counts as on it.
  const logSpot = Math.log(terms.market.spot);
  let hit: Hit = 'none';
  for (const period of periodsWatchingNow(terms)) {
    const { lower = 0, upper = Infinity } = period;
    const clearance = Math.min(logSpot - Math.log(lower), Math.log(upper) - logSpot);
    if (clearance < 0) return 'beyond';
    if (clearance === 0 && (!terms.barrier?.strict || watchesOn(terms, period))) hit = 'on';
  }
  return hit;
}
