// What one look at the spot does to a contract's barriers, whether today or on a past day.
import type { BarrierTerms, Period } from './barrier-terms.ts';
import { levelsIn, logSpotOf } from './levels.ts';
import type { Rebate } from './states.ts';

export interface Hit {
  readonly barrier: BarrierTerms;
  /** Before this look, or by a spot that is exactly on a level or beyond it. */
  readonly when: 'earlier' | 'on' | 'beyond';
  /** Of a knock-out. */
  readonly rebate: Rebate | undefined;
}

/** In logarithms, as the methods see it, so that a spot they cannot tell from the barrier counts as on it. */
export function hitIn(
  barrier: BarrierTerms,
  periods: readonly Period[],
  logSpot: number,
  time: number,
  touchCounts: (period: Period) => boolean,
): Hit | undefined {
  let hit: Hit | undefined;
  for (const period of periods) {
    for (const level of levelsIn(barrier, period)) {
      const clearance = (level.side === 'lower' ? 1 : -1) * (logSpot - logSpotOf(level, time));
      if (clearance < 0) return { barrier, when: 'beyond', rebate: hit?.rebate ?? level.rebate };
      if (clearance === 0 && touchCounts(period)) hit ??= { barrier, when: 'on', rebate: level.rebate };
    }
  }
  return hit;
}

/** `look` is asked about each barrier that is watched, and not yet touched. */
export function knocksOf(barriers: readonly BarrierTerms[], look: (barrier: BarrierTerms) => Hit | undefined) {
  const hitOf = (barrier: BarrierTerms | undefined): Hit | undefined =>
    barrier && (barrier.touched ? { barrier, when: 'earlier', rebate: barrier.owed } : look(barrier));
  const knockIn = hitOf(barriers.find(({ knock }) => knock === 'in'));
  const out = barriers.find(({ knock }) => knock === 'out');
  // A knock-in at this very instant ties with the knock-out, which wins.
  const dormant =
    out?.watched === 'before-knock-in' ? knockIn?.when === 'earlier' : out?.watched === 'after-knock-in' && !knockIn;
  return { knockIn, knockOut: dormant && !out?.touched ? undefined : hitOf(out) };
}
