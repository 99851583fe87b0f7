// The spot as floor + scale·X, where X is a martingale that starts at 1 and that no dividend moves (Buehler,
// "Volatility and dividends", 2010). The floor is the worth of the cash dividends still to come.
import { Refusal } from '../../input/refusal.ts';
import { locate } from '../../numerics/lagrange.ts';
import { type Carry, type Delivery, SAME_TIME, settlesAt } from '../curves/forwards.ts';
import { valueAfter } from '../curves/piecewise.ts';
import type { SurfaceTerms } from './terms.ts';

/** The forward is their sum. */
export interface ForwardParts {
  readonly scale: number;
  readonly floor: number;
}

export class AffineDividends {
  /** Whether any cash dividend counts. */
  readonly paysCash: boolean;
  private readonly spot: number;
  private readonly delivery: Delivery;
  /** The settlement times from which each of the following holds. */
  private readonly starts: Float64Array;
  /** What a forward has grown by, cash dividends aside, and its rate of growth. */
  private readonly factors: number[] = [];
  private readonly rates: number[] = [];
  /** Today's worth of the cash dividends that have been paid, and of all that count. */
  private readonly paid: number[] = [];
  private readonly owed: number;

  /** Cash dividends after the `horizon` do not count. */
  constructor(
    { carry, delivery }: Pick<SurfaceTerms, 'carry' | 'delivery'>,
    private readonly horizon: number,
  ) {
    const { spot, spotDate, rate, dividendYield, dividends } = carry;
    this.spot = spot;
    this.delivery = { spotDate: delivery.spotDate, maturity: delivery.maturity, deliveryDate: delivery.deliveryDate };
    const due = dividends.filter(({ time }) => time > 0);
    const dates = due.map(({ time }) => this.settled(time * (1 - SAME_TIME)));
    const starts = new Set(dates).add(spotDate);
    for (const { until } of rate.concat(dividendYield)) if (until > spotDate) starts.add(until);
    this.starts = new Float64Array([...starts]).sort();
    let [factor, paid, next] = [1, 0, 0];
    for (let at = 0; at < this.starts.length - 1; at++) {
      const start = this.starts[at];
      if (at > 0) factor *= Math.exp(this.rates[at - 1] * (start - this.starts[at - 1]));
      for (; dates[next] <= start; next++) {
        factor *= 1 - due[next].proportion;
        if (due[next].time * (1 - SAME_TIME) <= horizon) paid += due[next].amount / factor;
      }
      this.factors.push(factor);
      this.rates.push(valueAfter(rate, start) - valueAfter(dividendYield, start));
      this.paid.push(paid);
    }
    this.owed = paid;
    this.paysCash = paid > 0;
    if (paid < spot) return;
    const detail = `The dividends of the next ${Number(horizon.toPrecision(3))} years are worth more than the spot, which leaves the quotes no forward.`;
    throw new Refusal('invalid', [{ pointer: '/market/dividends', detail }]);
  }

  withCarry(carry: Carry): AffineDividends {
    return new AffineDividends({ carry, delivery: this.delivery }, this.horizon);
  }

  /** Just after any dividend at this time. */
  at(time: number): ForwardParts {
    const settled = this.settled(time);
    const at = locate(this.starts, settled);
    const factor = this.factors[at] * Math.exp(this.rates[at] * (settled - this.starts[at]));
    return { scale: factor * (this.spot - this.owed), floor: factor * (this.owed - this.paid[at]) };
  }

  /** With the usual delivery the bits must not depend on the maturity, so that all contracts share one calibration. */
  private settled(time: number): number {
    const { delivery } = this;
    const { spotDate, maturity, deliveryDate } = delivery;
    return Math.abs(deliveryDate - spotDate - maturity) < SAME_TIME ? time + spotDate : settlesAt(delivery, time);
  }
}
