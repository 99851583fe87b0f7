// What a contract means: a few states, with barriers between them. Levels are in log spot.
import type { Range } from '../numerics/range.ts';

/** Cash, plus units of the underlying. */
export interface Payment {
  readonly amount: number;
  readonly shares?: number;
  /** `after-wait` is fixed in cash as an interval ends, and paid after that interval's `wait`. */
  readonly paid: 'at-hit' | 'at-expiry' | 'after-wait';
}

export interface Rebate extends Payment {
  readonly paid: 'at-hit' | 'at-expiry';
}

/** From `low` up to but not including `high`, the contract goes on as `weight` times a state. */
export interface Continuation extends Range {
  readonly state: number;
  readonly weight: number;
}

/** What a state becomes on a date: the sum of all those that hold the spot. Where none does, it ends. */
export interface Payments {
  readonly pays: readonly (Payment & Range)[];
  readonly next: readonly Continuation[];
  /** Whether the value jumps at the ends of their ranges, or only has a kink there. */
  readonly jumps: boolean;
}

/** What a hit leads to: a payment that ends the contract, or the index of a state listed before this one. */
export type Outcome = Rebate | number;

/** A continuously monitored barrier: `start + slope·(t − interval.from)`. */
export interface ContinuousBarrier {
  readonly start: number;
  readonly slope: number;
  /** The level at time 0 in the spot's units, which holds digits that its logarithm loses. */
  readonly level: number;
  readonly outcome: Outcome;
}

/** Its ends are included. */
export interface Trigger extends Range {
  readonly outcome: Outcome;
}

/**
 * The spot is observed at one instant. Strictly inside the range nothing happens. Elsewhere the first trigger that
 * holds the spot says what does, and a state that it leads to is not observed again at that instant.
 */
export interface Observation extends Range {
  readonly triggers: readonly Trigger[];
}

/**
 * One state over one interval. In order of time: `opening`; the interval, between its continuous barriers; the dividend; `closing`;
 * `payments`; the issuer's call; exercise on the date. An American holder may also exercise just before `opening`, and just before the dividend or,
 * without one, `closing`.
 */
export interface Rules {
  /** New continuous barriers come into force. */
  readonly opening: Observation | undefined;
  readonly lower: ContinuousBarrier | undefined;
  readonly upper: ContinuousBarrier | undefined;
  /** Whether the holder may exercise at any time. */
  readonly american: boolean;
  /** A fixing, or the continuous barriers see what the dividend left. */
  readonly closing: Observation | undefined;
  readonly payments?: Payments;
  /** What the issuer may pay to end the contract. */
  readonly issuerCall?: Payment;
  /** Whether the interval ends on a Bermudan exercise date before maturity. */
  readonly exercisable: boolean;
}

export type Barriers = Pick<Rules, 'lower' | 'upper'>;

export interface State {
  /** At expiry it pays `cash` and `shares`, and the payoff too if it holds the option. */
  readonly holdsOption: boolean;
  readonly cash: number;
  readonly shares?: number;
  /** Whether it has all the barriers of the state that it leads to, and otherwise only those that lead there. */
  readonly nested: boolean;
  /** One for each interval. */
  readonly rules: readonly Rules[];
}

export const NO_REBATE: Rebate = { amount: 0, paid: 'at-hit' };

export const isRebate = (outcome: Outcome): outcome is Rebate => typeof outcome !== 'number';

export const paysAnything = ({ amount, shares = 0 }: Payment): boolean => amount !== 0 || shares !== 0;

export const paysTheSame = (one: Payment | undefined, other: Payment | undefined): boolean =>
  one?.amount === other?.amount && one?.shares === other?.shares;

export const isSameOutcome = (one: Outcome, other: Outcome): boolean =>
  isRebate(one) && isRebate(other) ? paysTheSame(one, other) : one === other;

/** In price units, at a spot. */
export const sizeAt = ({ amount, shares = 0 }: Omit<Payment, 'paid'>, spot: number): number =>
  Math.abs(amount) + Math.abs(shares) * spot;

export const holds = ({ low, high }: Range, logSpot: number): boolean => low <= logSpot && logSpot < high;

export const outcomeAt = ({ triggers }: Observation, logSpot: number): Outcome | undefined =>
  triggers.find(({ low, high }) => low <= logSpot && logSpot <= high)?.outcome;

export const barriersOf = ({ lower, upper }: Barriers): ContinuousBarrier[] =>
  [lower, upper].filter((barrier) => barrier !== undefined);

export const isMonitored = ({ rules }: State): boolean =>
  rules.some(({ opening, lower, upper, closing }) => opening ?? lower ?? upper ?? closing);

/** The log spots at which an observation's outcome changes. */
export const logLevelsOf = (observation: Observation | undefined): number[] =>
  observation?.triggers.flatMap(({ low, high }) => [low, high]).filter(Number.isFinite) ?? [];

/** The log spots at which what is paid on a date changes. */
export function paymentLevelsOf(payments: Payments | undefined): number[] {
  const levels: number[] = [];
  const add = ({ low, high }: Range) => {
    if (low > -Infinity && !levels.includes(low)) levels.push(low);
    if (high < Infinity && !levels.includes(high)) levels.push(high);
  };
  payments?.pays.forEach(add);
  payments?.next.forEach(add);
  return levels;
}

/** Every outcome of a state, with repeats. */
export function outcomesOf({ rules }: State): Outcome[] {
  const outcomes: Outcome[] = [];
  for (const { opening, lower, upper, closing } of rules) {
    if (lower) outcomes.push(lower.outcome);
    if (upper) outcomes.push(upper.outcome);
    if (opening) for (const { outcome } of opening.triggers) outcomes.push(outcome);
    if (closing) for (const { outcome } of closing.triggers) outcomes.push(outcome);
  }
  return outcomes;
}

/** Daily fixings share one object, by which a lattice knows that it can take them as a run. */
function keepingRepeats<From, To>(copy: (from: From) => To): (from: From) => To {
  const copies = new Map<From, To>();
  return (from) => {
    const to = copies.get(from) ?? copy(from);
    copies.set(from, to);
    return to;
  };
}

/** The same barriers, leading elsewhere. The copies are written out, as in `intervalWith`. */
export function withOutcomes(state: State, change: (outcome: Outcome) => Outcome): State {
  const ofBarrier = (barrier: ContinuousBarrier | undefined) =>
    barrier && { start: barrier.start, slope: barrier.slope, level: barrier.level, outcome: change(barrier.outcome) };
  const ofObservation = keepingRepeats(
    (observation: Observation | undefined) =>
      observation && {
        low: observation.low,
        high: observation.high,
        triggers: observation.triggers.map(({ low, high, outcome }) => ({ low, high, outcome: change(outcome) })),
      },
  );
  const rules = state.rules.map(
    keepingRepeats(({ opening, lower, upper, american, closing, payments, issuerCall, exercisable }: Rules) => ({
      opening: ofObservation(opening),
      lower: ofBarrier(lower),
      upper: ofBarrier(upper),
      american,
      closing: ofObservation(closing),
      payments,
      issuerCall,
      exercisable,
    })),
  );
  return { ...state, rules };
}
