// Adds steps on a surface where those that are even in √t would be too long.
import { withCuts } from '../../contract/parts.ts';
import { jumpsAtStrike } from '../../contract/payoff.ts';
import { isSameOutcome } from '../../contract/states.ts';
import { hasContinuousBarrier, presentState, type Timeline } from '../../contract/timeline.ts';
import type { PathModel } from './models/path-model.ts';
import { periodsOf } from './periods.ts';

/** Each added date is this fraction as far from a jump as the one before. */
const RATIO = 0.6;
/** The first is this many usual steps before it, and the last about a hundredth of one. */
const FIRST = 2;
const MAX_CUTS = 11;
/** Over the number of steps: the longest step, as a fraction of the time since today. */
const EARLY_STEP = 6;
/** Each added step has a length of its own, and so its own table. Further steps are even, and share theirs. */
const MAX_GRADED_STEPS = 2000;

/**
 * A fit to listed quotes has ripples in its local volatility that are narrower than a step. They leave their mark on the
 * density within hours, and a jump in the value picks it up. The steps at most double, so daily fixings get none.
 */
function cutsBeforeJumps(timeline: Timeline, steps: number): number[] {
  const { maturity } = timeline;
  const jumps = periodsOf(timeline)
    .filter(({ interval, discontinuous }) => discontinuous || (interval.to === maturity && jumpsAtStrike(timeline)))
    .map(({ interval }) => interval.to);
  const count = Math.min(Math.floor(steps / jumps.length), MAX_CUTS);
  return jumps.flatMap((date, at) => {
    const step = (2 * Math.sqrt(date * maturity)) / steps;
    const first = Math.min(FIRST * step, RATIO * (date - (jumps[at - 1] ?? 0)));
    return Array.from({ length: count }, (_, cut) => date - first * RATIO ** cut);
  });
}

/**
 * A bridge has one volatility, so on a skew it mistakes which of two near barriers comes first. Under 1% of the paths
 * stay between them for longer than (width/σ)².
 */
function cutsInCorridor(timeline: Timeline, steps: number): number[] {
  const [{ lower, upper }, { volatility }] = [presentState(timeline).rules[0], timeline.intervals[0]];
  if (!lower || !upper || isSameOutcome(lower.outcome, upper.outcome)) return [];
  const life = ((upper.start - lower.start) / volatility) ** 2;
  if (!(life < timeline.maturity / 2)) return [];
  return Array.from({ length: steps }, (_, cut) => life * ((cut + 1) / steps) ** 2);
}

/**
 * After the first expiry the local volatility changes over times like that since today, and before it over that expiry.
 * A barrier near the spot feels it, so no step is longer than a fraction of those.
 */
function cutsAfterToday(timeline: Timeline, steps: number): number[] {
  const first = timeline.model.surface?.slices[0].expiry ?? Infinity;
  const fraction = EARLY_STEP / steps;
  const until = (4 * timeline.maturity) / EARLY_STEP ** 2;
  const cuts: number[] = [];
  if (first >= until || !hasContinuousBarrier(timeline)) return cuts;
  for (let time = fraction * first; time < until; time += fraction * Math.max(time, first)) cuts.push(time);
  return cuts;
}

export function withGradedSteps(timeline: Timeline, model: PathModel, asked: number): Timeline {
  const steps = Math.min(asked, MAX_GRADED_STEPS);
  const cuts = [
    ...(model.stepsInRootTime ? [...cutsInCorridor(timeline, steps), ...cutsAfterToday(timeline, steps)] : []),
    ...(model.isRough ? cutsBeforeJumps(timeline, steps) : []),
  ];
  return cuts.length > 0 ? withCuts(timeline, cuts) : timeline;
}
