// A price's derivatives in the numbers of its intervals, with its local volatility held.
import type { Payment } from '../../contract/states.ts';
import { type Holding, worthIn } from '../../contract/worth.ts';
import type { Interval } from '../../market/interval.ts';
import type { SurfaceGradient } from '../../market/smile/gradient/surface-gradient.ts';

/** What is wanted of an adjoint sweep. */
export interface SweepTerms {
  /** The derivatives in the local variance are added to it. */
  readonly surfaceGradient: SurfaceGradient;
  /** Whether those in the dividend that ends the interval of an index are wanted. */
  wantsDividend(index: number): boolean;
}

/** Where a payment is valued: on a date, or at a time within the interval of an index. */
export interface PaymentDate {
  readonly date: number;
  readonly time?: number;
}

/** The mass of the paths that get a payment, and its sum times their spots. */
export interface Flow extends PaymentDate {
  readonly payment: Payment;
  mass: number;
  spotMass: number;
}

const worthOf = (worth: ReturnType<typeof worthIn>, { payment, date, time }: Flow): Holding =>
  time === undefined ? worth.onDate(payment, date) : worth.within(payment, date, time);

export class IntervalGradient {
  /** By interval. The first is with the carry, r − q, held. */
  readonly byRate: Float64Array;
  readonly byCarry: Float64Array;
  readonly byDividend: Float64Array;
  readonly byProportion: Float64Array;
  private readonly flows: Flow[] = [];

  constructor(private readonly intervals: readonly Interval[]) {
    [this.byRate, this.byCarry, this.byDividend, this.byProportion] = [0, 0, 0, 0].map(
      () => new Float64Array(intervals.length),
    );
  }

  /** A flow to add to, which counts if rates can change what its payment is worth. */
  flowOf(payment: Payment, { date, time }: PaymentDate): Flow {
    const flow = { payment, date, time, mass: 0, spotMass: 0 };
    if (payment.paid !== 'at-hit' && (payment.amount !== 0 || payment.shares)) this.flows.push(flow);
    return flow;
  }

  /** What the price gains as the numbers on its dates move a little, to these. */
  changeTo(after: readonly Interval[]): number {
    const before = this.intervals;
    if (after.length !== before.length) return NaN;
    let sum = 0;
    for (let index = 0; index < before.length; index++) {
      const [from, to] = [before[index], after[index]];
      const rate = to.rate - from.rate;
      sum += this.byRate[index] * rate + this.byCarry[index] * (rate - to.dividendYield + from.dividendYield);
      sum += this.byDividend[index] * (to.dividend - from.dividend);
      sum += this.byProportion[index] * (to.dividendProportion - from.dividendProportion);
    }
    const [earlier, later] = [worthIn(before), worthIn(after)];
    for (const flow of this.flows) {
      const [from, to] = [worthOf(earlier, flow), worthOf(later, flow)];
      sum += flow.mass * (to.cash - from.cash) + flow.spotMass * (to.shares - from.shares);
    }
    return sum;
  }
}
