// Which state a contract is in today, from its history and the spot.
import type { BarrierTerms, Period } from './barrier-terms.ts';
import { SAME_DATE } from './dates.ts';
import { levelsIn } from './levels.ts';
import type { Rebate } from './states.ts';
import { knockInOf, type Terms } from './terms.ts';

export interface Hit {
  readonly barrier: BarrierTerms;
  /** Before today, or by a spot that is now exactly on a level or beyond it. */
  readonly when: 'earlier' | 'on' | 'beyond';
  /** Of a knock-out. */
  readonly rebate: Rebate | undefined;
}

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

function hitOf(barrier: BarrierTerms | undefined, { market, maturity }: Terms): Hit | undefined {
  if (!barrier) return undefined;
  if (barrier.touched) return { barrier, when: 'earlier', rebate: barrier.owed };
  const slack = SAME_DATE * maturity;
  // In logarithms, as the methods see it, so that a spot they cannot tell from the barrier counts as on it.
  const logSpot = Math.log(market.spot);
  let hit: Hit | undefined;
  for (const period of periodsInForceNow(barrier, slack)) {
    // A spot on a level that stays monitored crosses it at once, so even a strict barrier is as good as hit.
    const touchCounts = !barrier.strict || (!barrier.fixings && period.until > slack);
    for (const { side, logLevel, rebate } of levelsIn(barrier, period)) {
      const clearance = (side === 'lower' ? 1 : -1) * (logSpot - logLevel);
      if (clearance < 0) return { barrier, when: 'beyond', rebate: hit?.rebate ?? rebate };
      if (clearance === 0 && touchCounts) hit ??= { barrier, when: 'on', rebate };
    }
  }
  return hit;
}

const stateAfter = ({ barrier, when }: Hit): Standing['state'] =>
  when === 'on' && barrier.strict ? 'alive' : `knocked-${barrier.knock}`;

export function standingOf(terms: Terms): Standing {
  const knockIn = hitOf(knockInOf(terms), terms);
  const out = terms.barriers.find(({ knock }) => knock === 'out');
  // A knock-in at this very instant ties with the knock-out, which wins.
  const dormant =
    out?.watched === 'before-knock-in' ? knockIn?.when === 'earlier' : out?.watched === 'after-knock-in' && !knockIn;
  const knockOut = dormant && !out?.touched ? undefined : hitOf(out, terms);
  if (!knockIn || (knockOut && knockIn.when !== 'earlier')) {
    return { state: knockOut ? stateAfter(knockOut) : 'alive', knockOut, terms };
  }
  const barriers = out && out.watched !== 'before-knock-in' ? [out] : [];
  const state = knockOut && stateAfter(knockOut) === 'knocked-out' ? 'knocked-out' : stateAfter(knockIn);
  return { state, knockOut, terms: { ...terms, barriers } };
}
