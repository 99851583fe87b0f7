// Forward prices from a yield, and a yield from forward prices.
import type { Pillar } from './quotes.ts';
import { sensitivityOf, integral, extendedFlat, type PiecewiseCurve } from './piecewise.ts';

/** At `time` the spot becomes spot·(1 − proportion) − amount. */
export interface Dividend {
  readonly time: number;
  readonly amount: number;
  readonly proportion: number;
}

/** A dividend this little after a time, as a fraction of it, is paid by then. */
export const SAME_TIME = 1e-12;

/** All that sets discount factors and forward prices. Its rates run on the calendar, between settlement times. */
export interface Carry {
  readonly spot: number;
  /** When a spot trade made today settles. */
  readonly spotDate: number;
  readonly rate: PiecewiseCurve;
  readonly dividendYield: PiecewiseCurve;
  /** In rising order of time. */
  readonly dividends: readonly Dividend[];
}

/** When trades made up to a maturity settle: evenly from the spot date to the delivery date. */
export interface Delivery {
  readonly spotDate: number;
  readonly maturity: number;
  readonly deliveryDate: number;
}

export const settlesAt = ({ spotDate, maturity, deliveryDate }: Delivery, time: number): number =>
  time >= maturity ? deliveryDate + (time - maturity) : spotDate + ((deliveryDate - spotDate) * time) / maturity;

/** What a forward price grows to from one settlement time to another. `accrued` is the rate less the yield. */
export function carried(
  price: number,
  [from, to]: readonly [number, number],
  dividends: readonly Dividend[],
  accrued: (from: number, to: number) => number,
): number {
  let [value, time] = [price, from];
  for (const dividend of dividends) {
    if (dividend.time <= from || dividend.time > to) continue;
    value = value * Math.exp(accrued(time, dividend.time)) * (1 - dividend.proportion) - dividend.amount;
    time = dividend.time;
  }
  return value * Math.exp(accrued(time, to));
}

/** Each round gains as many digits as the cash dividends are small beside the spot. */
const MAX_ROUNDS = 200;

/**
 * The yield, constant between quotes, that gives each forward price beside the rate and the dividends, whose times
 * are those at which they settle.
 */
export function yieldFromForwards(
  spot: Omit<Pillar, 'index'>,
  forwards: readonly Pillar[],
  rate: PiecewiseCurve,
  dividends: readonly Dividend[],
): PiecewiseCurve {
  const segments = forwards.map(({ time: until, value: forward }, index) => {
    const { time: from, value: start } = index === 0 ? spot : forwards[index - 1];
    const due = dividends.filter(({ time }) => time > from && time <= until);
    const shares = due.map((dividend) => ({ ...dividend, amount: 0 }));
    let value = 0;
    for (let round = 0, step = Infinity; round < MAX_ROUNDS && Math.abs(step) > 1e-15; round++) {
      const accrued = (early: number, late: number) => integral(rate, early, late) - value * (late - early);
      const gross = carried(start, [from, until], shares, accrued);
      const cash = gross - carried(start, [from, until], due, accrued);
      step = Math.log(gross / (forward + cash));
      value += step / (until - from);
    }
    return { until, value, rateSensitivity: integral(rate, from, until, sensitivityOf) / (until - from) };
  });
  return extendedFlat(segments);
}
