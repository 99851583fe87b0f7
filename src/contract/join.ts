// When two neighbouring intervals can be one.
import { type Interval, intervalWith, paysDividend, UNIT_JACOBIAN } from '../market/interval.ts';
import { sameLevels, type MonitoredInterval } from './levels.ts';
import type { Terms } from './terms.ts';

const sameJacobian = (one = UNIT_JACOBIAN, other = UNIT_JACOBIAN): boolean =>
  one.volatility === other.volatility &&
  one.rate === other.rate &&
  one.dividendYield === other.dividendYield &&
  one.yieldByRate === other.yieldByRate &&
  one.varianceWeight === other.varianceWeight;

const sameMarket = (one: Interval, other: Interval): boolean =>
  one.volatility === other.volatility &&
  one.rate === other.rate &&
  one.dividendYield === other.dividendYield &&
  sameJacobian(one.jacobian, other.jacobian);

const endsQuietly = ({ interval, fixing, observation, exercisable }: MonitoredInterval): boolean =>
  !paysDividend(interval) && fixing.length === 0 && !observation && !exercisable;

/** Whether the events of two dates come in the order that they would have on one. */
function inUsualOrder(earlier: MonitoredInterval, later: MonitoredInterval): boolean {
  if (paysDividend(later.interval)) return endsQuietly(earlier);
  if (earlier.observation) return endsQuietly(later);
  // Of two barriers on one date, the knock-out would come first.
  const knocksIn = earlier.fixing.some(({ rebate }) => !rebate);
  return later.fixing.every(({ rebate }) => !earlier.exercisable && !(rebate && knocksIn));
}

/** One interval that does the work of two, if there is one. A sliver between tied dates stays only for their order. */
export function join(
  earlier: MonitoredInterval,
  later: MonitoredInterval,
  terms: Terms,
  keepsDate: boolean,
): MonitoredInterval | undefined {
  if (earlier.american !== later.american || !sameLevels(earlier.continuous, later.continuous)) return undefined;
  const [first, second] = [earlier.interval, later.interval];
  if (!keepsDate && endsQuietly(earlier) && sameMarket(first, second))
    return { ...later, interval: intervalWith(second, { from: first.from }) };
  if (second.to - second.from > terms.tieWidth || !inUsualOrder(earlier, later)) return undefined;
  return {
    ...earlier,
    interval: intervalWith(first, {
      to: second.to,
      dividend: first.dividend + second.dividend,
      dividendProportion: first.dividendProportion + second.dividendProportion,
      wait: first.wait ?? second.wait,
    }),
    fixing: [...earlier.fixing, ...later.fixing],
    observation: earlier.observation ?? later.observation,
    exercisable: (earlier.exercisable || later.exercisable) && second.to < terms.maturity,
  };
}
