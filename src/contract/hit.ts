// Which state a contract is in today, from its history and the spot.
import type { BarrierTerms, Period } from './barrier-terms.ts';
import { SAME_DATE } from './dates.ts';
import { type Hit, hitIn, knocksOf } from './knocks.ts';
import type { Terms } from './terms.ts';

export interface Standing {
  readonly state: 'alive' | 'knocked-out' | 'knocked-in';
  readonly knockOut: Hit | undefined;
  /** Without the barriers that are spent. A knock-in stays in a contract that is knocked out before it could be exercised. */
  readonly terms: Terms;
}

/** The periods that monitor the spot at this instant: one that ends now, and the one that runs from now. */
function periodsInForceNow({ periods, fixings }: BarrierTerms, slack: number): Period[] {
  const current = periods.findIndex(({ until }) => until >= -slack);
  if (current < 0) return [];
  if (fixings) return fixings.some((time) => Math.abs(time) <= slack) ? [periods[current]] : [];
  return periods.slice(current, periods.findIndex(({ until }) => until > slack) + 1 || undefined);
}

function hitNow(barrier: BarrierTerms, { market, maturity }: Terms): Hit | undefined {
  const slack = SAME_DATE * maturity;
  // A spot on a level that stays monitored crosses it at once, so even a strict barrier is as good as hit.
  const touchCounts = ({ until }: Period) => !barrier.strict || (!barrier.fixings && until > slack);
  return hitIn(barrier, periodsInForceNow(barrier, slack), Math.log(market.spot), 0, touchCounts);
}

const stateAfter = ({ barrier, when }: Hit): Standing['state'] =>
  when === 'on' && barrier.strict ? 'alive' : `knocked-${barrier.knock}`;

export function standingOf(terms: Terms): Standing {
  const { knockIn, knockOut } = knocksOf(terms.barriers, (barrier) => hitNow(barrier, terms));
  if (!knockIn || (knockOut && knockIn.when !== 'earlier')) {
    return { state: knockOut ? stateAfter(knockOut) : 'alive', knockOut, terms };
  }
  const barriers = terms.barriers.filter(({ knock, watched }) => knock === 'out' && watched !== 'before-knock-in');
  const state = knockOut && stateAfter(knockOut) === 'knocked-out' ? 'knocked-out' : stateAfter(knockIn);
  return { state, knockOut, terms: { ...terms, barriers } };
}
