// A contract and its market on one set of dates: all that a method sees of a request.
import type { Interval } from '../market/interval.ts';
import type { Model } from '../market/models/model.ts';
import type { Range } from '../numerics/range.ts';
import { type LinearPayoff, linearPayoff, type PayoffTerms } from './payoff.ts';
import type { Contract } from './schema.ts';
import {
  type Barriers,
  type ContinuousBarrier,
  isMonitored,
  isRebate,
  outcomesOf,
  type Rebate,
  type Rules,
  sizeAt,
  type State,
} from './states.ts';
import type { Holding } from './worth.ts';

export interface Timeline {
  readonly spot: number;
  readonly maturity: number;
  readonly payoff: PayoffTerms;
  /** The states say when the holder may exercise. An American whose exercise starts at maturity is European. */
  readonly exercise: Contract['exercise'];
  /** At least one. */
  readonly intervals: readonly Interval[];
  /** The contract is in the last one today, with the spot strictly inside its first barriers. */
  readonly states: readonly State[];
  readonly model: Model;
  /** The size of the contract in price units, which tolerances are a fraction of. */
  readonly scale: number;
}

/** One state over one interval, with the market there. */
export type StateInterval = Interval & Rules;

/** Of the same shape as every other, like `intervalWith`. */
export const timelineWith = (
  timeline: Timeline,
  changes: Partial<Pick<Timeline, 'intervals' | 'states' | 'model'>>,
): Timeline => ({
  spot: timeline.spot,
  maturity: timeline.maturity,
  payoff: timeline.payoff,
  exercise: timeline.exercise,
  intervals: changes.intervals ?? timeline.intervals,
  states: changes.states ?? timeline.states,
  model: changes.model ?? timeline.model,
  scale: timeline.scale,
});

export const presentState = ({ states }: Timeline): State => states[states.length - 1];

/** What exercise pays, if the holder may exercise at any time from today. */
export const exercisePayoffToday = (timeline: Timeline): LinearPayoff | undefined =>
  presentState(timeline).rules[0].american ? linearPayoff(timeline.payoff) : undefined;

export const hasBarrier = ({ states }: Timeline): boolean => states.some(isMonitored);

export const hasContinuousBarrier = ({ states }: Timeline): boolean =>
  states.some(({ rules }) => rules.some(({ lower, upper }) => lower ?? upper));

export function rebatesOf({ states }: Timeline): Rebate[] {
  const rebates: Rebate[] = [];
  for (const state of states) for (const outcome of outcomesOf(state)) if (isRebate(outcome)) rebates.push(outcome);
  return rebates;
}

/** The most that is ever paid in place of the payoff. */
export function largestRebate(timeline: Timeline): number {
  const [{ spot }, { cash, shares }] = [timeline, presentState(timeline)];
  return rebatesOf(timeline).reduce(
    (max, rebate) => Math.max(max, sizeAt(rebate, spot)),
    sizeAt({ amount: cash, shares }, spot),
  );
}

export const hasIssuerCall = (timeline: Timeline): boolean =>
  timeline.payoff.type === 'note' && presentState(timeline).rules.some(({ issuerCall }) => issuerCall);

/** Whether the holder or the issuer has a choice before maturity. */
export const hasEarlyChoice = (timeline: Timeline): boolean =>
  timeline.exercise !== 'european' || hasIssuerCall(timeline);

/** Only an accumulator can cost its holder anything. */
export const minPriceOf = ({ payoff }: Pick<Timeline, 'payoff'>): number =>
  payoff.type === 'accumulator' ? -Infinity : 0;

/** Bounds on the size of the cash and the shares that a path is paid on observations, and of a rebate's shares. */
export function exposureOf(timeline: Timeline): Holding {
  const present = presentState(timeline);
  let [cash, shares] = [0, Math.abs(present.shares ?? 0)];
  for (const rebate of rebatesOf(timeline)) shares = Math.max(shares, rebate.shares ?? 0);
  for (const { payments } of present.rules) {
    if (!payments) continue;
    let [last, maxCash, maxShares] = [-Infinity, 0, 0];
    for (const { high } of payments.next) last = Math.max(last, high);
    for (const payment of payments.pays) {
      // A payment after which nothing goes on is made only once, like the principal.
      if (payment.low >= last) continue;
      maxCash = Math.max(maxCash, Math.abs(payment.amount));
      maxShares = Math.max(maxShares, Math.abs(payment.shares ?? 0));
    }
    cash += maxCash;
    shares += maxShares;
  }
  return { cash, shares };
}

// Written out, since spreading two objects into one takes longer than a closed form does.
export function stateIntervalOf(interval: Interval, rules: Rules): StateInterval {
  const { from, to, volatility, rate, dividendYield, jacobian, dividend, dividendProportion } = interval;
  const { opening, lower, upper, american, closing, payments, issuerCall, exercisable } = rules;
  // prettier-ignore
  return {
    from, to, volatility, rate, dividendYield, jacobian, dividend, dividendProportion,
    opening, lower, upper, american, closing, payments, issuerCall, exercisable,
  };
}

export const intervalsOf = ({ intervals }: Timeline, { rules }: State): StateInterval[] =>
  intervals.map((interval, index) => stateIntervalOf(interval, rules[index]));

export const logLevelAt = ({ start, slope }: ContinuousBarrier, { from }: Interval, time: number): number =>
  start + slope * (time - from);

export const lowerAt = (interval: StateInterval, time: number): number =>
  interval.lower ? logLevelAt(interval.lower, interval, time) : -Infinity;

export const upperAt = (interval: StateInterval, time: number): number =>
  interval.upper ? logLevelAt(interval.upper, interval, time) : Infinity;

/** The log spots between the barriers. */
export const corridorAt = ({ lower, upper }: Barriers, interval: Interval, time: number): Range => ({
  low: lower ? logLevelAt(lower, interval, time) : -Infinity,
  high: upper ? logLevelAt(upper, interval, time) : Infinity,
});

/** When each barrier passes a log spot. The times may lie outside the interval, and need not be finite. */
export const crossingTimes = (barriers: readonly ContinuousBarrier[], { from }: Interval, x: number): number[] =>
  barriers.map(({ start, slope }) => from + (x - start) / slope);

/**
 * The barriers of other states that lead to this one in an interval. Its values along them are their boundary values.
 */
export function barriersInto({ states }: Timeline, state: number, index: number): ContinuousBarrier[] {
  const continuous: ContinuousBarrier[] = [];
  for (const { rules } of states) {
    const { lower, upper } = rules[index];
    if (lower?.outcome === state) continuous.push(lower);
    if (upper?.outcome === state) continuous.push(upper);
  }
  return continuous;
}
