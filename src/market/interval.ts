// The market over a span of time in which none of its numbers changes, and how a bump moves it.

/** The derivatives of an interval's numbers in a bump, which moves the market's quotes. */
export interface ShiftJacobian {
  readonly volatility: number;
  readonly rate: number;
  readonly dividendYield: number;
  /** Of the yield, in a shift of the rate: forward prices that are quoted stay put. */
  readonly yieldByRate: number;
  /** What day weights multiply the variance by, and so a bump's too. */
  readonly varianceWeight: number;
}

/** The time from when an amount is fixed until it is paid. */
export interface Wait {
  /** The integral of the rate over it, and the derivative of that in a shift of the rate. */
  readonly interest: number;
  readonly duration: number;
}

export interface Interval {
  readonly from: number;
  readonly to: number;
  /** The forward volatility at the money. Only a model without a smile has no other, and may price from it. */
  readonly volatility: number;
  /** Under a rate model, today's short rate in every interval. */
  readonly rate: number;
  readonly dividendYield: number;
  /** Absent where a bump simply adds to the volatility, rate and yield, as it always does under a rate model. */
  readonly jacobian: ShiftJacobian | undefined;
  /** At `to` the spot becomes spot·(1 − dividendProportion) − dividend. Both are 0 where there is none. */
  readonly dividend: number;
  readonly dividendProportion: number;
  /** Of what an observation at `to` pays. Absent where there is none. */
  readonly wait?: Wait | undefined;
}

/** What a `MarketBump` asks of the intervals and of a model. All but `quote` move every quote of their kind alike. */
export interface Shift {
  /** Moves the spot that a surface's quotes belong to by this fraction of itself, but not the spot that is priced at. */
  readonly spot: number;
  readonly volatility: number;
  /** Under a rate model, today's short rate. */
  readonly rate: number;
  readonly dividendYield: number;
  readonly quote?: { readonly pointer: string; readonly size: number } | undefined;
}

type Dividends = Pick<Interval, 'dividend' | 'dividendProportion'>;

export const UNIT_JACOBIAN: ShiftJacobian = {
  volatility: 1,
  rate: 1,
  dividendYield: 1,
  yieldByRate: 0,
  varianceWeight: 1,
};

export const NO_DIVIDEND: Dividends = { dividend: 0, dividendProportion: 0 };

/** Written out, since V8 gives each spread's copies a shape of their own, and compiles the solvers anew for each shape. */
export const intervalWith = (interval: Interval, changes: Partial<Interval>): Interval => ({
  from: changes.from ?? interval.from,
  to: changes.to ?? interval.to,
  volatility: changes.volatility ?? interval.volatility,
  rate: changes.rate ?? interval.rate,
  dividendYield: changes.dividendYield ?? interval.dividendYield,
  jacobian: changes.jacobian ?? interval.jacobian,
  dividend: changes.dividend ?? interval.dividend,
  dividendProportion: changes.dividendProportion ?? interval.dividendProportion,
  wait: changes.wait ?? interval.wait,
});

export const paysDividend = ({ dividend, dividendProportion }: Dividends): boolean =>
  dividend > 0 || dividendProportion > 0;

/** Whether its days weigh 0, so that the spot only drifts. */
export const isStill = ({ jacobian }: Pick<Interval, 'jacobian'>): boolean => jacobian?.varianceWeight === 0;

export const exDividend = ({ dividend, dividendProportion }: Dividends, spot: number): number =>
  Math.max(spot * (1 - dividendProportion) - dividend, 0);

/** The spot that the dividend takes to this one. */
export const cumDividend = ({ dividend, dividendProportion }: Dividends, spot: number): number =>
  (spot + dividend) / (1 - dividendProportion);

/** Of log spot, a year. */
export const driftOf = ({ rate, dividendYield, volatility }: Interval): number =>
  rate - dividendYield - volatility ** 2 / 2;

/** The variance of log spot at maturity, leaving out what a random rate adds. */
export const totalVariance = ({ intervals }: { readonly intervals: readonly Interval[] }): number =>
  intervals.reduce((sum, { from, to, volatility }) => sum + volatility ** 2 * (to - from), 0);

/** What 1 paid at maturity is worth at a time in the interval of an index, under rates that are known. */
export function discountsOf(intervals: readonly Interval[]): (index: number, time: number) => number {
  const interestAfter = intervals.map(() => 0);
  for (let index = intervals.length - 1; index > 0; index--) {
    const { from, to, rate } = intervals[index];
    interestAfter[index - 1] = interestAfter[index] + rate * (to - from);
  }
  return (index, time) => Math.exp(intervals[index].rate * (time - intervals[index].to) - interestAfter[index]);
}

export const discountOver = (wait: Wait | undefined): number => (wait ? Math.exp(-wait.interest) : 1);

/** Total variance is quadratic in a shift of implied volatilities, so this is exact, and volga with it. */
function shiftedVolatility({ volatility, jacobian = UNIT_JACOBIAN }: Interval, shift: number): number {
  const { volatility: sensitivity, varianceWeight } = jacobian;
  if (sensitivity === 1 && varianceWeight === 1) return volatility + shift;
  return Math.sqrt(volatility ** 2 + (2 * sensitivity * volatility + varianceWeight * shift) * shift);
}

export function bumpedInterval(interval: Interval, shift: Shift): Interval {
  const { rate, dividendYield, yieldByRate } = interval.jacobian ?? UNIT_JACOBIAN;
  const { wait } = interval;
  return intervalWith(interval, {
    volatility: shiftedVolatility(interval, shift.volatility),
    rate: interval.rate + rate * shift.rate,
    dividendYield: interval.dividendYield + dividendYield * shift.dividendYield + yieldByRate * shift.rate,
    wait: wait && { interest: wait.interest + wait.duration * shift.rate, duration: wait.duration },
  });
}

export const bumpedIntervals = (intervals: readonly Interval[], shift: Shift): Interval[] =>
  intervals.map((interval) => bumpedInterval(interval, shift));
