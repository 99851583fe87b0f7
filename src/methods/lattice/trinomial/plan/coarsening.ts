// The meshes of a long schedule. What a brief interval's mesh gets wrong is confined to a range that few paths are in
// once they have spread, so it can be coarser than the interval's own standard deviation asks. Twice as coarse is an
// eighth of the work.
import type { Timeline } from '../../../../contract/timeline.ts';
import { totalVariance } from '../../../../market/interval.ts';
import type { Range } from '../../../../numerics/range.ts';
import type { Exercise } from '../values/exercise.ts';

// In units of an interval's variance, tuned for the least work on Americans with daily fixings from test/trades.
/** The first intervals shape the value at the spot. */
const FIRST = 3;
/** Paths that began beside a barrier have spread. */
const SPREAD = 32;
const WIDELY_SPREAD = 128;
/** The last intervals still have detail from the payoff. */
const LAST = 8;
/** A long weekend, with room for rounding. */
const LONG_WEEKEND = 4.1;
/** In standard deviations from the spot. Few paths are at a barrier that is further off. */
const NEAR = 3;

/** From the spots to the nearest barrier or jump in the payoff, in log spot. */
function clearanceOf({ states }: Timeline, { jump }: Exercise, spots: Range): number {
  const distanceTo = (x = Infinity) => Math.max(spots.low - x, x - spots.high, 0);
  let clearance = distanceTo(jump);
  for (const { rules } of states) {
    for (const { lower, upper, closing } of rules) {
      if (closing) clearance = Math.min(clearance, distanceTo(closing.low), distanceTo(closing.high));
      if (lower ?? upper) clearance = Math.min(clearance, distanceTo(lower?.start), distanceTo(upper?.start));
    }
  }
  return clearance;
}

/** For each interval, its length scale over its standard deviation. */
export function coarseningsOf(timeline: Timeline, exercise: Exercise, spots: Range): number[] {
  const variances = timeline.intervals.map(({ from, to, volatility }) => volatility ** 2 * (to - from));
  const [total, clearance] = [totalVariance(timeline), clearanceOf(timeline, exercise, spots)];
  let after = 0;
  return variances.map((own, index) => {
    const [before, next] = [after, variances[index + 1] ?? 0];
    after += own;
    // A weekend takes the next day's mesh, which spares two interpolations.
    const day = own > next && own < LONG_WEEKEND * next ? next : own;
    // The payoff's kink lies where many paths end.
    if (total < SPREAD * day || total - after < day / 2) return 1;
    const isNear = clearance < NEAR * Math.sqrt(after);
    if (before < FIRST * own) return isNear ? 1 / 2 : 1;
    if (isNear && before < SPREAD * day) return 1;
    const isMidway = before > WIDELY_SPREAD * day && total - after > LAST * day;
    return (isMidway ? 2 * Math.SQRT2 : 2) * Math.sqrt(day / own);
  });
}
