// Shorter and shorter steps before each date on which the value jumps. A fit to listed quotes has ripples in its local
// volatility that are narrower than a step. They leave their mark on the density within hours, and a jump picks it up.
import { withCuts } from '../../contract/parts.ts';
import { jumpsAtStrike } from '../../contract/payoff.ts';
import type { Timeline } from '../../contract/timeline.ts';
import { periodsOf } from './periods.ts';

/** Each added date is this fraction as far from the jump as the one before. */
const RATIO = 0.6;
/** The first is this many usual steps before it, and the last about a hundredth of one. */
const FIRST = 2;
const MAX_CUTS = 11;

/** For so many steps that are even in √t. It at most doubles them, so that daily fixings get none. */
export function withGradedSteps(timeline: Timeline, steps: number): Timeline {
  const { maturity } = timeline;
  const jumps = periodsOf(timeline)
    .filter(({ interval, discontinuous }) => discontinuous || (interval.to === maturity && jumpsAtStrike(timeline)))
    .map(({ interval }) => interval.to);
  const count = Math.min(Math.floor(steps / jumps.length), MAX_CUTS);
  const cuts = jumps.flatMap((date, at) => {
    const step = (2 * Math.sqrt(date * maturity)) / steps;
    const first = Math.min(FIRST * step, RATIO * (date - (jumps[at - 1] ?? 0)));
    return Array.from({ length: count }, (_, cut) => date - first * RATIO ** cut);
  });
  return cuts.length > 0 ? withCuts(timeline, cuts) : timeline;
}
