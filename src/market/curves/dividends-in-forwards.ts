// Which forward prices still hold a dividend. Wrongly placed, its whole amount would go into the yield before a
// quote and come back after it.
import { type Dividend, yieldFromForwards } from './forwards.ts';
import { integral, type PiecewiseCurve } from './piecewise.ts';
import type { Pillar } from './quotes.ts';

export interface QuotedForwards {
  readonly start: Omit<Pillar, 'index'>;
  readonly forwards: readonly Pillar[];
  readonly rate: PiecewiseCurve;
}

/** The index of the first forward that is without a dividend which settles then, or −1. */
const firstWithout = ({ forwards }: QuotedForwards, time: number): number =>
  forwards.findIndex((forward) => time <= forward.time);

const yieldWith = ({ start, forwards, rate }: QuotedForwards, settled: readonly Dividend[]): PiecewiseCurve =>
  yieldFromForwards(
    start,
    forwards,
    rate,
    settled.toSorted((one, other) => one.time - other.time),
  );

/** The total variation of the yield. */
const roughnessOf = (quoted: QuotedForwards, settled: readonly Dividend[]): number =>
  yieldWith(quoted, settled).reduce(
    (sum, { value }, at, curve) => sum + Math.abs(value - curve[Math.max(at - 1, 0)].value),
    0,
  );

const isSmoother = (quoted: QuotedForwards, one: readonly Dividend[], other: readonly Dividend[]): boolean =>
  roughnessOf(quoted, one) < roughnessOf(quoted, other);

/**
 * `settled` has each dividend at its date plus the spot's lag in calendar time. Across a weekend that differs from the lag
 * in business days, and where a forward lies between the two, the prices tell which of them they were quoted by.
 */
export function placedByMarket(
  quoted: QuotedForwards,
  settled: readonly Dividend[],
  inBusinessDays: readonly (number | undefined)[],
): readonly Dividend[] {
  return inBusinessDays.reduce((placed, time, at) => {
    if (time === undefined || firstWithout(quoted, time) === firstWithout(quoted, placed[at].time)) return placed;
    const other = placed.with(at, { ...placed[at], time });
    return isSmoother(quoted, other, placed) ? other : placed;
  }, settled);
}

export interface ContractYield {
  readonly curve: PiecewiseCurve;
  /** The forward for the contract's delivery, if it seems to be on the other side of a dividend than its maturity. */
  readonly contradicted: Pillar | undefined;
}

/**
 * The yield that gives each forward price where a contract settles its dividends at the times of `own`. They stay between
 * the same forwards as in the market, but the one that is `delivered` is without just those that the contract sees.
 */
export function yieldForContract(
  quoted: QuotedForwards,
  inMarket: readonly Dividend[],
  own: readonly Dividend[],
  delivered: Pillar | undefined,
): ContractYield {
  const isAcross = (at: number) => firstWithout(quoted, own[at].time) !== firstWithout(quoted, inMarket[at].time);
  const crossesDelivery = (at: number) =>
    delivered !== undefined && own[at].time <= delivered.time !== inMarket[at].time <= delivered.time;
  const placed = own.map((dividend, at) => (isAcross(at) && !crossesDelivery(at) ? inMarket[at] : dividend));
  const first = yieldWith(quoted, placed);
  const isContradicted = own.some((_, at) => crossesDelivery(at)) && isSmoother(quoted, inMarket, placed);
  const contradicted = isContradicted ? delivered : undefined;
  if (placed.every((dividend, at) => dividend === own[at])) return { curve: first, contradicted };
  // A cash amount grows with the forward between its two times.
  const accrued = (time: number) => integral(quoted.rate, 0, time) - integral(first, 0, time);
  const grown = placed.map((dividend, at) => ({
    ...dividend,
    amount: dividend.amount * Math.exp(accrued(dividend.time) - accrued(own[at].time)),
  }));
  return { curve: yieldWith(quoted, grown), contradicted };
}
