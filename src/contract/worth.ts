// What a payment is worth before it is made, in cash and shares, under rates that are known.
import { discountOver, discountsOf, type Interval } from '../market/interval.ts';
import { once } from '../numerics/once.ts';
import type { Payment } from './states.ts';

/** Worth `cash + shares·spot`. */
export interface Holding {
  readonly cash: number;
  readonly shares: number;
}

/** By date, the shares that grow to one at maturity, as their yield and proportional dividends are reinvested. */
function sharesForOne(intervals: readonly Interval[]): Float64Array {
  const needed = new Float64Array(intervals.length + 1).fill(1);
  for (let date = intervals.length - 1; date >= 0; date--) {
    const { from, to, dividendYield, dividendProportion } = intervals[date];
    needed[date] = needed[date + 1] * (1 - dividendProportion) * Math.exp(-dividendYield * (to - from));
  }
  return needed;
}

export function worthIn(intervals: readonly Interval[]) {
  const discounts = once(() => discountsOf(intervals));
  const needed = once(() => sharesForOne(intervals));

  /** At a time in an interval, before its dividend. */
  function within({ amount, shares = 0, paid }: Payment, index: number, time: number): Holding {
    if (paid !== 'at-expiry') return { cash: amount, shares };
    const { from, dividendYield } = intervals[index];
    return {
      cash: amount && amount * discounts()(index, time),
      shares: shares && shares * needed()[index] * Math.exp(dividendYield * (time - from)),
    };
  }

  /** At the start of the interval `date`, or at maturity for one past the last. */
  function onDate(payment: Payment, date: number): Holding {
    const { amount, shares = 0, paid } = payment;
    if (paid === 'at-expiry' && date < intervals.length) return within(payment, date, intervals[date].from);
    const discount = paid === 'after-wait' ? discountOver(intervals[date - 1].wait) : 1;
    return { cash: discount * amount, shares: discount * shares };
  }

  return { within, onDate };
}
