// When two neighbouring intervals can be one.
import type { Terms } from './terms.ts';
import { type Fixing, type Interval, type Line, UNIT_GAINS } from './timeline.ts';

/** A sloping line never jumps. */
const continues = (earlier: Line | undefined, later: Line | undefined): boolean =>
  earlier && later ? earlier.slope !== 0 || earlier.start === later.start : earlier === later;

const drops = ({ dividend, dividendProportion }: Interval): boolean => dividend > 0 || dividendProportion > 0;

const sameGains = ({ gains: one = UNIT_GAINS }: Interval, { gains: other = UNIT_GAINS }: Interval): boolean =>
  one.volatility === other.volatility &&
  one.rate === other.rate &&
  one.dividendYield === other.dividendYield &&
  one.yieldByRate === other.yieldByRate;

/** Whether nothing at all happens between two intervals whose lines continue. */
const isSeamless = (earlier: Interval, later: Interval): boolean =>
  !drops(earlier) &&
  !earlier.fixing &&
  !earlier.exercisable &&
  earlier.volatility === later.volatility &&
  earlier.rate === later.rate &&
  earlier.dividendYield === later.dividendYield &&
  sameGains(earlier, later);

/** Whether the events of two dates come in the order that they would have on one. */
function inUsualOrder(earlier: Interval, later: Interval): boolean {
  if (drops(later)) return !drops(earlier) && !earlier.fixing && !earlier.exercisable;
  return !(later.fixing && earlier.exercisable);
}

const both = (one: Fixing | undefined, other: Fixing | undefined): Fixing | undefined =>
  one && other ? { lower: Math.max(one.lower, other.lower), upper: Math.min(one.upper, other.upper) } : (one ?? other);

/** One interval that does the work of two, if there is one. A sliver between tied dates stays only for their order. */
export function join(earlier: Interval, later: Interval, { tieWidth, maturity }: Terms): Interval | undefined {
  if (!continues(earlier.lower, later.lower) || !continues(earlier.upper, later.upper)) return undefined;
  if (isSeamless(earlier, later)) return { ...later, from: earlier.from, lower: earlier.lower, upper: earlier.upper };
  if (later.to - later.from > tieWidth || !inUsualOrder(earlier, later)) return undefined;
  const fixing = both(earlier.fixing, later.fixing);
  if (fixing && fixing.lower >= fixing.upper) return undefined;
  return {
    ...earlier,
    to: later.to,
    dividend: earlier.dividend + later.dividend,
    dividendProportion: earlier.dividendProportion + later.dividendProportion,
    fixing,
    exercisable: (earlier.exercisable || later.exercisable) && later.to < maturity,
  };
}
