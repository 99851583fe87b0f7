// When two neighbouring intervals can be one.
import { type Interval, paysDividend, UNIT_GAINS } from '../market/interval.ts';
import { sameLevels, type WatchedInterval } from './levels.ts';
import type { Terms } from './terms.ts';

const sameGains = ({ gains: one = UNIT_GAINS }: Interval, { gains: other = UNIT_GAINS }: Interval): boolean =>
  one.volatility === other.volatility &&
  one.rate === other.rate &&
  one.dividendYield === other.dividendYield &&
  one.yieldByRate === other.yieldByRate;

const sameMarket = (one: Interval, other: Interval): boolean =>
  one.volatility === other.volatility &&
  one.rate === other.rate &&
  one.dividendYield === other.dividendYield &&
  sameGains(one, other);

const endsQuietly = ({ interval, fixing, exercisable }: WatchedInterval): boolean =>
  !paysDividend(interval) && fixing.length === 0 && !exercisable;

/** Whether the events of two dates come in the order that they would have on one. */
function inUsualOrder(earlier: WatchedInterval, later: WatchedInterval): boolean {
  if (paysDividend(later.interval)) return endsQuietly(earlier);
  // Of two barriers on one date, the knock-out would come first.
  const knocksIn = earlier.fixing.some(({ rebate }) => !rebate);
  return later.fixing.every(({ rebate }) => !earlier.exercisable && !(rebate && knocksIn));
}

/** One interval that does the work of two, if there is one. A sliver between tied dates stays only for their order. */
export function join(
  earlier: WatchedInterval,
  later: WatchedInterval,
  terms: Terms,
  everyDate: boolean,
): WatchedInterval | undefined {
  if (earlier.american !== later.american || !sameLevels(earlier.lines, later.lines)) return undefined;
  const [first, second] = [earlier.interval, later.interval];
  if (!everyDate && endsQuietly(earlier) && sameMarket(first, second))
    return { ...later, interval: { ...second, from: first.from } };
  if (second.to - second.from > terms.tieWidth || !inUsualOrder(earlier, later)) return undefined;
  return {
    ...earlier,
    interval: {
      ...first,
      to: second.to,
      dividend: first.dividend + second.dividend,
      dividendProportion: first.dividendProportion + second.dividendProportion,
    },
    fixing: [...earlier.fixing, ...later.fixing],
    exercisable: (earlier.exercisable || later.exercisable) && second.to < terms.maturity,
  };
}
